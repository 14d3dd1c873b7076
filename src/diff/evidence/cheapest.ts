import { append } from '../../support/collections';

/** The least that one more step costs. */
export const STEP = 1000;

interface Way {
  readonly type: string;
  readonly cost: number;
}

/**
 * Dijkstra's search: the cheapest way to each type. Of equal ways the first one found wins, so results are stable.
 * A type `isOpen` while one more step from this way could be the cheapest to it.
 */
export function cheapestWays<T extends Way>(
  starts: Iterable<T>,
  extend: (way: T, isOpen: (type: string) => boolean) => Iterable<T>,
): Map<string, T> {
  const settled = new Map<string, T>();
  const costs = new Map<string, number>();
  const bestCost = (type: string): number => costs.get(type) ?? Infinity;
  // Costs take few distinct values, so buckets do the work of a heap.
  const buckets = new Map<number, T[]>();
  const offer = (way: T): void => {
    if (way.cost >= bestCost(way.type)) return;
    costs.set(way.type, way.cost);
    append(buckets, way.cost, way);
  };
  for (const way of starts) offer(way);
  while (buckets.size > 0) {
    const cost = Math.min(...buckets.keys());
    const ways = buckets.get(cost) ?? [];
    buckets.delete(cost);
    for (const way of ways) {
      if (settled.has(way.type)) continue;
      settled.set(way.type, way);
      for (const next of extend(way, (type) => cost + STEP < bestCost(type))) offer(next);
    }
  }
  return settled;
}
