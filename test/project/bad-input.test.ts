import { describe, expect, test } from 'vitest';
import { generateIn } from '../helpers/generate';
import { createProject, SNAPSHOT, STACK_TRACE } from '../helpers/project';
import { query } from '../helpers/text';

async function refused(project, message, generate = generateIn) {
  const before = project.files();
  const { code, output } = await generate(project);
  expect([code, output]).toEqual([1, expect.stringMatching(message)]);
  expect(output).not.toMatch(STACK_TRACE);
  expect(project.files()).toEqual(before);
}

const throughCli = (project) => project.codegen();

describe('a baseline that cannot be loaded fails the run, even where a missing one is allowed', () => {
  test.each([
    ['nope.graphql', /nope.graphql does not exist .* Check the path/],
    ['empty.graphql', /empty.graphql is empty. Restore/],
    ['comment.graphql', /comment.graphql is empty: it defines no types/],
    ['cut.graphql', /cut.graphql:1:20 is not valid GraphQL.* cut short/],
    ['git:HEAD:cut.graphql', /at HEAD: cut.graphql:1:20 is not valid GraphQL/],
    ['git:nope:schema.graphql', /does not know the ref "nope".*git fetch/],
    ['git:--output=x:schema.graphql', /"--output=x" is not a git ref/],
    [`git:${'0'.repeat(40)}:schema.graphql`, /first push of a branch/],
    ['schema.graphql', /is the schema itself/],
    [
      ['git:HEAD:schema.graphql', 'git:HEAD:nope.graphql'],
      /nope.graphql does not exist at HEAD. Check the path, or take it out/,
    ],
  ])('%s', async (baseline, message) => {
    const project = createProject({
      'schema.graphql': query('a'),
      'empty.graphql': '\n',
      'comment.graphql': '# x',
      'cut.graphql': 'type Query { a: Int',
    });
    project.configure('plugin', { baseline, allowMissingBaseline: true });
    project.init();
    await refused(project, message, throughCli);
  });
});

test('a path that the ref lacks is no first run unless that is allowed', async () => {
  const project = createProject();
  project.init();
  project.schema('a');
  project.configure('plugin', { baseline: 'git:HEAD:schema.graphql' });
  await refused(project, /does not exist at HEAD.*allowMissingBaseline/);
});

test.each(['plugin', 'preset'])('a shallow clone fails the %s with the way to deepen it', async (entry) => {
  const origin = createProject({ 'schema.graphql': query('a', 'b') });
  origin.configure(entry, entry === 'plugin' ? { baseline: 'git:origin/main...HEAD:schema.graphql' } : {});
  origin.init();
  origin.git('switch', '-c', 'feature');
  origin.commit();
  const project = createProject();
  project.git('init', '-q');
  project.git('remote', 'add', 'origin', `file://${origin.dir}`);
  project.git('fetch', '--depth=1', 'origin', 'feature');
  project.git('checkout', 'FETCH_HEAD');
  await refused(project, /shallow clone.*fetch-depth: 0/);
  project.git('fetch', '--depth=1', 'origin', 'main');
  await refused(project, /shallow clone, and it does not reach back/);
});

test.each([
  ['preset', { failon: 'never' }, /presetConfig of \S+, `failon` is not an option here. Did you mean "failOn"\?/],
  [
    'preset',
    { failOn: 'braking' },
    /`failOn` must be "breaking", "dangerous", "used", "broken" or "never", not "braking". Did you mean "breaking"\?/,
  ],
  [
    'preset',
    { rules: { 'feild-removed': 'safe' } },
    /`rules.feild-removed` is not a rule. Did you mean "field-removed"\?/,
  ],
  ['preset', { allow: [{ change: 'x' }] }, /`allow\[0\].reason` is missing/],
  ['preset', { allow: [{ change: 'x', reason: 'y', until: '2030-02-30' }] }, /`allow\[0\].until` must be a day/],
  ['preset', { deprecation: { allowRemoval: true, minDay: 3 } }, /Did you mean "minDays"\?/],
  ['preset', { version: 1.1 }, /`version` must stand in quotes/],
  ['preset', { failOn: 'used' }, /needs operations, and none were found/],
  ['plugin', { basline: 'old.graphql' }, /`baseline` is missing. `basline` is not an option .* "baseline"\?/],
  ['plugin', { baseline: 'old.graphql', snapshot: 'x' }, /use `preset: graphql-codegen-changelog`/],
])('the %s refuses %j', async (entry, options, message) => {
  const project = createProject({ 'schema.graphql': query('a') });
  project.configure(entry, options);
  await refused(project, message);
});

