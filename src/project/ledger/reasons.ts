import { causeChain, type ChangeId, hashOfValues, indexById, parseChangeId } from '../../diff/compare/raw-change';
import { isAbout, isDocumentationChange, removesElement } from '../../diff/compare/traits';
import type { Assessment } from '../../gate/assess';
import type { GatedChange } from '../../gate/gate';
import type { Approval } from '../../gate/options';
import { BUILT_IN_SCALARS } from '../../schema/model/schema';
import { isNarrowerOrEqual, namedType } from '../../schema/model/type-ref';
import { append, groupBy, once, unique } from '../../support/collections';
import { collapseWhitespace } from '../../support/strings';

// A release tells the net change, which several pull requests may have made in steps. It gets the reasons of its steps
// only if the last step, which left the element as it is today, was approved. For `price: Int` at the last release:
//
//   Int → Float (approved), Float → String (approved)   both reasons
//   Int → Float (approved), Float → Float! (safe)       the reason
//   Int → Float (approved), removed (not approved)      no reason: it was given for another change

/** An approval, with what its id says. */
type Step<A> = ChangeId & { readonly approval: A };

const contains = (outer: string, inner: string): boolean =>
  inner === outer || inner.startsWith(`${outer}.`) || inner.startsWith(`${outer}(`);

/** After an approved removal, whatever stands in the element's place is new. */
const isReplacedBy = ({ rule, coordinate }: ChangeId, change: GatedChange): boolean =>
  rule !== undefined &&
  removesElement({ rule }) &&
  (change.level === 'safe'
    ? change.coordinate === coordinate && change.before !== undefined && !isDocumentationChange(change)
    : contains(coordinate, change.coordinate));

/** Whether the approved change can have been one of the steps to a net change. */
function isStepTo(step: ChangeId, change: GatedChange): boolean {
  const addsOrRemoves = change.level !== 'safe' && !(change.before && change.after);
  return (
    step.subject === parseChangeId(change.id).subject ||
    (addsOrRemoves && contains(change.coordinate, step.coordinate)) ||
    isReplacedBy(step, change)
  );
}

const usualTypesOf = (name: string): string[] =>
  [name, `[${name}]`, `[${name}!]`].flatMap((type) => [type, `${type}!`]);

/** An id holds only a hash of the old and the new value, so this tries the types that it can have been made from. */
function includesLastStep(steps: readonly ChangeId[], change: GatedChange, knownTypes: () => string[]): boolean {
  const { was, now, before, after } = change;
  if (steps.some((step) => isReplacedBy(step, change))) return true;
  if (!before || !after) return !before;
  const hashes = new Set(steps.map(({ values }) => values));
  const isApproved = (from: string | undefined, to: string): boolean => hashes.has(hashOfValues(from, to));
  // A safe step needs no approval: an output may have gained a `!` since, and an input lost one.
  const leadsSafelyToNow = (type: string): boolean =>
    isAbout(change, 'field') ? isNarrowerOrEqual(now ?? '', type) : isNarrowerOrEqual(type, now ?? '');
  const ends = now === undefined ? [] : unique([now, ...usualTypesOf(namedType(now)).filter(leadsSafelyToNow)]);
  if (ends.some((end) => isApproved(was, end) || knownTypes().some((type) => isApproved(type, end)))) return true;
  // The steps went through a value that neither schema has, such as a default. One approval cannot be all of them.
  return hashes.size > 1 && !knownTypes().some((type) => isApproved(was, type));
}

function joinReasons(approvals: readonly Approval[]): string {
  const reasons = unique(approvals.map(({ reason }) => collapseWhitespace(reason)));
  return reasons
    .map((text, index) => (index < reasons.length - 1 && !/[.!?]$/.test(text) ? `${text}.` : text))
    .join(' ');
}

/**
 * Accepts each change that these approvals led to, with their reasons. They were in force when their branches were
 * merged, so `until` no longer matters. `unplaced` lists those whose reason stands nowhere.
 */
export function withApprovalReasons<A extends Approval>(
  assessment: Assessment,
  approvals: readonly A[],
): { assessment: Assessment; unplaced: A[] } {
  const { before, after } = assessment;
  const byId = indexById(assessment.changes);
  const byType = groupBy(assessment.changes, ({ path }) => path.definition.name);
  const stepsTo = new Map<GatedChange, Step<A>[]>();
  for (const approval of approvals) {
    const step = { ...parseChangeId(approval.change), approval };
    const exact = byId.get(approval.change);
    const near = byType.get(step.coordinate.replace(/[.(].*/, '')) ?? [];
    for (const change of exact ? [exact] : near.filter((each) => isStepTo(step, each))) append(stepsTo, change, step);
  }
  const knownTypes = once(() =>
    unique([...BUILT_IN_SCALARS, ...before.definitions.keys(), ...after.definitions.keys()]).flatMap(usualTypesOf),
  );
  const placed = new Map<GatedChange, A[]>();
  for (const [change, steps] of stepsTo) {
    const own = steps.map(({ approval }) => approval);
    if (own.some((approval) => approval.change === change.id) || includesLastStep(steps, change, knownTypes))
      placed.set(change, own);
  }
  const changes = assessment.changes.map((change): GatedChange => {
    const own = (change.level === 'safe' ? [change] : causeChain(change, byId))
      .map((link) => placed.get(link))
      .find(Boolean);
    if (!own) return change;
    return { ...change, accepted: { by: 'approval', reason: joinReasons(own) }, objection: undefined, fails: false };
  });
  const told = new Set([...placed.values()].flat());
  return { assessment: { ...assessment, changes }, unplaced: approvals.filter((approval) => !told.has(approval)) };
}
