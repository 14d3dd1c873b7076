import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, afterEach, describe, expect, test, vi } from 'vitest';
import { generateIn } from '../helpers/generate';
import { createProject, run, SNAPSHOT, STACK_TRACE } from '../helpers/project';
import { entriesOf, query } from '../helpers/text';

type Project = ReturnType<typeof createProject>;
type Variables = Record<string, string>;

const BREAK = 'Query.doomed';
const PUBLISHED = ['kept', 'doomed', 'one', 'two', 'three'];
const BROKEN = PUBLISHED.filter((field) => field !== 'doomed');

const store = mkdtempSync(join(tmpdir(), 'changelog-history-'));
let building: Promise<void> | undefined;

afterAll(() => rmSync(store, { recursive: true }));
afterEach(() => void vi.unstubAllEnvs());

/**
 * The branches e0 to e3 have that many entries. `feature` leaves e3 and commits a break with its entry and snapshot, so
 * that a comparison with `HEAD` would pass it. `stacked` adds a field to e3, which `undo` removes again.
 */
async function buildHistory(): Promise<void> {
  const project = createProject();
  const record = async (branch: string, fields: string[], isPublished = true): Promise<void> => {
    project.schema(...fields);
    project.configure('preset', { failOn: 'never' });
    expect(await generateIn(project)).toMatchObject({ code: 0 });
    project.configure('preset');
    project.commit(branch);
    project.git('branch', branch);
    if (isPublished) project.publish();
  };
  vi.stubEnv('CI', '');
  project.schema(...PUBLISHED.slice(0, 2));
  project.init();
  project.git('branch', 'bare');
  for (const count of [0, 1, 2, 3]) await record(`e${count}`, PUBLISHED.slice(0, 2 + count));
  await record('feature', BROKEN, false);
  project.git('reset', '-q', '--hard', 'e3');
  await record('stacked', [...PUBLISHED, 'brief'], false);
  await record('undo', PUBLISHED, false);
  cpSync(project.path('.git'), store, { recursive: true });
}

/** A server with these branches, by their names in the history. The first is its default. */
function server(branches: Variables): string {
  const { dir, git } = createProject({}, { isLinked: false });
  git('init', '-q', '--bare', '-b', Object.keys(branches)[0]);
  git('fetch', '-q', store, ...Object.entries(branches).map(([name, from]) => `${from}:refs/heads/${name}`));
  return `file://${dir}`;
}

function clone(url: string, ...flags: string[]): Project {
  const project = createProject({}, { isLinked: false });
  project.git('clone', '-q', ...flags, url, '.');
  cpSync(createProject().path('node_modules'), project.path('node_modules'), { recursive: true });
  return project;
}

/** As CI systems do it: no clone, and so no `origin/HEAD`. */
function fetched(url: string, branches: string, head: string, ...flags: string[]): Project {
  const project = createProject();
  project.git('init', '-q');
  project.git('remote', 'add', 'origin', url);
  project.git('fetch', '-q', ...flags, 'origin', `+refs/heads/${branches}:refs/remotes/origin/${branches}`);
  project.git('checkout', '-q', '--detach', `origin/${head}`);
  return project;
}

const idOf = (branch: string): string => createProject().git('--git-dir', store, 'rev-parse', branch);

function gitHub(name: string, event: object, more: Variables = {}): Variables {
  const file = createProject({ 'event.json': event }).path('event.json');
  return { CI: 'true', GITHUB_ACTIONS: 'true', GITHUB_EVENT_NAME: name, GITHUB_EVENT_PATH: file, ...more };
}

const pullRequest = (target: string, base = 'e3', trunk = target): Variables =>
  gitHub(
    'pull_request',
    { pull_request: { base: { sha: idOf(base) } }, repository: { default_branch: trunk } },
    { GITHUB_BASE_REF: target },
  );
const mergeGroup = (): Variables =>
  gitHub('merge_group', { merge_group: { base_ref: 'refs/heads/live', base_sha: idOf('e3') } });
const push = (trunk: string): Variables => gitHub('push', { repository: { default_branch: trunk } });
const mergeRequest = (target: string): Variables => ({
  GITLAB_CI: 'true',
  CI_DEFAULT_BRANCH: target,
  CI_MERGE_REQUEST_TARGET_BRANCH_NAME: target,
  CI_MERGE_REQUEST_TARGET_BRANCH_SHA: '',
  CI_MERGE_REQUEST_DIFF_BASE_SHA: idOf('e3'),
});

