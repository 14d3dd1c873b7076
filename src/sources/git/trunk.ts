import { asList } from '../../support/collections';
import { InputError } from '../../support/errors';
import type { Warn } from '../../support/logging';
import { listWords } from '../../support/strings';
import { type Branch, localBranches, type MergeBase, mergeBasesWith, remoteBranches } from './branches';
import { defaultBranch, isCi, pullRequestHead, pullRequestTarget, type PullRequestTarget } from './ci-environment';
import { SKIP_REMEDY } from './command';
import type { Repository } from './repository';
import type { GitTree } from './tree';

// Finds the trunk, the branch on which changes count as published, and where the checkout branched off it.

/** The checkout's merge bases with the trunk and with the target of its pull request. */
export interface BranchPoints {
  /**
   * What is published: several commits after a back-merge. Empty in a repository without a remote. Outside CI it is also
   * empty, after a warning, if the trunk is not found.
   */
  readonly trunk: readonly GitTree[];
  /** Empty except in a pull request whose target has other merge bases than the trunk. */
  readonly target: readonly GitTree[];
}

async function targetBranches(
  repository: Repository,
  { branch, commit, mayBeInFork }: PullRequestTarget,
): Promise<Branch[]> {
  const fetched = await remoteBranches(repository, [branch]);
  if (fetched.length > 0 && !mayBeInFork) return fetched;
  const known = commit && (await repository.findCommit(commit));
  if (known) return [{ name: known, commit: known }];
  if (mayBeInFork && (await repository.state()).isShallow) return [];
  return fetched.length > 0 ? fetched : localBranches(repository, [branch]);
}

const usualNames = (): string[][] => [['HEAD', 'main', 'master', ...asList(defaultBranch())], ['develop'], ['trunk']];

/**
 * The trunk when the option is not set: the first group of usual names that a remote has, or else the pull request's
 * target.
 */
async function usualTrunks(repository: Repository, target: PullRequestTarget | undefined): Promise<Branch[]> {
  for (const names of usualNames()) {
    const branches = await remoteBranches(repository, names);
    if (branches.length > 0) return branches;
  }
  return target && (await repository.remotes()).length > 0 ? targetBranches(repository, target) : [];
}

async function namedTrunks(repository: Repository, patterns: readonly string[]): Promise<Branch[]> {
  const branches = await remoteBranches(repository, patterns);
  const isLocalOnly = branches.length === 0 && (await repository.remotes()).length === 0;
  return isLocalOnly ? localBranches(repository, patterns) : branches;
}

/** The fetched branches that are trunks. `patterns` is the option `trunk`. */
export const trunkBranches = (repository: Repository, patterns: readonly string[]): Promise<Branch[]> =>
  patterns.length > 0 ? namedTrunks(repository, patterns) : usualTrunks(repository, undefined);

