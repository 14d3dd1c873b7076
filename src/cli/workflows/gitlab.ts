import { chooseCommit, command, fetchTrunk, gatePush, inProject, install, release } from './scripts';
import { DEFAULT_NODE, isAtRoot, jobName, type WorkflowFile, type WorkflowSetup } from './setup';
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

function gate(setup: WorkflowSetup): string {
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
${jobName('schema', setup)}:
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

function releaseOnTag(setup: WorkflowSetup): string {
  const name = jobName('release-schema', setup);
  const releaser = {
    name: 'Schema release',
    email: '"noreply@$CI_SERVER_HOST"',
    // Only this variable has the protocol, the port and a folder that the server may be in.
    pushUrl: '"${CI_SERVER_URL%%://*}://oauth2:$RELEASE_TOKEN@${CI_SERVER_URL#*://}/$CI_PROJECT_PATH.git"',
    entryFile: '/dev/null',
  };
  return `\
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
  inProject(setup, release(setup, releaser)),
)}
`;
}

export function gitLabFiles(setup: WorkflowSetup): WorkflowFile[] {
  const content = [gate(setup), ...(setup.writeOn === 'release' ? [releaseOnTag(setup)] : [])].join('\n');
  if (isAtRoot(setup)) return [{ path: '.gitlab-ci.yml', content }];
  // GitLab reads one file, so that file includes those of all packages.
  return [
    { path: `.gitlab/${jobName('schema', setup)}.yml`, content },
    { path: '.gitlab-ci.yml', content: 'include:\n  - local: .gitlab/schema*.yml\n' },
  ];
}
