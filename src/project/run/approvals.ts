import { basename, join } from 'node:path';
import { approvalKey, changeOfKey, describeUnmatchedApprovals, type GivenApproval } from '../../gate/approvals';
import type { Entry } from '../../changelog/text/blocks';
import type { Assessment } from '../../gate/assess';
import type { PublishedFacts } from '../../gate/policy-types';
import { displayPath } from '../../sources/files/paths';
import { goneFiles } from '../../sources/git/gone-files';
import type { GitTree } from '../../sources/git/tree';
import { isInvalidInput } from '../../support/errors';
import { listFirstFew } from '../../support/strings';
import { type Baseline, commitsOfBaseline } from '../baseline/baseline';
import { approvalsAmong, type PendingFile, pendingFolder } from '../store/pending';
import { parseNoteOrApproval } from '../store/pending-format';
import { readCommitted } from '../store/stored-files';
import type { GateInputs } from './inputs';

// An approval file belongs to the change that brought it. Once a baseline's commit holds the file, it only waits for the
// release, and opens the gate against that baseline for nothing else.

interface HeldFile {
  readonly name: string;
  /** The `approvalKey`. Undefined for a note or a damaged file. */
  readonly key: string | undefined;
}

async function pendingPathsAt(commit: GitTree, output: string): Promise<string[]> {
  const folder = pendingFolder(output);
  // If the commit has no changelog here, the branch may have moved the project.
  if (!(await commit.kindOf(output)))
    return goneFiles(commit, (file) => /(^|\/)\.graphql-changelog\/[^/]+\/[^/]+\.md$/i.test(file));
  const entry = await commit.entry(folder);
  const names = entry?.type === 'folder' ? [...(await commit.repository.folder(entry.id)).keys()] : [];
  return names.filter((name) => /\.md$/i.test(name)).map((name) => join(folder, name));
}

async function readHeldFile(commit: GitTree, path: string): Promise<HeldFile> {
  const name = basename(path);
  const text = (await readCommitted(commit, path)) ?? '';
  try {
    return { name, key: approvalsAmong([parseNoteOrApproval(text, name)]).map(approvalKey)[0] };
  } catch (error) {
    // The branch that mends a damaged file must be able to run.
    if (isInvalidInput(error)) return { name, key: undefined };
    throw error;
  }
}

async function filesHeldBy(baseline: Baseline, output: string): Promise<HeldFile[]> {
  const held = commitsOfBaseline(baseline).map(async (commit) =>
    Promise.all((await pendingPathsAt(commit, output)).map((path) => readHeldFile(commit, path))),
  );
  const files = (await Promise.all(held)).flat();
  return files.length > 0 && (await baseline.isLastRelease?.()) ? [] : files;
}

/** The approvals for the gate against one baseline, other than the items of `allow`. */
export interface BaselineApprovals {
  readonly files: readonly (GivenApproval & Pick<PendingFile, 'path'>)[];
  /** Those of the entries that the baseline lacks. Their files may have been deleted since, as a release does. */
  readonly carried: readonly (GivenApproval & { readonly entry: Entry })[];
}

export async function approvalsAgainst(
  baseline: Baseline,
  { output, pending }: GateInputs,
  unpublished: readonly Entry[],
): Promise<BaselineApprovals> {
  const files = pending.flatMap((file) => approvalsAmong([file]).map((approval) => ({ ...approval, path: file.path })));
  const recorded = unpublished.flatMap((entry) => entry.marker.approvals.map((key) => ({ key, entry })));
  const held = output && files.length + recorded.length > 0 ? await filesHeldBy(baseline, output) : [];
  const [heldNames, heldKeys] = [new Set(held.map(({ name }) => name)), new Set(held.map(({ key }) => key))];
  // Neither a new wording nor a new name makes a new approval.
  const names = new Set(files.map(({ path }) => basename(path)));
  const renamed = new Set(held.filter(({ name }) => !names.has(name)).map(({ key }) => key));
  return {
    files: files.map((file) => ({
      ...file,
      isSpent: heldNames.has(basename(file.path)) || renamed.has(approvalKey(file)),
    })),
    carried: recorded
      .filter(({ key }) => !heldKeys.has(key))
      .map(({ key, entry }) => ({
        change: changeOfKey(key),
        reason: `The entry of ${entry.marker.date} approved it.`,
        entry,
      })),
  };
}

/** Of the approvals against a pull request's target, those that another trunk has published. */
export function publishedElsewhere(
  ofTarget: BaselineApprovals,
  ofTrunk: BaselineApprovals,
  published: readonly Entry[],
): GivenApproval[] {
  const onTrunk = new Set(ofTrunk.files.filter(({ isSpent }) => isSpent).map(({ path }) => path));
  return [
    ...ofTarget.files.filter(({ path, isSpent }) => !isSpent && onTrunk.has(path)),
    ...ofTarget.carried.filter(({ entry }) => published.includes(entry)),
  ];
}

/** Warns of approvals that can be deleted. Under `writeOn: release`, the next release needs those on the trunk. */
export function warnOfUnneededApprovals(
  { settings, baseline, search: { base, warn } }: GateInputs,
  { files }: BaselineApprovals,
  assessments: readonly Assessment[],
  past: PublishedFacts,
): void {
  const unmatched = assessments.map(({ unmatchedApprovals }) => new Set(unmatchedApprovals));
  const isUnmatched = ({ change }: GivenApproval): boolean => unmatched.every((ids) => ids.has(change));
  const isPublished = (approval: GivenApproval): boolean =>
    isUnmatched(approval) && past.approvals.has(approvalKey(approval));
  const inConfig = settings.allow.filter(settings.writesOnRelease ? isPublished : isUnmatched);
  if (inConfig.length > 0) warn(describeUnmatchedApprovals(inConfig.map(({ change }) => change)));

  const namesOf = (list: typeof files): string => listFirstFew(list.map(({ path }) => displayPath(base, path)));
  const published = settings.writesOnRelease ? [] : files.filter(isPublished);
  if (published.length > 0) warn(`A published entry holds ${namesOf(published)}, which can be deleted.`);
  // Only a merge base or `HEAD` tells which files this branch has brought.
  const own = baseline.commits.length > 0 ? files.filter((file) => !file.isSpent && !published.includes(file)) : [];
  const unneeded = own.filter(isUnmatched);
  if (unneeded.length > 0)
    warn(`No change of this branch matches the approval in ${namesOf(unneeded)}, which can be deleted.`);
}
