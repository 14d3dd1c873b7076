import { expect, test } from 'vitest';
import { generateIn } from '../helpers/generate';
import { createProject } from '../helpers/project';
import { entriesOf, headings, mentions, query } from '../helpers/text';

const days = (changelog) => headings(changelog).map((heading) => /\d{4}-\d\d-\d\d/.exec(heading)[0]);

function repository() {
  const project = createProject();
  const { git } = project;
  const commit = (day, files) => (project.write(files), project.commit('Change', day));
  git('init', '-q', '-b', 'main');
  const stable = Array.from({ length: 20 }, (_, index) => `stable${index}`);
  const schema = (...fields) => query(...stable, ...fields);
  commit('2020-01-01', { '.gitignore': 'node_modules', 'old.graphql': schema('a') });
  git('tag', 'v1');
  commit('2020-02-01', { 'old.graphql': schema('a: Int @deprecated', 'b') });
  commit('2020-02-02', { 'old.graphql': `# Only a comment.\n${schema('b', 'a: Int @deprecated')}` });
  git('mv', 'old.graphql', 'schema.graphql');
  commit('2020-03-01', {});
  commit('2020-04-01', { 'schema.graphql': schema('a: Int @deprecated', 'b', 'c').slice(0, -2) });
  commit('2020-05-01', { 'schema.graphql': schema('a: Int @deprecated', 'b', 'c') });
  git('tag', '-a', 'v2', '-m', 'Two');
  git('switch', '-c', 'feature');
  commit('2020-06-01', { 'schema.graphql': schema('a: Int @deprecated', 'b', 'c', 'tpyo') });
  commit('2020-06-02', { 'schema.graphql': schema('a: Int @deprecated', 'b', 'c', 'd') });
  git('switch', 'main');
  git('merge', '--no-ff', '--no-commit', 'feature');
  commit('2020-07-01', {});
  return { project, schema };
}

test('follows first parents and renames, and bridges a revision that does not parse', async () => {
  const { code, stdout, stderr } = await repository().project.cli(['history', 'schema.graphql']);
  expect([code, days(stdout)]).toEqual([0, ['2020-07-01', '2020-05-01', '2020-02-01']]);
  expect(['b', 'c', 'd', 'tpyo'].map((field) => mentions(stdout, `Query.${field}`))).toEqual([1, 1, 1, 0]);
  expect(stderr).toMatch(/^warning: Skipped \w{7} \(2020-04-01\).*schema.graphql:\d+:\d+ is not valid GraphQL.*\n$/);
});

test.each([
  [['--tags'], [/^## Unreleased \(2020-07-01\)/, /^## v2 \(2020-05-01\)/]],
  [['--since', 'v2'], [/2020-07-01/]],
  [
    ['--since', '2020-02-01'],
    [/2020-07-01/, /2020-05-01/, /2020-02-01/],
  ],
  [
    ['--since', '2020-04-15'],
    [/2020-07-01/, /2020-05-01/],
  ],
])('%j', async (flags, expected) => {
  const { stdout } = await repository().project.cli(['history', 'schema.graphql', ...flags]);
  expect(headings(stdout)).toEqual(expected.map((pattern) => expect.stringMatching(pattern)));
});

test('follows a glob into the folder that it was moved from', async () => {
  const project = createProject({ 'old/a.graphql': query('a'), 'old/gone.graphql': 'type Gone { x: Int }' });
  project.init();
  project.remove('old/gone.graphql');
  project.commit('Remove', '2020-01-01');
  project.git('mv', 'old', 'new');
  project.commit('Move', '2020-02-01');
  project.write({ 'new/b.graphql': `extend ${query('b')}` });
  project.commit('Add', '2020-03-01');
  const { stdout } = await project.cli(['history', '*.graphql'], {}, 'new');
  expect([days(stdout), mentions(stdout, 'Gone')]).toEqual([['2020-03-01', '2020-01-01'], 1]);
});

test.each([
  ['plugin', { baseline: 'git:HEAD:schema.graphql' }],
  ['preset', {}],
])('the %s carries on from it, and minDays reads its dates', async (entry, options) => {
  const { project, schema } = repository();
  const { stdout } = await project.cli(['history', 'schema.graphql']);
  project.write({ 'CHANGELOG.md': stdout, 'schema.graphql': schema('b', 'c', 'd') });
  project.configure(entry, { ...options, deprecation: { allowRemoval: true, minDays: 30_000 } });
  expect((await generateIn(project)).output).toContain('It was deprecated on 2020-02-01');
  project.configure(entry, { ...options, deprecation: { allowRemoval: true, minDays: 30 } });
  expect(await generateIn(project)).toEqual({ code: 0, output: '' });
  expect(entriesOf(project.read())).toEqual([expect.stringContaining('`Query.a` was removed'), ...entriesOf(stdout)]);
});

test.each([
  [['nope.graphql'], /No commit of HEAD has nope.graphql/],
  [['schema.graphql', '--since', 'feature'], /not among the first parents/],
])('%j is an error', async (args, message) => {
  expect(await repository().project.cli(['history', ...args])).toMatchObject({
    code: 2,
    stdout: '',
    stderr: expect.stringMatching(message),
  });
});

test('the preset carries on from a schema whose files were in several places', async () => {
  const project = createProject({ 'schema/q.graphql': query('a', 'b'), 'm.graphql': 'type Mutation { m: Int }' });
  project.init();
  project.git('mv', 'm.graphql', 'schema');
  project.commit();
  project.write({
    'CHANGELOG.md': (await project.cli(['history', 'schema/*.graphql'])).stdout,
    'schema/q.graphql': query('b'),
  });
  project.configure('preset', {}, { schema: 'schema/*.graphql' });
  expect((await generateIn(project)).output).toMatch(/has 1 breaking change[^]*`Query.a` was removed/);
});

test('imported again in place of a published changelog, it lists nothing twice', async () => {
  const { project } = repository();
  project.write({ 'CHANGELOG.md': (await project.cli(['history', 'schema.graphql'])).stdout });
  project.configure('plugin', { baseline: 'git:HEAD:schema.graphql' });
  project.commit();
  const byTags = (await project.cli(['history', 'schema.graphql', '--tags'])).stdout;
  project.write({ 'CHANGELOG.md': byTags });
  expect([await generateIn(project), project.read()]).toEqual([{ code: 0, output: '' }, byTags]);
});
