import { append } from '../support/collections';

interface Way {
  readonly type: string;
  readonly cost: number;
}

/** Dijkstra's search: the cheapest way to each type. Of equal ways the first one found wins, so results are stable. */
export function cheapestWays<T extends Way>(
  starts: Iterable<T>,
  extend: (way: T, isSettled: (type: string) => boolean) => Iterable<T>,
): Map<string, T> {
  const settled = new Map<string, T>();
  const isSettled = (type: string): boolean => settled.has(type);
  // Costs take few distinct values, so buckets do the work of a heap.
  const buckets = new Map<number, T[]>();
  for (const way of starts) append(buckets, way.cost, way);
  while (buckets.size > 0) {
    const cost = Math.min(...buckets.keys());
    const ways = buckets.get(cost) ?? [];
    buckets.delete(cost);
    for (const way of ways) {
      if (isSettled(way.type)) continue;
      settled.set(way.type, way);
      for (const next of extend(way, isSettled)) append(buckets, next.cost, next);
    }
  }
  return settled;
}
