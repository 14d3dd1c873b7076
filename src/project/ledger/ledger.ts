import { basename } from 'node:path';
import type { Changelog } from '../../changelog/parse';
import { type Entry, isEntry } from '../../changelog/text/blocks';
import { copiesIn } from '../../changelog/text/marker';
import { approvalKey, type ApprovalStatus, changeOfKey, type GivenApproval } from '../../gate/approvals';
import type { Approval } from '../../gate/options';
import { once } from '../../support/collections';
import { isInvalidInput } from '../../support/errors';
import { approvalsAmong, isNamedByHand, nameKeyOf, type PendingFile } from '../store/pending';
import { parseNoteOrApproval } from '../store/pending-format';
import type { StoredTexts } from '../store/stored-files';
import type { Timeline } from './timeline';

// The ledger says, for one baseline, what has become of each approval and note. It is pure.
//
// Say a branch removes `Book.isbn` under `writeOn: release`, and approves that in a file:
//
//   the file is on the branch only       open      the removal passes
//   the baseline's commit has the file   waiting   for the release. A second removal would need a new approval
//   a published entry lists its key      used      the file, if it is still there, can be deleted

/** What one of a baseline's commits has. */
export interface CommitState {
  /** Undefined if it cannot be read. */
  readonly changelog: Changelog | undefined;
  /** Its notes and approvals. */
  readonly pending: StoredTexts;
}

export interface LedgerApproval extends GivenApproval {
  readonly status: ApprovalStatus;
  /** Where it comes from. An item of `allow` has neither. */
  readonly file?: PendingFile;
  /** An unpublished entry that has used it. A release deletes the file, so its entry carries the approval on. */
  readonly entry?: Entry;
}

export interface LedgerNote {
  readonly file: PendingFile;
  readonly status: 'open' | 'used';
}

export interface Ledger extends Timeline {
  readonly approvals: readonly LedgerApproval[];
  readonly notes: readonly LedgerNote[];
}

/** What the project has now. */
export interface Statements {
  readonly pending: readonly PendingFile[];
  readonly allow: readonly Approval[];
}

/** By the key of an approval, a file or a note's name, the date of the newest entry that has used it. */
export function datesOfUse(entries: readonly Entry[]): Map<string, string> {
  const uses = entries.toReversed().flatMap(({ marker }) => {
    const { approvals, used, earlier = [], date } = marker;
    const names = copiesIn(marker).map(({ nameKey }) => nameKey);
    return [...approvals, ...used, ...earlier, ...names].map((key) => [key, date] as const);
  });
  return new Map(uses);
}

export const entriesAt = (commits: readonly CommitState[]): Entry[] =>
  commits.flatMap(({ changelog }) => changelog?.blocks.filter(isEntry) ?? []);

/** The keys of the approvals among committed files. A damaged one has none, so that the branch that mends it can run. */
function approvalKeysIn(files: readonly (readonly [path: string, text: string])[]): Set<string> {
  const keys = files.flatMap(([path, text]) => {
    try {
      return approvalsAmong([parseNoteOrApproval(text, path)]).map(approvalKey);
    } catch (error) {
      if (isInvalidInput(error)) return [];
      throw error;
    }
  });
  return new Set(keys);
}

export function ledgerOf(timeline: Timeline, { pending, allow }: Statements, commits: readonly CommitState[]): Ledger {
  // A branch may have pruned an entry that the commits still have.
  const dates = datesOfUse([...timeline.published, ...entriesAt(commits)]);
  const committed = commits.flatMap((commit) => [...commit.pending]);
  const committedNames = new Set(committed.map(([path]) => basename(path)));
  const names = new Set(pending.map(({ path }) => basename(path)));
  const renamedKeys = once(() => approvalKeysIn(committed.filter(([path]) => !names.has(basename(path)))));
  const committedKeys = once(() => approvalKeysIn(committed));

  function withStatus(approval: GivenApproval, file?: PendingFile): LedgerApproval {
    const key = approvalKey(approval);
    const usedOn = dates.get(key) ?? (file && dates.get(file.key));
    if (usedOn !== undefined) return { ...approval, file, status: 'used', usedOn };
    // Neither a new wording nor a new name makes a new approval.
    const isCommitted = file && (committedNames.has(basename(file.path)) || renamedKeys().has(key));
    return { ...approval, file, status: isCommitted ? 'waiting' : 'open' };
  }
  // To correct the file of a published note does not make it a new one.
  const isUsed = (file: PendingFile): boolean =>
    dates.has(file.key) || (!isNamedByHand(file) && dates.has(nameKeyOf(file)));
  const carried = timeline.unpublished.flatMap((entry) =>
    entry.marker.approvals
      .filter((key) => !committedKeys().has(key))
      .map((key) => ({
        ...withStatus({ change: changeOfKey(key), reason: `The entry of ${entry.marker.date} approved it.` }),
        entry,
      })),
  );
  return {
    ...timeline,
    approvals: [
      ...allow.map((approval) => withStatus(approval)),
      ...pending.flatMap((file) => approvalsAmong([file]).map((approval) => withStatus(approval, file))),
      ...carried,
    ],
    notes: pending
      .filter(({ change }) => change === undefined)
      .map((file) => ({ file, status: isUsed(file) ? 'used' : 'open' })),
  };
}

/** The changes that this branch's own approval files name. They are its changes, even if a merge brought them. */
export const changesApprovedOnBranch = ({ approvals }: Ledger): Set<string> =>
  new Set(approvals.filter(({ file, status }) => file && status === 'open').map(({ change }) => change));

/** The approvals that are still open for a pull request's target, though another trunk has taken them in. */
export function approvalsOfOtherTrunk(target: Ledger, trunk: Ledger): LedgerApproval[] {
  const onTrunk = new Set(trunk.approvals.flatMap(({ file, status }) => (file && status !== 'open' ? file : [])));
  return target.approvals.filter(
    ({ file, entry, status }) =>
      status === 'open' && (file ? onTrunk.has(file) : entry !== undefined && trunk.published.includes(entry)),
  );
}
