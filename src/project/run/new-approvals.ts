import { publishedFactsOf } from '../../changelog/drafts/past';
import { parseChangelog } from '../../changelog/parse';
import { type Block, isEntry } from '../../changelog/text/blocks';
import { approvalKey } from '../../gate/approvals';
import { DISK, type FileTree } from '../../sources/files/file-tree';
import { branchOfMergeBase, GitTree } from '../../sources/git/tree';
import type { FileSearch } from '../../sources/load/find-files';
import { ignoreInputError } from '../../support/errors';
import { readChangelog } from '../store/changelog-file';
import { approvalsAmong, noteOrApprovalFile, readPendingFiles } from '../store/pending';
import type { NoteOrApproval } from '../store/pending-format';
import { readCommitted } from '../store/stored-files';

// A new approval must differ from all that are spent. A branch that is behind has not seen them all, and its pull
// request is gated as merged, so the trunk's newest commit is asked too.

export interface EarlierApprovals {
  /** The changes whose approval files hold on this branch, but not once it is merged with the trunk. */
  readonly spentOnTrunk: ReadonlySet<string>;
  /** The approval with the first serial that sets it apart from all earlier ones. */
  readonly numbered: (approval: NoteOrApproval) => Promise<NoteOrApproval>;
}

const keysIn = (blocks: readonly Block[]): string[] => [...publishedFactsOf(blocks.filter(isEntry)).approvals.keys()];

async function keysAt(commit: GitTree, output: string): Promise<string[]> {
  return keysIn(parseChangelog((await readCommitted(commit, output)) ?? '', output).blocks);
}

async function isInAny(trees: readonly FileTree[], path: string): Promise<boolean> {
  return (await Promise.all(trees.map((tree) => tree.kindOf(path)))).some(Boolean);
}

/** `commits` are those of the project's baselines. */
export async function earlierApprovals(
  search: FileSearch,
  output: string,
  commits: readonly GitTree[],
): Promise<EarlierApprovals> {
  const { blocks } = await readChangelog(search, output);
  const pending = readPendingFiles(search.base, output, search.warn);
  const tips: GitTree[] = [];
  const onTrunk = new Set<string>();
  for (const commit of commits) {
    const branch = branchOfMergeBase(commit);
    const id = branch && (await commit.repository.findCommit(branch));
    if (!id) continue;
    const tip = new GitTree(commit.repository, id);
    tips.push(tip);
    for (const key of (await ignoreInputError(keysAt(tip, output))) ?? []) onTrunk.add(key);
  }
  const [spent, open] = [new Set<string>(), new Set<string>()];
  for (const file of pending) {
    const isHeld = await isInAny(tips, file.path);
    for (const approval of approvalsAmong([file]))
      (isHeld || onTrunk.has(approvalKey(approval)) ? spent : open).add(approval.change);
  }
  const taken = new Set([...onTrunk, ...keysIn(blocks), ...approvalsAmong(pending).map(approvalKey)]);
  return {
    spentOnTrunk: new Set([...spent].filter((change) => !open.has(change))),
    async numbered(given) {
      for (let serial = 1; ; serial++) {
        const approval = { ...given, serial };
        if (approvalsAmong([approval]).some((each) => taken.has(approvalKey(each)))) continue;
        const { path } = noteOrApprovalFile(output, approval, blocks);
        if (!(await isInAny([DISK, ...commits, ...tips], path))) return approval;
      }
    },
  };
}
