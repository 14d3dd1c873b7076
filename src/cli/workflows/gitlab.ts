import { checkOutTrunk, propose, record, REQUEST_TITLE } from './follow';
import { chooseCommit, command, fetchTrunk, gatePush, inProject, install, release, word } from './scripts';
import { type CiService, DEFAULT_NODE, type FollowedApi, isAtRoot, jobName, type WorkflowSetup } from './setup';
import { block } from './yaml-text';

// The jobs set nothing globally, so they can be pasted into a pipeline that exists.

const script = (...parts: string[]): string =>
  `  script:\n${parts.map((part) => `    - ${block(part, 6)}`).join('\n')}`;

const image = ({ node }: WorkflowSetup): string => `\
  image: node:${node?.version ?? DEFAULT_NODE}
  variables:
    GIT_DEPTH: 0`;

/** A rule's strings have no escapes, so an unusual name is matched by its code points. */
function isOnTrunk({ trunk }: WorkflowSetup): string {
  if (/^[\w./-]+$/.test(trunk)) return `$CI_COMMIT_BRANCH == "${trunk}"`;
  return `$CI_COMMIT_BRANCH =~ /^${trunk.replace(/\W/gu, (sign) => `\\x{${sign.codePointAt(0)?.toString(16) ?? ''}}`)}$/`;
}

function gate(setup: WorkflowSetup, name: string): string {
  // A merge request has one comment of ours, which the jobs of two packages would take from each other.
  const comment = isAtRoot(setup) ? ['${GITLAB_TOKEN:+--comment}'] : [];
  const report = '--format gitlab > "$CI_PROJECT_DIR/code-quality.json"';
  const check = `\
if [ -n "$CI_MERGE_REQUEST_IID" ]; then
  ${command(setup, 'check', '--fail-on-stale', ...comment, report)}
  exit 0
fi
# GitLab compares the report of a merge request with this one.
${command(setup, 'check', report)}`;
  return `\
# Turn on "Pipelines must succeed". Also use merge trains, or a merge method that requires branches to be up to date:
# two merge requests can each pass, and break together.
${name}:
${image(setup)}
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event"
    - if: ${isOnTrunk(setup)}
${script(fetchTrunk(setup), install(setup), inProject(setup, check), gatePush(setup, 'CI_COMMIT_BEFORE_SHA'))}
  artifacts:
    when: always
    reports:
      codequality: code-quality.json
`;
}

const BOT = {
  name: 'Schema release',
  email: '"noreply@$CI_SERVER_HOST"',
  // Only `CI_SERVER_URL` has the protocol, the port and a folder that the server may be in.
  pushUrl: '"${CI_SERVER_URL%%://*}://oauth2:$RELEASE_TOKEN@${CI_SERVER_URL#*://}/$CI_PROJECT_PATH.git"',
  entryFile: '/dev/null',
};

const releaseOnTag = (setup: WorkflowSetup, name: string): string => `\
# This job pushes a commit to the trunk. It needs the masked variable RELEASE_TOKEN: an access token with
# write_repository that may push there. If the variable is protected, protect the tags too.
${name}:
${image(setup)}
  resource_group: ${name}
  rules:
    # To release on each push, use this rule instead: ${isOnTrunk(setup)}
    - if: $CI_COMMIT_TAG =~ /^v[0-9]/
${script(
  `TAG=$CI_COMMIT_TAG\n${fetchTrunk(setup)}\n${chooseCommit(setup)}`,
  install(setup),
  inProject(setup, release(setup, BOT)),
)}
`;

function follow(setup: WorkflowSetup, name: string, api: FollowedApi): string {
  const description = '--data-urlencode "description@$body"';
  const requests = {
    ...BOT,
    entryFile: '"$escaped"',
    // A description holds 1,048,576 characters.
    longestEntry: 1_000_000,
    find: 'requests GET "?state=opened&source_branch=$branch" | own_request',
    open: `requests POST '' -o /dev/null -d "source_branch=$branch" -d remove_source_branch=true ${description} \\
    --data-urlencode ${word(`target_branch=${setup.trunk}`)} --data-urlencode title=${REQUEST_TITLE}`,
    update: `requests PUT "/$request" -o /dev/null ${description}`,
    close: 'requests PUT "/$request" -o /dev/null -d state_event=close',
  };
  const helpers = `\
requests() {
  curl --fail --silent --show-error -H "PRIVATE-TOKEN: $RELEASE_TOKEN" -X "$1" \\
    "$CI_API_V4_URL/projects/$CI_PROJECT_ID/merge_requests$2" "\${@:3}"
}
# A fork may have a branch of the same name.
own_request() { node -p 'JSON.parse(fs.readFileSync(0)).find((each) => each.source_project_id === each.project_id)?.iid.toString() ?? ""'; }
# A line that starts with a slash would run as a quick action, such as /merge.
sed 's|^\\([[:space:]]*\\)/|\\1\\\\/|' "$printed" > "$escaped"`;
  return `\
# Add a daily pipeline schedule under Build, Pipeline schedules. "New pipeline" starts this job by hand.
# It needs the masked variable RELEASE_TOKEN: an access token with the role Developer, and the scopes api and
# write_repository. If the API needs a token, store that as a masked variable too.
${name}:
${image(setup)}
  resource_group: ${name}
  # A job of an earlier stage that fails on the changed API must not hold this one back.
  needs: []
  rules:
    - if: ${isOnTrunk(setup)} && $CI_PIPELINE_SOURCE =~ /^(schedule|web)$/
${script(
  `: "\${RELEASE_TOKEN:?is not set}"\n${fetchTrunk(setup)}\n${checkOutTrunk(setup)}`,
  install(setup),
  inProject(setup, 'printed=$(mktemp) escaped=$(mktemp)', record(setup, api, '"$printed"')),
  helpers,
  propose(setup, api, requests),
)}
`;
}

export const GITLAB: CiService = {
  gate,
  release: releaseOnTag,
  follow,
  files(jobs, setup) {
    const content = jobs.map(({ yaml }) => yaml).join('\n');
    if (isAtRoot(setup)) return [{ path: '.gitlab-ci.yml', content }];
    // GitLab reads one file, so that file includes those of all packages.
    return [
      { path: `.gitlab/${jobName('schema', setup)}.yml`, content },
      { path: '.gitlab-ci.yml', content: 'include:\n  - local: .gitlab/schema*.yml\n' },
    ];
  },
  ifFileExists: 'Add this to it',
  stepsToFollow: [
    'Add a daily schedule under Build, Pipeline schedules.',
    'Store an access token with the scopes api and write_repository as the masked variable RELEASE_TOKEN.',
  ],
  secretsNoun: 'variables',
};
