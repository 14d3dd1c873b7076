import { describe, expect, test } from 'vitest';
import { createProject, onDay, SNAPSHOT, STACK_TRACE } from '../helpers/project';
import { entriesOf, headings, mentions, query } from '../helpers/text';

const MERGE_BASE = 'git:origin/main...HEAD:schema.graphql';

async function published(entry, options = {}, root = {}) {
  const project = createProject();
  project.configure(entry, entry === 'plugin' ? { baseline: MERGE_BASE, ...options } : options, root);
  project.schema('a', 'b');
  project.init();
  project.publish();
  if (entry === 'preset') {
    expect((await project.codegen()).code).toBe(0);
    project.commit();
    project.publish();
  }
  return project;
}

async function passes(project, args = [], env = {}) {
  const result = await project.codegen(args, env);
  expect(result.code, result.output).toBe(0);
  expect(result.output).not.toContain('[changelog]');
}

describe.each(['plugin', 'preset'])('the %s', (entry) => {
  test('keeps a changelog through its life', async () => {
    const project = createProject();
    project.configure(entry, entry === 'plugin' ? { baseline: MERGE_BASE, allowMissingBaseline: true } : {});
    project.init();
    project.publish();

    project.schema('a', 'b');
    await passes(project);
    expect(project.read()).toMatch(/^# Changelog\n\n<!-- graphql-changelog:start v1 at=\w{16} -->\n$/);
    expect(project.exists(SNAPSHOT)).toBe(entry === 'preset');
    project.commit();
    project.publish();
    const started = project.files();

    project.schema('a', 'b', 'tpyo');
    expect((await project.codegen(['--check'])).code).toBe(1);
    expect(project.read()).toBe(started['CHANGELOG.md']);
    await passes(project, [], onDay('2031-01-01'));
    expect(headings(project.read())).toEqual([expect.stringMatching(/^## 2031-01-01 \(\w{7}\)$/)]);
    project.commit();

    project.edit('CHANGELOG.md', (text) =>
      text.replace('<!-- graphql-changelog:end', '### Notes\n\n* Ask   *us*.\n\n$&'),
    );
    project.schema('a', 'b', 'typo');
    await passes(project, [], onDay('2031-01-02'));
    expect(headings(project.read())).toEqual([expect.stringContaining('2031-01-02')]);
    expect([mentions(project.read(), 'Query.typo'), mentions(project.read(), 'Query.tpyo')]).toEqual([1, 0]);
    expect(project.read()).toContain('### Notes\n\n* Ask   *us*.\n\n<!-- prettier-ignore-end');

    // Without these comments, as an earlier release wrote the files, the formatter has work to do.
    for (const file of ['CHANGELOG.md', ...(entry === 'preset' ? [SNAPSHOT] : [])])
      project.edit(file, (text) => text.replace(/^.*prettier-ignore.*\n/gm, ''));
    await project.prettier('CHANGELOG.md', ...(entry === 'preset' ? [SNAPSHOT] : []));
    expect(project.read()).toContain('- Ask _us_.');
    const formatted = project.files();
    await passes(project, [], onDay('2031-06-01'));
    project.commit();
    await passes(project, ['--check'], onDay('2031-06-02'));
    project.publish();
    await passes(project, ['--check'], onDay('2031-06-03'));
    expect(project.files()).toEqual(formatted);

    project.schema('a', 'b', 'typo', 'c');
    await passes(project);
    expect(entriesOf(project.read())).toEqual([
      expect.stringContaining('`Query.c`'),
      ...entriesOf(formatted['CHANGELOG.md']),
    ]);

    project.schema('a', 'typo', 'c');
    const beforeAbort = project.files();
    const { code, output } = await project.codegen();
    expect(code).toBe(1);
    expect(output).toContain(`The schema has 1 breaking change against ${entry === 'plugin' ? MERGE_BASE : SNAPSHOT}`);
    expect(output).toMatch(/- Field `Query.b` was removed\. \(\S+\.graphql:\d+\)\n\s+Now refused: \{ b \}/);
    expect(output).not.toMatch(STACK_TRACE);
    expect(project.files()).toEqual(beforeAbort);

    project.schema('a', 'b', 'typo');
    await passes(project);
    expect(project.read()).toBe(formatted['CHANGELOG.md']);
  });

  test('follows the schema under --watch, and survives an abort', async () => {
    const project = await published(entry);
    const watcher = project.watch();
    const eventually = (read) => expect.poll(read, { timeout: 60_000, interval: 100 });
    await eventually(() => watcher.output).toContain('Watching for changes');
    // The watcher starts a moment after it says so, and would miss a single early save.
    const saveAndCount = () => (project.schema('a', 'b', 'c'), mentions(project.read(), 'Query.c'));
    await expect.poll(saveAndCount, { timeout: 60_000, interval: 1000 }).toBe(1);
    project.schema('a', 'c');
    await eventually(() => watcher.output).toContain('Field `Query.b` was removed.');
    expect(mentions(project.read(), 'Query.c')).toBe(1);
    expect(project.exists(SNAPSHOT)).toBe(entry === 'preset');
    project.schema('a', 'b', 'd');
    await eventually(() => mentions(project.read(), 'Query.d')).toBe(1);
    expect(headings(project.read())).toHaveLength(1);
  });

  test('exits 1 beside a good output with allowPartialOutputs, and says why even when silent', async () => {
    const project = await published(entry);
    const root = { allowPartialOutputs: true, generates: { 'other.txt': { plugins: ['./other.cjs'] } } };
    project.configure(entry, entry === 'plugin' ? { baseline: MERGE_BASE } : {}, root);
    project.write({ 'other.cjs': 'exports.plugin = () => "other";' });
    project.schema('a');
    const before = project.files();
    const { code, output } = await project.codegen(['--silent']);
    expect([code, output]).toEqual([1, expect.stringContaining('Field `Query.b` was removed.')]);
    expect(project.files()).toEqual({ ...before, 'other.txt': 'other' });
  });

  test('takes a pasted approval for one break and no other', async () => {
    const project = await published(entry);
    const yaml = (lines) =>
      [
        'schema: schema.graphql\ngenerates:\n  CHANGELOG.md:',
        entry === 'plugin'
          ? `    plugins: [changelog]\n    config:\n      baseline: ${MERGE_BASE}`
          : '    preset: graphql-codegen-changelog\n    presetConfig:',
        lines.replace(/^/gm, '      '),
      ].join('\n');
    project.schema('a');
    const aborted = await project.codegen();
    expect(aborted.code).toBe(1);

    project.remove('codegen.json');
    project.write({
      'codegen.yml': yaml(
        /^allow:\n( {2}.*\n)+/m.exec(aborted.output)[0].replace(/reason: .*/, 'reason: Nobody reads it'),
      ),
    });
    await passes(project);
    expect(project.read()).toContain('### Breaking\n\n- Field `Query.b` was removed. **Approved:** Nobody reads it.');

    project.schema('z: ID');
    const second = await project.codegen();
    expect(second.code).toBe(1);
    expect(second.output).toContain('change: "field-removed:Query.a"');
    expect(second.output).not.toContain('Query.b');

    project.schema('a');
    project.commit();
    project.publish();
    const idle = await project.codegen(['--check']);
    expect([idle.code, idle.output.match(/.*can be deleted.*/g)]).toEqual([
      0,
      [expect.stringContaining('field-removed:Query.b')],
    ]);

    project.schema('a', 'b');
    await project.codegen();
    project.commit();
    project.publish();
    project.schema('a');
    const again = await project.codegen();
    expect([again.code, again.output]).toEqual([1, expect.stringContaining('already used by the entry of')]);
  });

  test('allows a removal only minDays after the entry that deprecated it', async () => {
    const project = await published(entry, { deprecation: { allowRemoval: true, minDays: 30 } });
    project.schema('a', 'b: Int @deprecated(reason: "Use a.")');
    await passes(project, [], onDay('2031-01-01'));
    project.commit();
    project.publish();
    project.schema('a');
    const early = await project.codegen([], onDay('2031-01-30'));
    expect([early.code, early.output]).toEqual([1, expect.stringContaining('may be removed from 2031-01-31')]);
    await passes(project, [], onDay('2031-01-31'));
    expect(project.read()).toContain(
      '### Breaking\n\n- Field `Query.b` was removed. It was deprecated on 2031-01-01: Use a.',
    );
  });
});

test('the preset reports a removed field that a document selects, with the place of the operation', async () => {
  const project = await published('preset');
  project.configure('preset', { failOn: 'used' }, { documents: 'src/**/*.ts' });
  project.write({ 'src/app.ts': 'import gql from "graphql-tag";\n\nexport const q = gql`\n  query UsesB { b }\n`;\n' });
  project.schema('b');
  await passes(project);
  project.schema('a');
  const { code, output } = await project.codegen();
  expect([code, output]).toEqual([1, expect.stringContaining('Breaks: UsesB (src/app.ts:4)')]);
  expect(output).not.toContain('Document Validation');
});

test('the abort gives the line in the file as it is laid out', async () => {
  const project = createProject({
    'old.graphql': query('a', 'b: Int!'),
    'schema.graphql': '# One.\n\n\n\ntype Query { a: Int\n\n\n"Two." b: Int }',
  });
  project.configure('plugin', { baseline: 'old.graphql' });
  expect((await project.codegen()).output).toContain('from `Int!` to `Int`. (schema.graphql:8)');
});

test('the plugin adopts a changelog, and leaves its text and line ends alone', async () => {
  const own = '\uFEFF# API\r\n\r\n```md\r\n## not a heading\r\n```\r\n\r\n## 1.0\r\n\r\nBy hand.  ';
  const project = createProject({ 'CHANGELOG.md': own, 'old.graphql': query('a') });
  project.configure('plugin', { baseline: 'old.graphql', version: '1.1.0' });
  project.schema('a', 'b');
  await passes(project);
  expect(project.read().replace(`${entriesOf(project.read())[0]}\r\n\r\n## 1.0`, '## 1.0')).toBe(own);
  expect(project.read()).toMatch(/^## 1\.1\.0 \(\d{4}-\d\d-\d\d\)\r$/m);
  expect(project.read()).not.toMatch(/[^\r]\n/);
  project.schema('a');
  await passes(project);
  expect(project.read()).toBe(own);
});

describe('the base directory', () => {
  const output = { plugins: ['changelog'], config: { baseline: 'old.graphql' } };
  const api = { 'api/old.graphql': query('a'), 'api/schema.graphql': query('a', 'b'), 'api/CHANGELOG.md': '# Ours\n' };

  test.each([
    [
      'the cwd option',
      {
        'codegen.cjs': `module.exports = { cwd: __dirname + '/api', schema: 'schema.graphql', generates: { 'CHANGELOG.md': ${JSON.stringify(output)} } };`,
      },
      ['-c', 'codegen.cjs'],
      '',
    ],
    [
      'a graphql-config above',
      {
        'api/.graphqlrc.json': {
          schema: 'schema.graphql',
          extensions: { codegen: { generates: { 'CHANGELOG.md': output } } },
        },
        'api/src/x': '',
      },
      [],
      'api/src',
    ],
    [
      'the process, wherever the config is',
      { 'config/codegen.json': { schema: 'schema.graphql', generates: { 'CHANGELOG.md': output } } },
      ['-c', '../config/codegen.json'],
      'api',
    ],
  ])('is %s', async (_, files, args, folder) => {
    const project = createProject({ ...api, ...files });
    const { code, output: said } = await project.codegen(args, {}, folder);
    expect(code, said).toBe(0);
    expect(project.read('api/CHANGELOG.md')).toMatch(/^# Ours\n[^]*`Query.b`/);
  });
});
