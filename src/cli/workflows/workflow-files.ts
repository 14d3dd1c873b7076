export interface WorkflowSetup {
  writeOn: 'change' | 'release';
  trunk: string;
  packageManager: 'npm' | 'pnpm' | 'yarn' | 'yarn-berry' | 'bun';
  /** Of the config, from the repository's root, `.` at the root. */
  folder: string;
  /** Of the lockfile, likewise. */
  installFolder: string;
  /** Flags that each command needs, such as `--config`. */
  flags: readonly string[];
}

const GITHUB = `name: Schema
on: [pull_request, merge_group]
jobs:
  schema:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: npm ci
      - run: npx graphql-changelog check --fail-on-stale --format github
`;

/** The files that gate a project on a service, with paths from the repository's root. */
export function workflowFiles(service: 'github' | 'gitlab', setup: WorkflowSetup): { path: string; content: string }[] {
  if (service === 'github') return [{ path: '.github/workflows/schema.yml', content: GITHUB }];
  const content = `schema:
  image: node:22
  variables:
    GIT_DEPTH: 0
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event"
  script:
    - git fetch origin "+refs/heads/${setup.trunk}:refs/remotes/origin/${setup.trunk}"
    - npm ci
    - npx graphql-changelog check --fail-on-stale
`;
  return [{ path: '.gitlab-ci.yml', content }];
}
