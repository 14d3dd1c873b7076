import { byChange, coveringList } from '../diff/operations/by-change';
import type { Impact } from '../diff/operations/impact';
import { type ClientUse, totalOf } from '../diff/usage/traffic';
import { NONE } from '../schema/model/schema';
import { memoized, unique } from '../support/collections';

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
