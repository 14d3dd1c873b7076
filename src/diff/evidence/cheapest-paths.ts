import { append } from '../../support/collections';

/** The minimum cost of one more step in a path. Smaller amounts only break ties between paths of equal length. */
export const STEP_COST = 1000;

interface PathToType {
  readonly type: string;
  readonly cost: number;
}

/** Of equal paths the first wins. */
export function cheapestOf<T extends PathToType>(paths: readonly (T | undefined)[]): T | undefined {
  return paths.filter((path) => path !== undefined).sort((a, b) => a.cost - b.cost)[0];
}

/**
 * Dijkstra's search: the cheapest path to each type. Of equal paths the first one found wins, so results are stable.
 * `extend` gives the paths that are one step longer. It may skip a type for which `canImprove` is false, since a path
 * at least as cheap is already known.
 */
export function findCheapestPaths<T extends PathToType>(
  starts: Iterable<T>,
  extend: (path: T, canImprove: (type: string) => boolean) => Iterable<T>,
): Map<string, T> {
  const settled = new Map<string, T>();
  const costs = new Map<string, number>();
  const bestCost = (type: string): number => costs.get(type) ?? Infinity;
  // Costs take few distinct values, so buckets do the work of a heap.
  const buckets = new Map<number, T[]>();
  const offer = (path: T): void => {
    if (path.cost >= bestCost(path.type)) return;
    costs.set(path.type, path.cost);
    append(buckets, path.cost, path);
  };
  for (const path of starts) offer(path);
  while (buckets.size > 0) {
    const cost = Math.min(...buckets.keys());
    const paths = buckets.get(cost) ?? [];
    buckets.delete(cost);
    for (const path of paths) {
      if (settled.has(path.type)) continue;
      settled.set(path.type, path);
      for (const next of extend(path, (type) => cost + STEP_COST < bestCost(type))) offer(next);
    }
  }
  return settled;
}
