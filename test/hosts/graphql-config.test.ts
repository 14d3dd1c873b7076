import { execFileSync } from 'node:child_process';
import { chmodSync, cpSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { loadConfig } from 'graphql-config';
import { expect, test } from 'vitest';
import { product } from '../helpers/built-package';
import { CLI, createProject, run } from '../helpers/project';
import { ROOT } from '../helpers/root';
import { serve, yoga } from '../helpers/server';
import { mentions, query } from '../helpers/text';

const SUBFOLDER = 'packages/web/src';
const ACCOUNTS = 'packages/accounts/schema.graphql';
const BILLING = 'packages/billing/schema.graphql';

async function monorepo() {
  const project = createProject();
  cpSync(`${ROOT}/fixtures/monorepo`, project.dir, { recursive: true });
  project.init();
  project.write({ '.gitignore': 'node_modules\n.turbo\n' });
  project.publish();
  expect((await project.cli(['write'], {}, SUBFOLDER)).code).toBe(0);
  project.commit();
  project.publish();
  project.git('switch', '-c', 'feature');
  return project;
}

test('a break fails only its own project, and only the others are written', async () => {
  const project = await monorepo();
  project.edit(ACCOUNTS, (text) => text.replace('  name: String\n', ''));
  project.write({ [BILLING]: query('balance', 'currency') });
  const before = project.files();

  expect(await project.cli(['check'], {}, SUBFOLDER)).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(
      /^accounts: The schema has 1 breaking change[^]*Breaks: Me \(packages\/web\/src\/me.graphql:1\)/,
    ),
    stdout: `failed   accounts  1 breaking change. Compared with packages/accounts/.graphql-changelog/CHANGELOG.graphql at the merge base with origin/main.
passed   billing   1 addition. Compared with git:origin/main...HEAD:packages/billing/*.graphql. \`write\` would update packages/billing/CHANGELOG.md.
skipped  web       It does not use extensions.changelog.
1 passed, 1 failed, 0 errors.
`,
  });
  expect((await project.cli(['check', '--project', 'billing'], {}, SUBFOLDER)).code).toBe(0);
  expect(project.files()).toEqual(before);

  expect((await project.cli(['write'], {}, SUBFOLDER)).code).toBe(1);
  expect(project.files()).toEqual({
    ...before,
    'packages/billing/CHANGELOG.md': expect.stringContaining('`Query.currency`'),
  });
});

test("an error in one project hides no other's result", async () => {
  const project = await monorepo();
  project.edit('.graphqlrc.yml', (text) => text.replace('output: packages/accounts', 'outptu: packages/accounts'));
  const { code, stdout, stderr } = await project.cli(['check']);
  expect([code, stderr]).toEqual([2, expect.stringMatching(/accounts: error: .*Did you mean "output"/)]);
  expect(stdout).toMatch(/^error +accounts.*\npassed +billing/);
  expect((await project.cli(['check', '-p', 'biling'])).stderr).toContain('Did you mean "billing"?');
});

test("codegen's --project reads extensions.changelog, and writes what `write` writes", async () => {
  const project = await monorepo();
  project.write({ [BILLING]: query('balance', 'currency') });
  expect((await project.codegen(['--project', 'billing'], {}, SUBFOLDER)).code).toBe(0);
  expect(mentions(project.read('packages/billing/CHANGELOG.md'), 'Query.currency')).toBe(1);
  expect((await project.cli(['write'])).stdout).not.toContain('Wrote');
});

test('the extension registers with graphql-config', async () => {
  const config = await loadConfig({ rootDir: `${ROOT}/fixtures/monorepo`, extensions: [product.ChangelogExtension] });
  expect(config.getProject('accounts').extension('changelog').output).toBe('packages/accounts/CHANGELOG.md');
});

function generated(size, optionsOf) {
  const names = Array.from({ length: size }, (_, index) => `p${index}`);
  const entries = names.map((name, index) => [
    name,
    {
      schema: `${name}/*.graphql`,
      extensions: { changelog: { output: `${name}/CHANGELOG.md`, ...optionsOf(name, index) } },
    },
  ]);
  return createProject({
    '.graphqlrc.json': { projects: Object.fromEntries(entries) },
    ...Object.fromEntries(names.map((name) => [`${name}/schema.graphql`, query(name)])),
  });
}

