import { byChange, coveringList } from '../diff/operations/by-change';
import type { Impact } from '../diff/operations/impact';
import { type ClientUse, totalOf } from '../diff/usage/traffic';
import { NONE } from '../schema/model/schema';
import { memoized, unique } from '../support/collections';

export interface Hits {
  readonly broken: readonly Impact[];
  readonly affected: readonly Impact[];
}

const splitByBroken = memoized((hits: readonly Impact[]): Hits => ({
  broken: hits.filter(({ isBroken }) => isBroken),
  affected: hits.filter(({ isBroken }) => !isBroken),
}));

/**
 * The known operations that any of the changes breaks or affects. Equal lists mostly give the same object, so callers
 * can memoize on it.
 */
export function hitsOf(changes: readonly { readonly hits: readonly Impact[] }[]): Hits {
  const lists = unique(changes.map(({ hits }) => hits));
  return splitByBroken(coveringList(lists) ?? unique(lists.flat()));
}

/** Who is affected by each change, by change id: known operations, and the clients that traffic shows. */
export class Uses {
  private readonly impactsById: Map<string, readonly Impact[]>;
  private readonly outsideAudience: Map<string, readonly Impact[]>;

  /**
   * `outsideAudience` holds the operations that the audience cannot send. They count as use, but their names could
   * reveal what is hidden, so only a failure prints them.
   */
  constructor(
    impacts: readonly Impact[],
    outsideAudience: readonly Impact[],
    private readonly clientsById: ReadonlyMap<string, readonly ClientUse[]>,
    private readonly minRequests: number,
    /** Whether there are operations or traffic to go by. */
    readonly areKnown: boolean,
  ) {
    [this.impactsById, this.outsideAudience] = [byChange(impacts), byChange(outsideAudience)];
  }

  hits(id: string): readonly Impact[] {
    return this.impactsById.get(id) ?? NONE;
  }

  outsiders(id: string): readonly Impact[] {
    return this.outsideAudience.get(id) ?? NONE;
  }

  clients(id: string): readonly ClientUse[] {
    return this.clientsById.get(id) ?? NONE;
  }

  isUsed(id: string): boolean {
    return (
      this.impactsById.has(id) ||
      this.outsideAudience.has(id) ||
      totalOf(this.clients(id)) >= Math.max(this.minRequests, 1)
    );
  }
}
