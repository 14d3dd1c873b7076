import { readdirSync, truncateSync, utimesSync } from 'node:fs';
import { expect, test } from 'vitest';
import { createProject, onDay } from '../helpers/project';
import { serve, yoga } from '../helpers/server';
import { query } from '../helpers/text';

const FOLDER = 'node_modules/.cache/graphql-codegen-changelog';
const entries = (project, folder = FOLDER) =>
  project.exists(folder) ? readdirSync(project.path(folder)).map((name) => `${folder}/${name}`) : [];

function withBaseline(baseline = 'git:HEAD:*.graphql', files = {}) {
  const project = createProject({
    // A baseline of plain SDL gets no cache entry.
    'schema.graphql': `#import "./parts/day.gql"\n${query('a', '"Größe." b(x: [ID] = null): Int @deprecated')}`,
    'parts/day.gql': 'scalar Day',
    ...files,
  });
  project.init();
  project.schema('a');
  async function diff(flags = [], env = {}) {
    const { code, stdout, stderr } = await project.cli(
      ['diff', baseline, 'schema.graphql', '-f', 'json', '--verbose', ...flags],
      env,
    );
    return { code, stdout, stderr, said: /^cache (.*)/m.exec(stderr)?.[1].replace(/ for .* \(key \w{32}\)/, '') };
  }
  return { project, diff };
}

test('the output is the same with a miss, a hit, a damaged entry and no cache', async () => {
  const { project, diff } = withBaseline();
  const runs = [await diff(['--no-cache'])];
  expect(entries(project)).toEqual([]);
  runs.push(await diff(), await diff(), await diff(['--refresh']), await diff(['--namespace', 'other']));
  for (const entry of entries(project)) project.edit(entry, (text) => text.replaceAll('"Query"', '"Quer"'));
  runs.push(await diff(), await diff());
  expect(runs.map(({ said }) => said)).toEqual([
    'is off',
    'miss: no entry',
    'hit: on disk, with the same content',
    'miss: `refresh` is set',
    'miss: no entry',
    'miss: the entry is damaged',
    'hit: on disk, with the same content',
  ]);
  expect(new Set(runs.map(({ code, stdout }) => code + stdout)).size).toBe(1);
  expect(runs[2].stderr).toMatch(/load <before>: \d+ ms\ncompare: \d+ ms/);
});

test('a moved ref, or a change in an imported file, is a miss', async () => {
  const { project, diff } = withBaseline('git:HEAD:old/root.graphql', {
    'old/root.graphql': '#import "./more.graphql"\ntype Query { a: T }',
    'old/more.graphql': 'type T { x: Int }',
  });
  await diff();
  project.write({ 'old/more.graphql': 'type T { y: Int }' });
  project.commit();
  expect(await diff()).toMatchObject({ said: 'miss: no entry', stdout: expect.stringContaining('T.y') });
});

test('a remote baseline is reused only within its ttl, and its token is not stored', async () => {
  let requests = 0;
  const server = yoga(query('a', 'b'));
  const origin = await serve((request, response) => (requests++, server(request, response)));
  const { project, diff } = withBaseline(`${origin}/graphql?key=t0ken-in-url`);
  const requestsOf = async (flags, env = {}) => {
    requests = 0;
    expect((await diff(['-H', 'Authorization: t0ken-in-header', ...flags], env)).code).toBe(1);
    return requests;
  };
  const ttl = ['--ttl', '3600'];
  // One load asks this server twice: for its schema, and whether a directive is deprecated.
  expect([await requestsOf([]), await requestsOf(ttl), await requestsOf(ttl), await requestsOf([])]).toEqual([
    2, 2, 0, 2,
  ]);
  expect([await requestsOf([...ttl, '-H', 'X-Tenant: other']), await requestsOf(ttl, onDay('2099-01-01'))]).toEqual([
    2, 2,
  ]);
  expect(
    entries(project)
      .map((entry) => entry + project.read(entry))
      .join(),
  ).not.toContain('t0ken');
});

test('runs in parallel all get the right answer', async () => {
  const { project, diff } = withBaseline();
  const runs = await Promise.all(Array.from({ length: 6 }, () => diff()));
  expect([new Set(runs.map(({ code, stdout }) => code + stdout)).size, runs[0].code, entries(project).length]).toEqual([
    1, 1, 1,
  ]);
});

test("the folder is kept small, and the user's own files in it stay", async () => {
  const old = `cache/${'0'.repeat(32)}.baseline`;
  const { project, diff } = withBaseline(undefined, { 'cache/mine.txt': 'Mine.' });
  project.write({ [old]: '' });
  truncateSync(project.path(old), 2 ** 28);
  utimesSync(project.path(old), 1, 1);
  await diff(['--cache-dir', 'cache']);
  expect([project.exists(old), project.exists('cache/mine.txt'), entries(project, 'cache').length]).toEqual([
    false,
    true,
    2,
  ]);
});

test('a cache that cannot be written fails no run', async () => {
  expect(await withBaseline().diff(['--cache-dir', 'schema.graphql/x'])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('was not stored'),
  });
});

test('under --watch the baseline stays in memory', async () => {
  const { project } = withBaseline();
  project.configure('plugin', { baseline: 'git:HEAD:schema.graphql', failOn: 'never' });
  const watcher = project.watch(['--verbose']);
  const saveAndRead = () => (project.schema('a', 'c'), watcher.output);
  await expect.poll(saveAndRead, { timeout: 60_000, interval: 1000 }).toMatch(/cache miss[^]*cache hit .*: in memory/);
});
