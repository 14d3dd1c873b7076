import { gitHubEvent } from '../../sources/git/ci-environment';
import { InputError } from '../../support/errors';

/** How to reach the comments of one pull or merge request through the API of GitHub or GitLab. */
export interface CommentApi {
  readonly name: 'GitHub' | 'GitLab';
  readonly maxBytes: number;
  readonly headers: Record<string, string>;
  /** The URL that lists and creates comments. */
  readonly comments: string;
  readonly comment: (id: string) => string;
  readonly updateMethod: 'PATCH' | 'PUT';
  /** The URL that tells which user the token belongs to. */
  readonly user: string;
  readonly permission: string;
}

/** A secret that was pasted or piped in often ends in a line break. */
function tokenIn(name: string): string | undefined {
  const token = process.env[name]?.trim();
  if (token && /[^!-~]/.test(token)) throw new InputError(`${name} holds characters that no token has. Set it again.`);
  return token || undefined;
}

function gitHub(): CommentApi {
  const { GITHUB_API_URL, GITHUB_REPOSITORY, GITHUB_REF = '' } = process.env;
  const number =
    gitHubEvent('pull_request.number') ?? gitHubEvent('number') ?? /^refs\/pull\/(\d+)\//.exec(GITHUB_REF)?.[1];
  const repository = GITHUB_REPOSITORY ?? gitHubEvent('repository.full_name');
  if (!/^\d+$/.test(number ?? '') || !repository) throw new InputError('This job runs for no pull request.');
  const token = tokenIn('GITHUB_TOKEN') ?? tokenIn('GH_TOKEN');
  if (!token)
    throw new InputError('GITHUB_TOKEN is not set. Give the step `env: { GITHUB_TOKEN: ${{ github.token }} }`.');
  const api = (GITHUB_API_URL || 'https://api.github.com').replace(/\/$/, '');
  return {
    name: 'GitHub',
    maxBytes: 65_536,
    headers: {
      authorization: `Bearer ${token}`,
      accept: 'application/vnd.github+json',
      'x-github-api-version': '2022-11-28',
    },
    comments: `${api}/repos/${repository}/issues/${number}/comments`,
    comment: (id) => `${api}/repos/${repository}/issues/comments/${id}`,
    updateMethod: 'PATCH',
    user: `${api}/user`,
    permission: 'The job needs `permissions: { pull-requests: write }`, which a pull request from a fork does not get.',
  };
}

function gitLab(): CommentApi {
  const { CI_API_V4_URL, CI_MERGE_REQUEST_PROJECT_ID, CI_PROJECT_ID, CI_MERGE_REQUEST_IID: number } = process.env;
  const project = CI_MERGE_REQUEST_PROJECT_ID ?? CI_PROJECT_ID;
  if (!number || !project || !CI_API_V4_URL) throw new InputError('This job runs in no merge request pipeline.');
  const permission = 'Set GITLAB_TOKEN to an access token with the scope `api`; CI_JOB_TOKEN cannot write notes.';
  const token = tokenIn('GITLAB_TOKEN');
  if (!token) throw new InputError(`GITLAB_TOKEN is not set. ${permission}`);
  const api = CI_API_V4_URL.replace(/\/$/, '');
  const comments = `${api}/projects/${encodeURIComponent(project)}/merge_requests/${encodeURIComponent(number)}/notes`;
  return {
    name: 'GitLab',
    maxBytes: 1_000_000,
    headers: { 'private-token': token },
    comments,
    comment: (id) => `${comments}/${id}`,
    updateMethod: 'PUT',
    user: `${api}/user`,
    permission,
  };
}

/** The API of the service that this CI job runs on. Throws if there is no pull request or no token. */
export function findCommentApi(): CommentApi {
  const isSet = (...names: string[]): boolean => names.some((name) => process.env[name]);
  if (isSet('GITLAB_CI', 'CI_MERGE_REQUEST_IID')) return gitLab();
  if (isSet('GITHUB_ACTIONS', 'GITHUB_REPOSITORY', 'GITHUB_EVENT_PATH')) return gitHub();
  throw new InputError('This is no job of GitHub Actions or GitLab CI.');
}
