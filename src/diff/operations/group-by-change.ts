import { NONE } from '../../schema/model/schema';
import { append, getOrCreate, memoized, unique } from '../../support/collections';
import type { ChangeGroup } from './lookups';

const asSet = memoized((list: readonly object[]) => new Set(list));

/** For each change id, the operations or requests that the change affects. Changes of one group share one list. */
export function groupByChange<T extends { readonly changeGroups: readonly ChangeGroup[] }>(
  users: readonly T[],
): Map<string, readonly T[]> {
  const byGroup = new Map<ChangeGroup, T[]>();
  for (const user of users) for (const changeGroup of new Set(user.changeGroups)) append(byGroup, changeGroup, user);
  const lists = new Map<string, (readonly T[])[]>();
  for (const [changeGroup, list] of byGroup) for (const { id } of changeGroup) append(lists, id, list);
  const order = new Map(users.map((user, index) => [user, index]));
  const inOrder = (a: T, b: T): number => (order.get(a) ?? 0) - (order.get(b) ?? 0);
  // Changes that are in the same groups share one merged list, which is cached by the indexes of those groups.
  const serials = new Map([...byGroup.values()].map((list: readonly T[], index) => [list, index]));
  const joined = new Map<string, readonly T[]>();
  const join = (some: readonly (readonly T[])[]): readonly T[] =>
    getOrCreate(
      joined,
      some.map((list) => serials.get(list)).join(),
      () => findSupersetList(some) ?? unique(some.flat()).sort(inOrder),
    );
  return new Map([...lists].map(([id, some]) => [id, join(some)]));
}

/** The list that contains every item of the other lists, if there is one. */
export function findSupersetList<T extends object>(lists: readonly (readonly T[])[]): readonly T[] | undefined {
  const longest = lists.reduce((best, list) => (list.length > best.length ? list : best), NONE);
  return lists.every((list) => list === longest || list.every((hit) => asSet(longest).has(hit))) ? longest : undefined;
}
