import { describe, expect, test } from 'vitest';
import { generateIn } from '../helpers/generate';
import { createProject } from '../helpers/project';
import { query } from '../helpers/text';

const FIELDS = 'exports.plugin = (schema) => Object.keys(schema.getQueryType().getFields()).join();';
const SIBLING = { generates: { 'fields.txt': { plugins: ['./fields.cjs'] } } };

/** A project that is about to lose `Query.old`. */
function losingOld(entry, options = {}, root = {}, files = {}) {
  const schemas = { 'old.graphql': query('kept', 'old'), 'schema.graphql': query('kept') };
  const project = createProject({ ...schemas, 'fields.cjs': FIELDS, ...files });
  project.configure(entry, { baseline: 'old.graphql', ...options }, root);
  return project;
}

describe.each(['plugin', 'preset'])('keepGoing in the %s', (entry) => {
  test('writes the other outputs and none of ours, and exits 1', async () => {
    const project = losingOld(entry, { keepGoing: true }, SIBLING, { 'CHANGELOG.md': '\uFEFF# Ours\r\n' });
    const before = project.files();
    for (const args of [['--silent'], ['--check']]) {
      const { code, output } = await project.codegen(args);
      expect([code, output]).toEqual([1, expect.stringContaining('Field `Query.old` was removed.')]);
      expect(output).not.toContain('stale');
      expect(project.files()).toEqual({ ...before, 'fields.txt': 'kept' });
    }
  });

  test('still throws where a program calls codegen', async () => {
    expect((await generateIn(losingOld(entry, { keepGoing: true }))).code).toBe(1);
  });
});

test("codegen's abort names keepGoing, and that of `write` does not", async () => {
  const project = losingOld('preset');
  expect((await project.codegen()).output).toContain('set `keepGoing: true`');
  const { code, output } = await project.cli(['write']);
  expect([code, output]).toEqual([1, expect.not.stringContaining('keepGoing')]);
});

test('--watch goes on through a break, and keeps the files that it wrote before', async () => {
  const project = losingOld('preset', {}, SIBLING, { 'schema.graphql': query('kept', 'old', 'added') });
  const watcher = project.watch();
  await expect.poll(() => watcher.output, { timeout: 60_000 }).toContain('Watching for changes');
  const before = project.files();
  const saveAndRead = () => (project.schema('kept'), project.read('fields.txt'));
  await expect.poll(saveAndRead, { timeout: 60_000, interval: 1000 }).toBe('kept');
  expect(Object.keys(before)).toContain('CHANGELOG.md');
  expect(project.files()).toEqual({ ...before, 'schema.graphql': query('kept'), 'fields.txt': 'kept' });
});

test.each([
  [{ overwrite: false }, {}, [], true],
  [{}, { overwrite: { updateExistingFiles: false } }, [], true],
  [{ overwrite: false }, { overwrite: true }, [], false],
  [{ overwrite: false }, {}, ['--overwrite'], false],
])('overwrite: %j at the root, %j on the output, flags %j', async (root, own, args, isRefused) => {
  const project = losingOld('preset', { failOn: 'never' }, root);
  const config = JSON.parse(project.read('codegen.json'));
  Object.assign(config.generates['CHANGELOG.md'], own);
  project.write({ 'codegen.json': config });
  const { code, output } = await project.codegen(args);
  expect([code, output.includes('`overwrite` is off')]).toEqual([Number(isRefused), isRefused]);
});

test('onFieldTypeConflict chooses as in codegen, for the schema and for its baseline in git', async () => {
  // By name `../zoo` comes first, and by absolute path last.
  const project = createProject({
    'zoo/schema.graphql': 'type Query { size: Int }',
    'app/local.graphql': 'extend type Query { size: String }',
    'app/codegen.cjs': `module.exports = { schema: ['../zoo/schema.graphql', 'local.graphql'],
      config: { onFieldTypeConflict: (existing, other) => other },
      generates: { 'CHANGELOG.md': { preset: 'graphql-codegen-changelog', presetConfig: { writeOn: 'release' } } } };`,
  });
  project.init();
  project.publish();
  project.write({ 'zoo/schema.graphql': 'type Query { size: Float }' });
  const flags = ['--config', 'codegen.cjs'];
  const runs = [project.codegen(flags, {}, 'app'), project.cli(['check', ...flags], {}, 'app')];
  for (const { code, output } of await Promise.all(runs))
    expect([code, output]).toEqual([1, expect.stringMatching(/Query\.size.*Int.*Float/)]);
});

