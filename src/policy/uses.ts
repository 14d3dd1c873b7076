import { NONE } from '../model/schema';
import type { Bundle } from '../operations/encounters';
import type { Impact } from '../operations/impact';
import { append, memoized, remember, unique } from '../support/collections';
import { type ClientUse, totalOf } from '../usage/traffic';

const asSet = memoized((impacts: readonly Impact[]) => new Set(impacts));

/** Changes of one bundle share their list of operations. */
function byChange(impacts: readonly Impact[]): Map<string, readonly Impact[]> {
  const byBundle = new Map<Bundle, Impact[]>();
  for (const impact of impacts) for (const bundle of new Set(impact.bundles)) append(byBundle, bundle, impact);
  const lists = new Map<string, (readonly Impact[])[]>();
  for (const [bundle, list] of byBundle) for (const { id } of bundle) append(lists, id, list);
  const order = new Map(impacts.map((impact, index) => [impact, index]));
  const inOrder = (a: Impact, b: Impact): number => (order.get(a) ?? 0) - (order.get(b) ?? 0);
  const serials = new Map([...byBundle.values()].map((list: readonly Impact[], index) => [list, index]));
  const joined = new Map<string, readonly Impact[]>();
  const join = (some: readonly (readonly Impact[])[]): readonly Impact[] =>
    remember(
      joined,
      some.map((list) => serials.get(list)).join(),
      () => coveringList(some) ?? unique(some.flat()).sort(inOrder),
    );
  return new Map([...lists].map(([id, some]) => [id, join(some)]));
}

/** The one of the lists that holds all the others. */
function coveringList(lists: readonly (readonly Impact[])[]): readonly Impact[] | undefined {
  const longest = lists.reduce((best, list) => (list.length > best.length ? list : best), NONE);
  return lists.every((list) => list === longest || list.every((hit) => asSet(longest).has(hit))) ? longest : undefined;
}

export interface Hits {
  readonly broken: readonly Impact[];
  readonly affected: readonly Impact[];
}

const split = memoized((hits: readonly Impact[]): Hits => ({
  broken: hits.filter(({ isBroken }) => isBroken),
  affected: hits.filter(({ isBroken }) => !isBroken),
}));

/** The known operations that meet any of the changes. The same operations mostly give the same object. */
export function hitsOf(changes: readonly { readonly hits: readonly Impact[] }[]): Hits {
  const lists = unique(changes.map(({ hits }) => hits));
  return split(coveringList(lists) ?? unique(lists.flat()));
}

/** Who meets each change: known operations, and clients that traffic shows. */
export class Uses {
  private readonly named: Map<string, readonly Impact[]>;
  private readonly unnamed: Map<string, readonly Impact[]>;

  /** `unnamed` impacts count for the gate, and only a failure names them. */
  constructor(
    impacts: readonly Impact[],
    unnamed: readonly Impact[],
    private readonly clientsById: ReadonlyMap<string, readonly ClientUse[]>,
    private readonly minRequests: number,
    /** Whether there are operations or traffic to go by. */
    readonly areKnown: boolean,
  ) {
    [this.named, this.unnamed] = [byChange(impacts), byChange(unnamed)];
  }

  hits(id: string): readonly Impact[] {
    return this.named.get(id) ?? NONE;
  }

  outsiders(id: string): readonly Impact[] {
    return this.unnamed.get(id) ?? NONE;
  }

  clients(id: string): readonly ClientUse[] {
    return this.clientsById.get(id) ?? NONE;
  }

  isUsed(id: string): boolean {
    return this.named.has(id) || this.unnamed.has(id) || totalOf(this.clients(id)) >= Math.max(this.minRequests, 1);
  }
}
