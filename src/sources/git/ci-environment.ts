import { readFileSync } from 'node:fs';
import { isRecord } from '../../support/collections';

// Reads what CI systems tell a job through its environment. That can change a verdict, but never a stored file.

const SIGNS_OF_CI = ['CI', 'GITHUB_ACTIONS', 'GITLAB_CI', 'TF_BUILD', 'BUILDKITE', 'JENKINS_URL', 'TEAMCITY_VERSION'];
const TARGET_BRANCHES = [
  'GITHUB_BASE_REF',
  'CI_MERGE_REQUEST_TARGET_BRANCH_NAME',
  'CI_EXTERNAL_PULL_REQUEST_TARGET_BRANCH_NAME',
  'BITBUCKET_PR_DESTINATION_BRANCH',
  'SYSTEM_PULLREQUEST_TARGETBRANCH',
  'BUILDKITE_PULL_REQUEST_BASE_BRANCH',
  'CHANGE_TARGET',
  'ghprbTargetBranch',
  'gitlabTargetBranch',
];

const firstSet = (names: readonly string[]): string | undefined => names.map((name) => process.env[name]).find(Boolean);

export const isCi = (): boolean => SIGNS_OF_CI.some((name) => !/^(|0|false)$/i.test(process.env[name] ?? ''));

/** A value in the event that started a GitHub workflow, by a path such as `pull_request.number`. */
export function gitHubEvent(path: string): string | undefined {
  const file = process.env.GITHUB_EVENT_PATH;
  if (!file) return undefined;
  let value: unknown;
  try {
    value = JSON.parse(readFileSync(file, 'utf8'));
  } catch {
    // A container may get the variable without the file.
    return undefined;
  }
  for (const key of path.split('.')) value = isRecord(value) ? value[key] : undefined;
  return typeof value === 'string' || typeof value === 'number' ? String(value) : undefined;
}

export function defaultBranch(): string | undefined {
  return (
    firstSet(['CI_DEFAULT_BRANCH', 'BUILDKITE_PIPELINE_DEFAULT_BRANCH']) ?? gitHubEvent('repository.default_branch')
  );
}

export interface PullRequestTarget {
  readonly branch: string;
  /** A commit of that branch, for a clone that lacks the branch itself. */
  readonly commit: string | undefined;
  /** The job may run in a fork, whose branch of that name is a different branch. Then only `commit` can be trusted. */
  readonly mayBeInFork: boolean;
}

/** What the pull request of this job is to be merged into. */
export function pullRequestTarget(): PullRequestTarget | undefined {
  const branch = firstSet(TARGET_BRANCHES) ?? gitHubEvent('merge_group.base_ref');
  if (!branch) return undefined;
  const ofGitLab = firstSet(['CI_MERGE_REQUEST_TARGET_BRANCH_SHA', 'CI_MERGE_REQUEST_DIFF_BASE_SHA']);
  const commit =
    ofGitLab ??
    firstSet(['BITBUCKET_PR_DESTINATION_COMMIT']) ??
    gitHubEvent('pull_request.base.sha') ??
    gitHubEvent('merge_group.base_sha');
  return { branch: branch.replace(/^refs\/heads\//, ''), commit, mayBeInFork: ofGitLab !== undefined };
}

/** The last commit of this job's pull request, where the checkout may be its merge with the target. */
export function pullRequestHead(): string | undefined {
  const { GITHUB_REF = '', GITHUB_SHA } = process.env;
  const ref =
    firstSet(['CI_MERGE_REQUEST_SOURCE_BRANCH_SHA']) ??
    gitHubEvent('pull_request.head.sha') ??
    (GITHUB_SHA && /^refs\/pull\/\d+\/merge$/.test(GITHUB_REF) ? `${GITHUB_SHA}^2` : undefined);
  return ref && /^\w/.test(ref) ? ref : undefined;
}