test("the plugin accepts other plugins' keys in the shared config, and warns of a likely typo", async () => {
  const project = createProject({ 'schema.graphql': query('a'), 'old.graphql': query('a') });
  project.configure(
    'plugin',
    { baseline: 'old.graphql', failon: 'never' },
    { config: { scalars: {}, enumsAsTypes: true } },
  );
  expect(await generateIn(project)).toEqual({
    code: 0,
    output: '[changelog] `failon` is not an option of the changelog plugin. Did you mean "failOn"?',
  });
});

test('a snapshot that the schema glob matches is refused', async () => {
  const project = createProject({ 'schema.graphql': query('a', 'b') });
  project.configure('preset', { snapshot: 'snapshot.graphql' }, { schema: '*.graphql' });
  await generateIn(project);
  project.schema('a');
  await refused(project, /would hide every removal/);
});

test('a damaged snapshot is no first run', async () => {
  const project = createProject({ 'schema.graphql': query('a'), [SNAPSHOT]: '' });
  project.configure('preset');
  await refused(project, /The snapshot is damaged/);
});

test('definitions that codegen would merge silently are an error that names both places', async () => {
  const project = createProject({ 'a.graphql': query('a: Int'), 'b.graphql': `\nextend ${query('a: Int!')}` });
  project.configure('preset', {}, { schema: '*.graphql' });
  await refused(project, /Query.a is defined in two ways: as Int at a.graphql:2:3, and as Int! at b.graphql:3:3/);
});

test('a second plugin in the changelog is refused, since its text would pile up', async () => {
  const project = createProject({ 'schema.graphql': query('a'), 'other.cjs': 'exports.plugin = () => "x";' });
  project.configure(
    'plugin',
    {},
    { generates: { 'CHANGELOG.md': { plugins: ['./other.cjs', 'changelog'], config: { baseline: 'x' } } } },
  );
  await refused(project, /an output of its own/, throughCli);
});

test('a baseline that the schema glob matches is refused', async () => {
  const project = createProject({ 'schema.graphql': query('a'), 'previous.graphql': query('a', 'b') });
  project.configure('plugin', { baseline: 'previous.graphql' }, { schema: '*.graphql' });
  await refused(project, /would hide every removal/);
});

test('a schema that has moved is no first run once the start is published', async () => {
  const project = createProject();
  project.init();
  project.schema('a', 'b');
  project.configure('plugin', { baseline: 'git:HEAD:schema.graphql', allowMissingBaseline: true });
  await generateIn(project);
  project.commit();
  project.write({ 'moved.graphql': query('a') });
  project.configure(
    'plugin',
    { baseline: 'git:HEAD:moved.graphql', allowMissingBaseline: true },
    { schema: 'moved.graphql' },
  );
  await refused(project, /this is no first run/);
});

test("a report does not overwrite the user's file, nor one snapshot another", async () => {
  const project = createProject({ 'schema.graphql': query('a'), 'package.json': { name: 'mine' } });
  project.configure('preset', { reports: { json: 'package.json' } });
  await refused(project, /package.json exists and is not such a report/);
  project.configure(
    'preset',
    {},
    { generates: { 'CHANGELOG.mdx': { preset: 'graphql-codegen-changelog', presetConfig: {} } } },
  );
  await refused(project, /CHANGELOG.graphql is an output, and also a schema or another output/);
});