const usual = (trunk = 'main'): string => server({ [trunk]: 'e3', feature: 'feature' });
const gitFlow = (): string => server({ main: 'e1', develop: 'e3', feature: 'feature' });
const releases = (): string => server({ main: 'e0', 'release/1': 'e1', 'release/2': 'e3', feature: 'feature' });

function withMergeCommit(project: Project): Project {
  project.git('checkout', '-q', '--detach', 'origin/main');
  project.git('merge', '-q', '--no-ff', 'origin/feature');
  return project;
}

function withUpstream(project: Project): Project {
  project.git('remote', 'add', '-f', 'upstream', server({ main: 'e3' }));
  return project;
}

interface Checkout {
  readonly make: () => Project;
  readonly env?: () => Variables;
  readonly options?: object;
  /** What a run says before its remedy is followed. */
  readonly first?: 'error' | 'warning';
}

const inCi = (): Variables => ({ CI: 'true' });
const PLUGIN = { baseline: 'git:origin/main...HEAD:schema.graphql' };

const CHECKOUTS: Record<string, Checkout> = {
  'a full clone': { make: () => clone(usual(), '-b', 'feature') },
  master: { make: () => fetched(usual('master'), '*', 'feature'), env: inCi },
  'develop alone': { make: () => fetched(usual('develop'), '*', 'feature') },
  'trunk alone': { make: () => fetched(usual('trunk'), '*', 'feature') },
  'another remote name': { make: () => clone(usual(), '-o', 'company', '-b', 'feature') },
  'a remote with a slash in its name': { make: () => clone(usual(), '-o', 'team/api', '-b', 'feature'), env: inCi },
  'a renamed trunk': { make: () => clone(usual('live'), '-b', 'feature') },
  'a renamed trunk beside the stale one': {
    make: () => clone(server({ live: 'e3', master: 'e0', feature: 'feature' }), '-b', 'feature'),
  },
  'a renamed trunk whose origin/HEAD leads nowhere': {
    make() {
      const project = clone(usual(), '-b', 'feature');
      project.git('symbolic-ref', 'refs/remotes/origin/HEAD', 'refs/remotes/origin/master');
      return project;
    },
  },
  'a fork whose main is stale': {
    make: () => withUpstream(clone(server({ main: 'e0', feature: 'feature' }), '-b', 'feature')),
  },
  'git-flow with develop as the default': {
    make: () => clone(server({ develop: 'e3', main: 'e1', feature: 'feature' }), '-b', 'feature'),
  },
  'git-flow with `trunk`': { make: () => clone(gitFlow(), '-b', 'feature'), options: { trunk: 'develop' } },
  'git-flow with `trunk` as a list': {
    make: () => clone(gitFlow(), '-b', 'feature'),
    options: { trunk: ['main', 'origin/develop'] },
  },
  'a release branch with `*`': {
    make: () => clone(releases(), '-b', 'feature'),
    options: { trunk: ['main', 'release/*'] },
  },
  'no remote, with `trunk`': {
    make() {
      const project = clone(usual(), '-b', 'feature');
      project.git('branch', 'main', 'origin/main');
      project.git('remote', 'remove', 'origin');
      return project;
    },
    options: { trunk: 'main' },
  },
  'GitHub pull_request': {
    make: () => withMergeCommit(fetched(usual(), '*', 'feature')),
    env: () => pullRequest('main'),
  },
  'GitHub pull_request, shallow': {
    make: () => fetched(usual(), 'feature', 'feature', '--depth=1'),
    env: () => pullRequest('main'),
    first: 'error',
  },
  'GitHub pull_request with only the base commit': {
    make: () => fetched(usual('live'), 'feature', 'feature', '--depth=2'),
    env: () => pullRequest('live'),
  },
  'GitHub pull_request in git-flow': {
    make: () => fetched(gitFlow(), '*', 'feature'),
    env: () => pullRequest('develop'),
  },
  'GitHub merge_group': { make: () => fetched(usual('live'), '*', 'feature'), env: mergeGroup },
  'GitHub merge_group, shallow': {
    make: () => fetched(usual('live'), 'feature', 'feature', '--depth=1'),
    env: mergeGroup,
    first: 'error',
  },
  'GitHub push': { make: () => fetched(usual('live'), '*', 'feature'), env: () => push('live') },
  'GitHub push, shallow': {
    make: () => fetched(usual('live'), 'feature', 'feature', '--depth=1'),
    env: () => push('live'),
    first: 'error',
  },
  'GitLab merge request': {
    make: () => fetched(usual('live'), 'feature', 'feature', '--depth=20'),
    env: () => mergeRequest('live'),
  },
  'GitLab merge request, too shallow': {
    make: () => fetched(usual(), 'feature', 'feature', '--depth=1'),
    env: () => mergeRequest('main'),
    first: 'error',
  },
  'GitLab branch pipeline': {
    make: () => fetched(usual('live'), 'feature', 'feature'),
    env: () => ({ GITLAB_CI: 'true', CI_DEFAULT_BRANCH: 'live' }),
    first: 'error',
  },
  'one branch only, in CI': {
    make: () => clone(usual(), '--single-branch', '-b', 'feature'),
    env: inCi,
    first: 'error',
  },
  'one branch only, on a laptop': { make: () => clone(usual(), '--single-branch', '-b', 'feature'), first: 'warning' },
  'one branch only, with `trunk`': {
    make: () => clone(gitFlow(), '--single-branch', '-b', 'feature'),
    env: inCi,
    options: { trunk: 'develop' },
    first: 'error',
  },
  shallow: { make: () => clone(usual(), '--depth=1', '-b', 'feature'), first: 'error' },
  'shallow, from another remote name': {
    make: () => clone(usual(), '--depth=1', '-o', 'company', '-b', 'feature'),
    first: 'error',
  },
  'shallow, with every branch': {
    make: () => clone(usual(), '--depth=1', '--no-single-branch', '-b', 'feature'),
    first: 'error',
  },
  'the plugin in a full clone': { make: () => clone(usual(), '-b', 'feature'), options: PLUGIN },
  'the plugin, shallow': { make: () => clone(usual(), '--depth=1', '-b', 'feature'), options: PLUGIN, first: 'error' },
  'the plugin with one branch only': {
    make: () => clone(usual(), '--single-branch', '-b', 'feature'),
    options: PLUGIN,
    first: 'error',
  },
};

