import { checkOutTrunk, propose, record, REQUEST_TITLE } from './follow';
import { CANDIDATE, chooseCommit, command, gatePush, inProject, install, release, word } from './scripts';
import { type CiService, DEFAULT_NODE, type FollowedApi, isAtRoot, type WorkflowSetup } from './setup';
import { block, scalar } from './yaml-text';

const run = (script: string): string => `run: ${/^[a-z][\w ./-]*$/.test(script) ? script : block(script, 10)}`;

const checkout = ({ node }: WorkflowSetup): string => `\
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - uses: actions/setup-node@v4
        with:
          ${node ? `node-version-file: ${scalar(node.file, 12)}` : `node-version: ${DEFAULT_NODE}`}`;

const ENTRY_FILE = '"$RUNNER_TEMP/entry.md"';

const BOT = {
  name: 'github-actions[bot]',
  email: "'github-actions[bot]@users.noreply.github.com'",
  pushUrl: 'origin',
  entryFile: ENTRY_FILE,
};

function gate(setup: WorkflowSetup, name: string): string {
  // A pull request has one comment of ours, which the jobs of two packages would take from each other.
  const comments = isAtRoot(setup);
  const flags = ['--fail-on-stale', '--format github', ...(comments ? ['${GITHUB_BASE_REF:+--comment}'] : [])];
  return `\
# Make this job a required check. Also require branches to be up to date, or use a merge queue:
# two pull requests can each pass, and break together.
on:
  pull_request:
  merge_group:
  push:
    branches:
      - ${scalar(setup.trunk.replace(/[+!]/g, '\\$&'), 8)}
permissions:
  contents: read${comments ? '\n  pull-requests: write' : ''}
jobs:
  ${name}:
    runs-on: ubuntu-latest
    steps:
${checkout(setup)}
      - ${run(install(setup))}
      - name: Gate the pull request
        if: github.event_name != 'push'
        ${run(inProject(setup, command(setup, 'check', ...flags)))}${
          comments ? '\n        env:\n          GITHUB_TOKEN: ${{ github.token }}' : ''
        }
      - name: Gate the push
        if: github.event_name == 'push'
        ${run(inProject(setup, gatePush(setup, 'BEFORE', '--format github')))}
        env:
          BEFORE: \${{ github.event.before }}
`;
}

/** `name` marks our part of the page, so that a second run adds nothing and another package adds its own. */
const releasePage = (name: string): string => `\
entry=${ENTRY_FILE} page="$RUNNER_TEMP/page.md" marker='<!-- graphql-changelog ${name} -->'
# A page that exists keeps its text, and gets the entry below it.
if gh release view "$TAG" --json body --jq .body > "$page"; then
  if [ ! -s "$entry" ] || grep -qF "$marker" "$page"; then exit 0; fi
  save=(edit "$TAG")
else
  save=(create "$TAG" --verify-tag)
  case $TAG in ${CANDIDATE}) save+=(--prerelease) ;; esac
fi
# A page holds 125,000 characters.
room=$((124800 - $(wc -c < "$page")))
if [ "$room" -le 0 ]; then exit 0; fi
{
  printf '\\n%s\\n\\n' "$marker"
  if [ "$(wc -c < "$entry")" -le "$room" ]; then
    cat "$entry"
  else
    printf 'This page has room only for the start of the entry. The changelog has all of it.\\n\\n'
    head -c "$room" "$entry" | sed '$d'
  fi
} >> "$page"
gh release "\${save[@]}" --notes-file "$page"`;

const releaseOnTag = (setup: WorkflowSetup, name: string): string => `\
# This job pushes a commit to the trunk. A push with GITHUB_TOKEN starts no workflow and no Pages build.
# If you need those, or the trunk is protected, give actions/checkout a \`token\` that may push to it.
on:
  push:
    # To release on each push, put \`branches\` with the trunk's name in place of \`tags\`.
    tags:
      - v[0-9]*
permissions:
  contents: write
concurrency: ${name}
jobs:
  ${name}:
    runs-on: ubuntu-latest
    env:
      TAG: \${{ github.ref_type == 'tag' && github.ref_name || '' }}
    steps:
${checkout(setup)}
      - name: Choose the commit
        ${run(chooseCommit(setup))}
      - ${run(install(setup))}
      - name: Write and push the release
        shell: bash
        ${run(inProject(setup, release(setup, BOT)))}
      - name: Put the entry on the release page
        if: github.ref_type == 'tag'
        ${run(releasePage(name))}
        env:
          GH_TOKEN: \${{ github.token }}
`;

function follow(setup: WorkflowSetup, name: string, api: FollowedApi): string {
  const requests = {
    ...BOT,
    // A body holds 65,536 characters.
    longestEntry: 65_000,
    // A fork may have a branch of the same name.
    find: `gh pr list --head "$branch" --json number,isCrossRepository --jq 'map(select(.isCrossRepository | not))[0].number // empty'`,
    open: `gh pr create --head "$branch" --base ${word(setup.trunk)} --title ${REQUEST_TITLE} --body-file "$body"`,
    update: 'gh pr edit "$request" --body-file "$body"',
    close: 'gh pr close "$request"',
  };
  const secrets = api.secrets.map((secret) => `\n          ${secret}: \${{ secrets.${secret} }}`).join('');
  return `\
# Turn on "Allow GitHub Actions to create and approve pull requests" under Settings, Actions, General.
# A pull request from GITHUB_TOKEN starts no checks. To start them, close and reopen it, or put a token
# of your own in GH_TOKEN below and give it to actions/checkout as \`token\`.
on:
  schedule:
    - cron: 23 5 * * *
  workflow_dispatch:
permissions:
  contents: write
  pull-requests: write
concurrency: ${name}
jobs:
  ${name}:
    runs-on: ubuntu-latest
    steps:
${checkout(setup)}
      - ${run(checkOutTrunk(setup))}
      - ${run(install(setup))}
      # If the API needs a token, store it as a secret, and name it under this step's \`env\`.
      - name: Record what the API has changed
        ${run(inProject(setup, record(setup, api, ENTRY_FILE)))}${secrets && `\n        env:${secrets}`}
      - name: Open, update or close the pull request
        shell: bash
        ${run(propose(setup, api, requests))}
        env:
          GH_TOKEN: \${{ github.token }}
`;
}

export const GITHUB: CiService = {
  gate,
  release: releaseOnTag,
  follow,
  files: (jobs) =>
    jobs.map(({ name, yaml }) => ({ path: `.github/workflows/${name}.yml`, content: `name: ${name}\n${yaml}` })),
  ifFileExists: 'Save this beside it under another name',
  stepsToFollow: [
    'Turn on "Allow GitHub Actions to create and approve pull requests" under Settings, Actions, General.',
  ],
  secretsNoun: 'secrets',
};
