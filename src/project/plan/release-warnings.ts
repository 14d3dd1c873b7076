import { removesElement } from '../../diff/compare/traits';
import type { Assessment } from '../../gate/assess';
import type { GatedChange } from '../../gate/gate';
import type { Policy } from '../../gate/options';
import { leadChanges } from '../../report/sections';
import { displayPath } from '../../sources/files/paths';
import { unique } from '../../support/collections';
import { describeIfAny } from '../../support/strings';
import type { LedgerApproval } from '../ledger/ledger';

/** A release fails for no break, but it names those that came in without leave. */
export function describeUnapproved({ role, changes, uses }: Assessment, { deprecation }: Policy): string[] {
  if (role === 'client') {
    const broken = unique([...uses.broken.values()].flat().map(({ name }) => name));
    return describeIfAny(broken, (names) => `The API no longer accepts ${names}. The entry says why.`);
  }
  const failing = leadChanges(changes).filter(({ fails }) => fails);
  // The gate lets an element go that the trunk has deprecated, which may have happened since the last release.
  const mayHavePassed = (change: GatedChange): boolean =>
    deprecation?.allowRemoval === true &&
    !deprecation.minDays &&
    removesElement(change) &&
    change.objection === undefined;
  return [
    ...describeIfAny(
      failing.filter((change) => !mayHavePassed(change)).map(({ id }) => id),
      (ids) => `Nobody approved ${ids}. The entry records it, since a release fails for no break.`,
    ),
    ...describeIfAny(
      failing.filter(mayHavePassed).map(({ coordinate }) => coordinate),
      (names) => `No release has told clients that ${names} may go, so the entry lists the removal without a reason.`,
    ),
  ];
}

/** Names a reason that the entry has no place for, and the file that the release deletes with it. */
export const describeUnplaced = (base: string, { change, file }: LedgerApproval): string =>
  `The reason for ${change} is not in the entry, since no such change is left against the last release.` +
  (file ? ` The release deletes ${displayPath(base, file.path)}.` : '');
