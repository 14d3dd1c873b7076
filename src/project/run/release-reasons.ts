import { causeChain, indexById } from '../../diff/compare/raw-change';
import type { Assessment } from '../../gate/assess';
import type { GatedChange } from '../../gate/gate';
import type { Approval } from '../../gate/options';
import { groupBy, unique } from '../../support/collections';
import { collapseWhitespace } from '../../support/strings';

/** An id is `rule:coordinate[:item][:hash]`, and an argument's coordinate has a colon of its own. */
const coordinateIn = (id: string): string => /^[^:]*:([^:(]*(\(\w*:\))?)/.exec(id)?.[1] ?? '';

const isAncestorOf = (outer: string, inner: string): boolean =>
  inner.startsWith(`${outer}.`) || inner.startsWith(`${outer}(`);

/**
 * Finds the release's change that an approval was given for. Its id may differ, if a later branch changed the same
 * element again.
 */
function findMatchingChange(
  id: string,
  byId: ReadonlyMap<string, GatedChange>,
  byType: ReadonlyMap<string, readonly GatedChange[]>,
): GatedChange | undefined {
  const coordinate = coordinateIn(id);
  const near = byType.get(coordinate.split(/[.(]/)[0] ?? '') ?? [];
  const harmful = near.filter(({ level }) => level !== 'safe');
  return (
    byId.get(id) ??
    harmful.find((change) => change.coordinate === coordinate) ??
    harmful.find((change) => isAncestorOf(change.coordinate, coordinate) && (!change.after || !change.before)) ??
    harmful.find((change) => isAncestorOf(coordinate, change.coordinate) && /^[a-z-]+-removed:/.test(id)) ??
    near.find(
      (change) => change.coordinate === coordinate && change.before && !/^(description|deprecation)-/.test(change.rule),
    )
  );
}

/**
 * Gives each change of a release the reasons of the approvals that led to it. They were in force when their branches
 * were merged, so `until` no longer matters. `unplaced` lists the approvals that match no change since the last
 * release.
 */
export function withApprovalReasons(
  assessment: Assessment,
  approvals: readonly Approval[],
): { assessment: Assessment; unplaced: Approval[] } {
  const byId = indexById(assessment.changes);
  const byType = groupBy(assessment.changes, ({ path }) => path.definition.name);
  const placed = groupBy(approvals, ({ change }) => findMatchingChange(change, byId, byType));
  const changes = assessment.changes.map((change): GatedChange => {
    const own = (change.level === 'safe' ? [change] : causeChain(change, byId))
      .map((link) => placed.get(link))
      .find(Boolean);
    if (!own) return change;
    const reasons = unique(own.map(({ reason }) => collapseWhitespace(reason)));
    const reason = reasons
      .map((text, index) => (index < reasons.length - 1 && !/[.!?]$/.test(text) ? `${text}.` : text))
      .join(' ');
    return { ...change, accepted: { by: 'approval', reason }, objection: undefined, fails: false };
  });
  return { assessment: { ...assessment, changes }, unplaced: placed.get(undefined) ?? [] };
}