/** One name for the trunk, as a workflow needs it. Before the first push, it is that of a local branch. */
export async function trunkName(repository: Repository): Promise<string | undefined> {
  const fetched = (await usualTrunks(repository, undefined)).map(({ name }) => `refs/remotes/${name}`);
  const head = fetched.find((ref) => ref.endsWith('/HEAD'));
  const [target] = head ? await repository.lines(['for-each-ref', '--format=%(symref)', head]) : [];
  const remote = (target || fetched[0])?.replace(/^refs\/remotes\/[^/]+\//, '');
  const local = (await localBranches(repository, usualNames().flat())).map(({ name }) => name);
  return (
    remote ??
    usualNames()
      .flat()
      .find((name) => local.includes(name)) ??
    repository.currentBranch()
  );
}

/**
 * Reports a missing merge base: an error in CI or in a shallow clone, otherwise a warning. A silent fallback to `HEAD`
 * would pass any break that the branch has committed.
 */
async function reportMissing(
  repository: Repository,
  wanted: string,
  [found]: readonly Branch[],
  warn: Warn,
): Promise<void> {
  const fetch = await repository.fetchRemedy();
  if ((await repository.state()).isShallow) {
    const cause = found ? `does not reach back to where this branch left ${found.name}` : `lacks ${wanted}`;
    throw new InputError(`What is published cannot be found: this is a shallow clone, and it ${cause}. ${fetch}`);
  }
  const message = found
    ? `This branch shares no history with ${found.name}, so a committed break cannot be seen. Set \`trunk\` to the branch that it is merged into.`
    : `This clone lacks ${wanted}, so a committed break cannot be seen. ${fetch} If changes are published on another branch, set \`trunk\` to its name.`;
  if (isCi()) throw new InputError(`${message} ${SKIP_REMEDY}`);
  warn(message);
}

/** The merge bases with the target of the pull request. Empty if the target is the trunk. */
async function findTarget(
  repository: Repository,
  head: string,
  target: PullRequestTarget,
  trunk: readonly MergeBase[],
  warn: Warn,
): Promise<MergeBase[]> {
  const branches = await targetBranches(repository, target);
  const isOnTarget = (base: MergeBase): boolean =>
    branches.every(({ commit }) => base.branches.some((branch) => branch.commit === commit));
  if (branches.length > 0 && trunk.length > 0 && trunk.every(isOnTarget)) return [];
  const bases = await mergeBasesWith(repository, head, branches);
  if (bases.length === 0 && (await repository.remotes()).length > 0)
    await reportMissing(repository, `${target.branch}, the target of the pull request`, branches, warn);
  return bases;
}

/** The merge bases with the refs that `--base` names. */
async function findGivenTarget(repository: Repository, head: string, refs: readonly string[]): Promise<MergeBase[]> {
  const branches = refs.map(async (name) => ({ name, commit: await repository.commit(name, '--base') }));
  const bases = await mergeBasesWith(repository, head, await Promise.all(branches));
  if (bases.length > 0) return bases;
  throw new InputError(
    `--base: this branch shares no history with ${listWords(refs)}. ${await repository.fetchRemedy()}`,
  );
}

/** `named` is the option `trunk`. `targets` stand in for the target of a pull request, which only CI knows. */
export async function findBranchPoints(
  { repository, id: head }: GitTree,
  named: readonly string[],
  targets: readonly string[],
  warn: Warn,
): Promise<BranchPoints> {
  const pullRequest = pullRequestTarget();
  const branches = named.length > 0 ? await namedTrunks(repository, named) : await usualTrunks(repository, pullRequest);
  const trunk = await mergeBasesWith(repository, head, branches);
  const isExpected = async (): Promise<boolean> =>
    named.length + branches.length > 0 ||
    (await repository.state()).isShallow ||
    (await repository.remotes()).length > 0;
  if (trunk.length === 0 && (await isExpected())) {
    const wanted = named.length > 0 ? `the trunk ${listWords(named, 'or')}` : 'a trunk such as origin/main';
    await reportMissing(repository, wanted, branches, warn);
  }
  const target =
    targets.length > 0
      ? await findGivenTarget(repository, head, targets)
      : pullRequest && (await findTarget(repository, head, pullRequest, trunk, warn));
  const [ofTrunk = [], ofTarget = []] = [trunk, target].map((bases) => bases?.map(({ commit }) => commit));
  const idsOf = (commits: readonly GitTree[]): string => String(commits.map(({ id }) => id).sort());
  return { trunk: ofTrunk, target: idsOf(ofTarget) === idsOf(ofTrunk) ? [] : ofTarget };
}

/**
 * In the job of a pull request: the values for `--base` that lead to these merge bases in the author's clone. That may
 * know other trunks, or lack the target's newest commit, but it has the commit where the pull request branched off.
 */
export async function basesForAuthor(mergeBases: readonly GitTree[]): Promise<string[]> {
  const repository = mergeBases[0]?.repository;
  if (!repository || !pullRequestTarget()) return [];
  const ids = mergeBases.map(({ id }) => id);
  const head = await repository.findCommit(pullRequestHead() ?? 'HEAD');
  const forks = head ? await repository.findMergeBases(head, ids) : [];
  return (forks.length > 0 ? forks : ids).map((id) => id.slice(0, 12));
}
