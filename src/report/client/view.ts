import type { Assessment } from '../../gate/assess';
import type { GatedChange } from '../../gate/gate';
import { clearDanglingCauses } from '../../gate/levels';
import { NONE } from '../../schema/model/schema';
import { memoized } from '../../support/collections';
import { withoutRepeatedEdits } from '../outline/descriptions';
import { UnclaimedChanges } from '../outline/item';
import { claimRenames } from '../outline/renames';
import { clientCountsLine, countsLine, groupByCause, isDescriptionEdit, leadChanges } from '../sections';

// A client's view of an assessment: only the changes that its operations meet, and a count of the rest.

export interface ClientView {
  /** The assessment with only the changes that concern the client. */
  readonly assessment: Assessment;
  /** New fields and inputs beside those that the client uses. */
  readonly nearbyAdditions: readonly GatedChange[];
  /** The sentence that counts what concerns the client, and what does not. */
  readonly counts: string;
}

/** The additions that look like the new names of what the client has lost. */
function likelyNewNames(whole: Assessment, concerns: (change: GatedChange) => boolean): GatedChange[] {
  if (!whole.changes.some((change) => !change.after && concerns(change))) return [];
  const lines = claimRenames(new UnclaimedChanges(groupByCause(whole.changes)), whole.before, whole.after);
  return lines.flatMap(({ renames = [] }) =>
    renames.flatMap(([removal, addition]) => (concerns(removal) ? addition : [])),
  );
}

export const clientView = memoized((whole: Assessment): ClientView => {
  const { users, nearbyAdditions } = whole.uses;
  function concerns(change: GatedChange): boolean {
    const uses = users.get(change.id)?.list ?? NONE;
    // No answer and no variable holds a description. Under another `failOn`, a change can fail though nothing meets it.
    return isDescriptionEdit(change) ? uses.some(({ kind }) => kind === 'written') : uses.length > 0 || change.fails;
  }
  const newNames = new Set(likelyNewNames(whole, concerns));
  const changes = clearDanglingCauses(whole.changes.filter((change) => concerns(change) || newNames.has(change)));
  const nearby = whole.changes.filter(
    (change) => changes.length > 0 && nearbyAdditions.has(change.id) && !newNames.has(change),
  );
  const told = new Set([...changes, ...nearby].map(({ id }) => id));
  const rest = leadChanges(whole.changes).filter(({ id }) => !told.has(id)).length;
  const counts = clientCountsLine(withoutRepeatedEdits(leadChanges(changes)), rest);
  return { assessment: { ...whole, changes }, nearbyAdditions: nearby, counts };
});

/** The part of an assessment that reports tell: all of it to an owner, and to a client what concerns it. */
export const partToTell = (assessment: Assessment): Assessment =>
  assessment.role === 'client' ? clientView(assessment).assessment : assessment;

export const countsOf = (assessment: Assessment): string =>
  assessment.role === 'client' ? clientView(assessment).counts : countsLine(leadChanges(assessment.changes));