test('the number of git processes does not grow with the projects', async () => {
  const git = execFileSync('sh', ['-c', 'command -v git'], { encoding: 'utf8' }).trim();
  async function gitProcesses(size) {
    const project = generated(size, (name, index) =>
      index % 2 === 0 ? { baseline: `git:origin/main...HEAD:${name}/*.graphql` } : {},
    );
    project.init();
    project.publish();
    await project.cli(['write']);
    project.commit();
    project.publish();
    project.commit();
    project.write({ 'bin/git': `#!/bin/sh\necho "$1" >> "${project.path('calls')}"\nexec "${git}" "$@"\n` });
    chmodSync(project.path('bin/git'), 0o755);
    const { stdout } = await project.cli(['check'], { PATH: `${project.path('bin')}:${process.env.PATH}` });
    expect(stdout).toContain(`${size} passed, 0 failed`);
    return project.read('calls').trim().split('\n').sort();
  }
  expect(await gitProcesses(50)).toEqual(['cat-file', 'ls-files', 'merge-base', 'rev-parse']);
  expect(await gitProcesses(2)).toEqual(['cat-file', 'ls-files', 'merge-base', 'rev-parse']);
});

test('a pointer that several projects share is loaded once', async () => {
  let requests = 0;
  const server = yoga(query('p0'));
  const origin = await serve((request, response) => (requests++, server(request, response)));
  const { stdout } = await generated(10, () => ({ baseline: `${origin}/graphql` })).cli(['check']);
  // One load asks this server twice: for its schema, and whether a directive is deprecated.
  expect([requests, stdout]).toEqual([2, expect.stringContaining('1 passed, 9 failed')]);
});

test('a terminal shows progress', async () => {
  const project = generated(3, () => ({}));
  const onTerminal = `process.stderr.isTTY = true; process.argv.splice(1, 0, 'cli'); require(${JSON.stringify(CLI)})`;
  expect((await run(process.execPath, ['-e', onTerminal, 'check'], project.dir, { TERM: 'xterm' })).stderr).toContain(
    '\r\u001b[K3/3',
  );
  expect((await project.cli(['check'])).stderr).toBe('');
});

test('the Turborepo recipe reruns a cached check when only the baseline has moved', async () => {
  const project = await monorepo();
  mkdirSync(project.path('node_modules/.bin'));
  chmodSync(CLI, 0o755);
  symlinkSync(CLI, project.path('node_modules/.bin/graphql-changelog'));
  const env = {
    PATH: `${ROOT}/node_modules/.bin:${process.env.PATH}`,
    TURBO_TELEMETRY_DISABLED: '1',
    TURBO_NO_UPDATE_NOTIFIER: '1',
    NO_COLOR: '1',
  };
  const check = () => run('sh', ['check-schemas.sh'], project.dir, env);
  expect(await check()).toMatchObject({ code: 0, stdout: expect.stringContaining('0 cached, 2 total') });
  expect(await check()).toMatchObject({ code: 0, stdout: expect.stringContaining('2 cached, 2 total') });

  // main gains a field that this branch then takes out again: the same files as before, and now a break.
  project.write({ [BILLING]: query('balance', 'currency') });
  project.commit();
  project.publish();
  project.write({ [BILLING]: query('balance') });
  project.commit();
  expect(await check()).toMatchObject({
    code: 1,
    output: expect.stringContaining('Field `Query.currency` was removed.'),
  });
});

test('docs/monorepos.md shows the recipe that is tested', () => {
  const docs = readFileSync(`${ROOT}/docs/monorepos.md`, 'utf8');
  for (const file of ['turbo.json', 'check-schemas.sh'])
    expect(docs).toContain(readFileSync(`${ROOT}/fixtures/monorepo/${file}`, 'utf8'));
});

test('extensions.changelog beside projects is refused, unless the projects refer to it', async () => {
  const config = (own: string) => `extensions: { changelog: &shared { failOn: dangerous } }
projects:
  default:
    schema: schema.graphql
    extensions: { ${own} codegen: { generates: { CHANGELOG.md: { preset: graphql-codegen-changelog } } } }`;
  const project = createProject({ 'schema.graphql': query('a'), '.graphqlrc.yml': config('') });
  for (const { code, output } of [await project.cli(['check']), await project.codegen()])
    expect([code > 0, output]).toEqual([true, expect.stringContaining('`extensions.changelog` beside `projects`')]);
  project.write({ '.graphqlrc.yml': config('changelog: *shared,') });
  expect((await project.cli(['check'])).code).toBe(0);
});