test.each(['codegen', 'graphql-config'])(
  'in %s, a gone path stops only a break that passes as unused',
  async (host) => {
    const documents = ['gone.graphql', 'page.graphql'];
    const project = losingOld('preset', { failOn: 'used' }, { documents }, { 'page.graphql': 'query Page { kept }' });
    if (host === 'graphql-config') {
      project.remove('codegen.json');
      const changelog = { baseline: 'old.graphql', failOn: 'used' };
      project.write({ '.graphqlrc.json': { schema: 'schema.graphql', documents, extensions: { changelog } } });
    }
    expect(await project.cli(['check'])).toMatchObject({
      code: 2,
      output: expect.stringMatching(/uses Query.old.*gone/),
    });
    project.schema('kept', 'old', 'added');
    expect(await project.cli(['write'])).toMatchObject({ code: 0, output: expect.stringContaining('gone.graphql') });
  },
);

test('`documents` gives the #graphql strings that codegen does not pluck', async () => {
  const code = 'const a = gql`query A { kept }`;\nconst b = `#graphql\n query B { old }` as const;';
  const project = losingOld('preset', { failOn: 'used' }, { documents: 'app/*.ts' }, { 'app/page.ts': code });
  expect(await project.codegen()).toMatchObject({ code: 1, output: expect.stringContaining('B (app/page.ts:3)') });
});

test.each([
  ['plugin', { baseline: 'old.graphql' }],
  ['preset', { writeOn: 'release' }],
])(
  'a run of the %s that has nothing to write keeps what was written while codegen was busy',
  async (entry, options) => {
    const project = createProject({
      'old.graphql': query('kept'),
      'schema.graphql': query('kept', 'added'),
      // Codegen has finished our output once we have printed its result, and writes when this one is done too.
      'slow.cjs': `const isOursDone = new Promise((resolve) => (console.error = (text) => /^CHANGELOG.md: /.test(text) && resolve()));
      exports.plugin = () => isOursDone.then(() => (require('fs').appendFileSync('CHANGELOG.md', 'Meanwhile.\\n'), 'x'));`,
    });
    project.configure(entry, options);
    await project.codegen();
    const before = project.read('CHANGELOG.md');
    project.configure(entry, options, {
      require: ['./slow.cjs'],
      generates: { 'slow.txt': { plugins: ['./slow.cjs'] } },
    });
    expect((await project.codegen()).code).toBe(0);
    expect(project.read('CHANGELOG.md')).toBe(`${before}Meanwhile.\n`);
  },
);

test('a schema source that the same config generates gets a warning, until it is excluded', async () => {
  const project = createProject({
    'src/books.graphql': 'type Query { id: ID }',
    'src/all.graphql': 'type Query { id: ID }',
    'copy.cjs': "exports.plugin = () => 'type Query { id: ID }';",
  });
  const generates = { 'src/all.graphql': { plugins: ['./copy.cjs'] } };
  project.configure('preset', {}, { schema: 'src/*.graphql', generates });
  for (const { stderr } of [await project.codegen(), await project.cli(['check'])])
    expect(stderr).toContain('src/all.graphql is a source of the schema, but the same config generates it');
  project.configure('preset', {}, { schema: ['src/*.graphql', '!src/all.graphql'], generates });
  expect(await project.cli(['check'])).toMatchObject({ code: 0, stderr: '' });
});

test("files are written where a file handle cannot sync, as under Yarn's Plug'n'Play", async () => {
  const project = createProject({
    'pnp.cjs': `const promises = require('node:fs/promises');
      const { open } = promises;
      const sync = () => { throw new Error('Method not implemented.'); };
      promises.open = async (...given) => Object.assign(await open(...given), { sync, datasync: sync });`,
  });
  project.schema('a');
  project.configure('preset');
  const { code } = await project.cli(['write'], { NODE_OPTIONS: '--require ./pnp.cjs' });
  expect([code, project.exists('CHANGELOG.md')]).toEqual([0, true]);
});
