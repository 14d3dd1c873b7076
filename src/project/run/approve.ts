import type { GatedChange } from '../../gate/gate';
import { leadChanges } from '../../report/sections';
import { branchOfMergeBase, GitTree } from '../../sources/git/tree';
import { asList, unique } from '../../support/collections';
import { changesWithoutOpenApproval, newApprovalFiles } from '../ledger/new-approvals';
import type { CommitRevision } from '../revision/revisions';
import type { NoteOrApproval } from '../store/pending-format';
import type { OutputFile } from '../store/stored-files';
import { runGates } from './gate';
import { type ProjectRun, readInputs, type RunInputs, statesAt } from './inputs';

/** What `approve` can do in one changelog. */
export interface ApprovalPlan {
  /** The ids that need an approval, without those that follow from another. */
  readonly failing: readonly string[];
  /** Those of the ids asked for that are approved here, each with its new file. */
  readonly approved: readonly string[];
  readonly files: readonly OutputFile[];
}

/** The newest commit of each branch that a baseline is the merge base with. */
async function trunkTips({ revisions, comparisons }: RunInputs): Promise<CommitRevision[]> {
  const tips = comparisons
    .flatMap(({ baseline }) => baseline.revisions)
    .map(async ({ commit }) => {
      const branch = branchOfMergeBase(commit);
      const id = branch && (await commit.repository.findCommit(branch));
      return id ? [revisions.at(new GitTree(commit.repository, id, branch))] : [];
    });
  return unique((await Promise.all(tips)).flat());
}

/** Plans approvals for those of `ids` that fail in this changelog, or for all that does. Writes nothing. */
export async function planApprovals(
  run: ProjectRun,
  ids: readonly string[] | 'all',
  statement: Omit<NoteOrApproval, 'change'>,
): Promise<ApprovalPlan> {
  const inputs = await readInputs(run, ids === 'all' ? 'gate' : 'approve');
  const { revisions, comparisons, changelog, pending } = inputs;
  const gates = await runGates(inputs, false);
  const tips = await trunkTips(inputs);
  // CI has refused these very ids, so the approvals that it saw, those in `HEAD`, were not enough. It may also know
  // traffic that this clone does not.
  const isRefusedInCi = ids !== 'all' && run.workspace.targets.length > 0;
  const seen = [...tips, ...asList(isRefusedInCi ? await revisions.head() : undefined)];
  const outdated = changesWithoutOpenApproval(pending, await statesAt(seen));
  const idsWhere = (select: (changes: readonly GatedChange[]) => readonly GatedChange[]): string[] =>
    unique(
      gates.flatMap(({ baseline, assessment }) =>
        select(assessment.changes)
          .filter(({ id, level, fails, accepted }) =>
            accepted
              ? accepted.by === 'approval' && outdated.has(id) && !baseline.isBehindCommit
              : fails || (isRefusedInCi && level !== 'safe'),
          )
          .map(({ id }) => id),
      ),
    );
  const failing = idsWhere(leadChanges);
  const approved = ids === 'all' ? failing : idsWhere((changes) => changes.filter(({ id }) => ids.includes(id)));
  const commits = await statesAt(unique([...tips, ...comparisons.flatMap(({ baseline }) => baseline.revisions)]));
  const approvals = approved.map((change) => ({ ...statement, change }));
  const files = newApprovalFiles(approvals, { output: run.project.output, blocks: changelog.blocks, pending }, commits);
  return { failing, approved, files };
}
