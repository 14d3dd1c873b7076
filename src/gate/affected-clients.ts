import { findSupersetList, groupByChange } from '../diff/operations/group-by-change';
import type { Impact } from '../diff/operations/impact';
import type { TrafficFindings } from '../diff/usage/clients';
import { type ClientUse, totalRequests } from '../diff/usage/traffic';
import { NONE } from '../schema/model/schema';
import { memoized, unique } from '../support/collections';
import type { Objection } from './policy-types';

/** Operations that are all broken, or all merely affected. */
interface HitGroup {
  readonly isBroken: boolean;
  readonly hits: readonly Impact[];
}

const splitByBroken = memoized((all: readonly Impact[]): HitGroup[] =>
  [true, false]
    .map((isBroken) => ({ isBroken, hits: all.filter((hit) => hit.isBroken === isBroken) }))
    .filter(({ hits }) => hits.length > 0),
);

/**
 * The known operations that any of the changes breaks, then those that it affects. No group is empty. Equal lists
 * mostly give the same objects, so callers can memoize on them.
 */
export function hitsOf(changes: readonly { readonly hits: readonly Impact[] }[]): readonly HitGroup[] {
  const lists = unique(changes.map(({ hits }) => hits));
  return splitByBroken(findSupersetList(lists) ?? unique(lists.flat()));
}

/** Who is affected by each change, by change id: known operations, and the clients that traffic shows. */
export class AffectedClients {
  private readonly impactsById: Map<string, readonly Impact[]>;
  private readonly outsideAudience: Map<string, readonly Impact[]>;

  /**
   * `outsideAudience` holds the operations that the audience cannot send. They count as use, but their names could
   * reveal what is hidden, so only a failure prints them.
   */
  constructor(
    impacts: readonly Impact[],
    outsideAudience: readonly Impact[],
    private readonly traffic: TrafficFindings | undefined,
    private readonly minRequests: number,
    /** Whether there are operations or traffic to go by. */
    readonly hasData: boolean,
  ) {
    [this.impactsById, this.outsideAudience] = [groupByChange(impacts), groupByChange(outsideAudience)];
  }

  hits(id: string): readonly Impact[] {
    return this.impactsById.get(id) ?? NONE;
  }

  hitsOutsideAudience(id: string): readonly Impact[] {
    return this.outsideAudience.get(id) ?? NONE;
  }

  clients(id: string): readonly ClientUse[] {
    return this.traffic?.clients.get(id) ?? NONE;
  }

  /** Why a change for which no use was found still cannot count as unused. */
  doubt(id: string): Objection | undefined {
    const text = this.traffic?.blindSpots.get(id);
    return text === undefined || this.isUsed(id) ? undefined : { text, blocker: 'unknown' };
  }

  isUsed(id: string): boolean {
    return (
      this.impactsById.has(id) ||
      this.outsideAudience.has(id) ||
      totalRequests(this.clients(id)) >= Math.max(this.minRequests, 1)
    );
  }
}