async function prepare({ make, env }: Checkout): Promise<Project> {
  await (building ??= buildHistory());
  for (const [name, value] of Object.entries({ CI: '', ...env?.() })) vi.stubEnv(name, value);
  return make();
}

async function followRemedy(project: Project, message: string): Promise<void> {
  const [, command] = /Run `(git [^`]+)`/.exec(message) ?? [];
  expect(command, message).toBeDefined();
  expect(await run('sh', ['-c', command], project.dir)).toMatchObject({ code: 0 });
}

const stopped = (name = BREAK) => ({ code: 1, output: expect.stringContaining(name) });

describe('a committed break', () => {
  test.each(Object.entries(CHECKOUTS))('%s', async (_, checkout) => {
    const project = await prepare(checkout);
    const entry = checkout.options === PLUGIN ? 'plugin' : 'preset';
    const published = entriesOf(project.git('--git-dir', store, 'show', 'e3:CHANGELOG.md'));
    expect(published).toHaveLength(3);
    project.configure(entry, { ...checkout.options });
    const files = project.files();

    if (checkout.first) {
      const { code, output } = await generateIn(project);
      expect(code, output).toBe(checkout.first === 'error' ? 1 : 0);
      expect(output).not.toContain(BREAK);
      if (output.includes('shallow')) expect(output).toContain('GRAPHQL_CHANGELOG=off');
      await followRemedy(project, output);
    }
    expect(await generateIn(project)).toEqual(stopped());
    expect(project.files()).toEqual(files);

    project.schema(...BROKEN, 'later');
    project.configure(entry, { ...checkout.options, failOn: 'never' });
    expect(await generateIn(project)).toMatchObject({ code: 0 });
    expect(entriesOf(project.read())).toEqual([expect.stringMatching(/Query\.doomed[^]*Query\.later/), ...published]);
  });

  test('a pull request into another branch is gated against that branch too', async () => {
    const project = await prepare({
      make: () => fetched(server({ main: 'e3', stacked: 'stacked', undo: 'undo' }), '*', 'undo'),
    });
    expect(await generateIn(project)).toMatchObject({ code: 0 });
    for (const [name, value] of Object.entries(pullRequest('stacked', 'stacked', 'main'))) vi.stubEnv(name, value);
    expect(await generateIn(project)).toEqual(stopped('Query.brief'));
  });

  test('a pull request into a release branch needs no `trunk` to be stopped', async () => {
    const project = await prepare({
      make: () => fetched(releases(), '*', 'feature'),
      env: () => pullRequest('release/2', 'e3', 'main'),
    });
    expect(await generateIn(project)).toEqual(stopped());
  });

  test.each([
    ['from its main', { main: 'feature' }, 'main', {}],
    ['from its main, with `trunk`', { main: 'feature' }, 'main', { trunk: 'main' }],
    ['whose main is from before the tool', { main: 'bare', feature: 'feature' }, 'feature', {}],
  ])('a GitLab merge request that runs in a fork, %s', async (_, branches, head, options) => {
    const project = await prepare({
      make: () => fetched(server(branches), '*', head, '--depth=1'),
      env: () => mergeRequest('main'),
    });
    project.configure('preset', options);
    await followRemedy(project, (await generateIn(project)).output);
    expect(await generateIn(project)).toEqual(stopped());
  });

  test('a trunk that nothing names is an error in CI, until `trunk` is set', async () => {
    const project = await prepare({ make: () => fetched(usual('live'), '*', 'feature'), env: inCi });
    expect(await generateIn(project)).toEqual(stopped('set `trunk`'));
    project.configure('preset', { trunk: 'live' });
    expect(await generateIn(project)).toEqual(stopped());
  });

  test('a project that the branch has moved', async () => {
    const project = await prepare({ make: () => clone(usual(), '-b', 'feature') });
    const published = entriesOf(project.read()).slice(1);
    project.write({ 'services/api/.keep': '' });
    project.git('mv', 'schema.graphql', 'codegen.json', 'CHANGELOG.md', '.graphql-changelog', 'services/api');
    project.commit();
    expect(await project.codegen([], {}, 'services/api')).toMatchObject(stopped());
    expect(await project.cli(['write', '--fail-on', 'never'], {}, 'services/api')).toMatchObject({ code: 0 });
    expect(entriesOf(project.read('services/api/CHANGELOG.md'))).toEqual([
      expect.stringContaining(BREAK),
      ...published,
    ]);
  });

  test('a branch that adopts the tool and breaks the schema at once', async () => {
    const project = await prepare({ make: () => clone(server({ main: 'bare' })) });
    project.git('checkout', '-q', '-b', 'adopt');
    project.schema('kept');
    project.configure('preset');
    expect(await project.codegen()).toMatchObject(stopped());
    expect(await project.cli(['write', '--fail-on', 'never'])).toMatchObject({ code: 0 });
    project.commit();
    expect(await project.cli(['check'])).toMatchObject(stopped());
  });

  test('without a remote the baseline is HEAD, in CI too', async () => {
    const project = await prepare({ make: () => clone(usual()), env: inCi });
    project.git('remote', 'remove', 'origin');
    expect(await generateIn(project)).toEqual({ code: 0, output: '' });
    project.schema(...BROKEN);
    project.commit();
    expect(await generateIn(project)).toEqual(stopped());
  });
});

describe.each([
  ['preset', {}],
  ['plugin', PLUGIN],
])('the %s', (entry, options) => {
  test('names the switch when git is missing, and with it leaves its files alone', async () => {
    const project = await prepare({ make: () => clone(usual(), '-b', 'feature') });
    project.configure(entry, options, { generates: { 'printed.graphql': { plugins: ['./print.cjs'] } } });
    project.write({ 'print.cjs': 'exports.plugin = () => "printed";', 'schema.graphql': query('other') });
    const files = project.files();
    const PATH = project.path('no-programs');

    const failed = await project.codegen([], { PATH });
    expect(failed).toMatchObject(stopped('git is not on the PATH'));
    expect(failed.output).toContain('GRAPHQL_CHANGELOG=off');
    expect(failed.output).not.toMatch(STACK_TRACE);

    const skipped = await project.codegen([], { PATH, GRAPHQL_CHANGELOG: 'off' });
    expect(skipped.code, skipped.output).toBe(0);
    expect(skipped.output.match(/GRAPHQL_CHANGELOG=off/g)).toHaveLength(1);
    expect(project.files()).toEqual({ ...files, 'printed.graphql': 'printed' });
    expect(files).toHaveProperty([SNAPSHOT]);
  });

  test('says in one line what it compared with and what it found', async () => {
    const project = await prepare({ make: () => clone(usual()) });
    project.configure(entry, options);
    project.schema(...PUBLISHED, 'later');
    const { output } = await project.codegen();
    expect(output.match(/^.*Compared with.*$/gm)).toEqual([
      expect.stringMatching(/^CHANGELOG\.md: .*1 addition.* Compared with .*origin\/main/),
    ]);
  });
});
