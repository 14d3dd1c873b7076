import { basename } from 'node:path';
import { type Block, isEntry } from '../../changelog/text/blocks';
import { approvalKey } from '../../gate/approvals';
import { approvalsAmong, noteOrApprovalFile, type PendingFile } from '../store/pending';
import type { NoteOrApproval } from '../store/pending-format';
import type { OutputFile } from '../store/stored-files';
import { type CommitState, datesOfUse, entriesAt, ledgerOf } from './ledger';

// A branch that is behind has not seen all that its trunk has used, yet its pull request is gated as merged. So
// `approve` asks the ledger about the trunk's newest commit too.

/** The changes that have approval files, none of which is open once the branch is merged with these commits. */
export function changesWithoutOpenApproval(pending: readonly PendingFile[], tips: readonly CommitState[]): Set<string> {
  const { approvals } = ledgerOf({ published: [], unpublished: [] }, { pending, allow: [] }, tips);
  const changes = new Set(approvals.map(({ change }) => change));
  for (const { change, status } of approvals) if (status === 'open') changes.delete(change);
  return changes;
}

/** The files for new approvals. Each gets the first serial that sets it apart from all earlier ones. */
export function newApprovalFiles(
  approvals: readonly NoteOrApproval[],
  { output, blocks, pending }: { output: string; blocks: readonly Block[]; pending: readonly PendingFile[] },
  commits: readonly CommitState[],
): OutputFile[] {
  const entries = blocks.filter(isEntry);
  const used = datesOfUse([...entries, ...entriesAt(commits)]);
  const keys = new Set([...used.keys(), ...approvalsAmong(pending).map(approvalKey)]);
  const paths = [...pending.map(({ path }) => path), ...commits.flatMap((commit) => [...commit.pending.keys()])];
  const names = new Set(paths.map((path) => basename(path)));
  return approvals.map((given) => {
    for (let serial = 1; ; serial++) {
      const approval = { ...given, serial };
      const file = noteOrApprovalFile(output, approval, entries);
      const isTaken = approvalsAmong([approval]).some((each) => keys.has(approvalKey(each)));
      if (!isTaken && !names.has(basename(file.path))) return file;
    }
  });
}
