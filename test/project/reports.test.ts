import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { generateIn } from '../helpers/generate';
import { ids } from '../helpers/product';
import { createProject, run } from '../helpers/project';
import { ROOT } from '../helpers/root';
import { query } from '../helpers/text';

async function presetWith(reports, files = {}) {
  const project = createProject({ 'schema.graphql': query('a'), ...files });
  project.configure('preset', { failOn: 'never', reports });
  await generateIn(project);
  project.init();
  const change = async (...fields) => (
    project.schema(...fields),
    expect(await generateIn(project)).toEqual({ code: 0, output: '' })
  );
  return { project, change };
}

test('json and html describe the newest entry, through a formatter, a moved baseline and a draft that goes away', async () => {
  const { project, change } = await presetWith({ json: 'out/report.json', html: 'out/report.html' });
  await change('a', 'b');
  expect(ids(JSON.parse(project.read('out/report.json')))).toEqual([expect.stringContaining('field-added:Query.b')]);
  await project.prettier('out');
  const published = project.files();
  await change('a', 'b');
  project.commit();
  await change('a', 'b');
  expect(project.files()).toEqual(published);
  await change('a', 'b', 'c');
  expect(project.read('out/report.html')).toContain('Query.c');
  await change('a', 'b');
  expect(project.files()).toEqual(published);
});

test('a report in place of the schema is refused', async () => {
  const project = createProject({ 'schema.graphql': query('a') });
  project.configure('preset', { reports: { json: 'schema.graphql' } });
  expect([(await generateIn(project)).code, project.read('schema.graphql')]).toEqual([1, query('a')]);
});

describe('changesets', () => {
  const files = {
    'package.json': { name: '@acme/api', version: '1.2.3' },
    '.changeset/config.json': { baseBranch: 'main', changelog: false },
  };
  const own = (project) => readdirSync(project.path('.changeset')).filter((name) => name.endsWith('.md'));
  async function release(project) {
    const { code, output } = await run(
      process.execPath,
      [`${ROOT}/node_modules/@changesets/cli/bin.js`, 'version'],
      project.dir,
    );
    expect(code, output).toBe(0);
    return JSON.parse(project.read('package.json')).version;
  }
  const withChangesets = () => presetWith({ changeset: { package: '@acme/api' } }, files);

  test('give the real CLI the right version, one file for each entry', async () => {
    const { project, change } = await withChangesets();
    await change('a', 'tpyo');
    const [first] = own(project);
    await change('a', 'b');
    expect([own(project), project.read(`.changeset/${first}`)]).toEqual([
      [first],
      expect.stringMatching(/^---\n# prettier-ignore\n"@acme\/api": minor\n---\n[^]*`Query.b`/),
    ]);
    project.commit();
    const earlier = project.read(`.changeset/${first}`);
    await change('b');
    expect([own(project).length, project.read(`.changeset/${first}`)]).toEqual([2, earlier]);
    expect(await release(project)).toBe('2.0.0');
    await change('b');
    project.edit('codegen.json', (text) => text.replace('"failOn"', '"version": "2.0.0", $&'));
    await change('b');
    project.commit();
    await change('b');
    expect(own(project)).toEqual([]);
  });

  test('release nothing for a draft that went away', async () => {
    const { project, change } = await withChangesets();
    await change('z');
    await change('a');
    expect(await release(project)).toBe('1.2.3');
  });

  test('survive --watch when the next entry starts', async () => {
    const { project } = await withChangesets();
    const watcher = project.watch();
    const eventually = (read) => expect.poll(read, { timeout: 60_000, interval: 1000 });
    await eventually(() => watcher.output).toContain('Watching for changes');
    await eventually(() => (project.schema('a', 'b'), own(project).length)).toBe(1);
    project.commit();
    for (const field of ['c', 'd']) {
      project.schema('a', 'b', field);
      await eventually(() => project.read()).toContain(`Query.${field}`);
    }
    expect(own(project)).toHaveLength(2);
  });
});

describe('the github format', () => {
  test("annotates the new file's lines from the repository's root, and writes the job summary", async () => {
    const project = createProject({
      'api/schema.graphql': `${query('t: T', 'n: Int!')}\ntype T {\n  x: Int\n  y: Int\n}\n`,
      'summary.md': 'Earlier.\n',
    });
    project.init();
    project.write({ 'api/schema.graphql': `type T {\n  x: Int\n}\n\n${query('t: T', 'n: Int')}` });
    const args = [
      'diff',
      'git:HEAD:schema.graphql',
      'schema.graphql',
      '--format',
      'github',
      '--allow',
      'field-removed:T.y=100% unused',
    ];
    const { code, stdout } = await project.cli(args, { GITHUB_STEP_SUMMARY: project.path('summary.md') }, 'api');
    expect([code, ...stdout.split('\n').slice(0, 2)]).toEqual([
      1,
      expect.stringMatching(
        /^::error file=api\/schema.graphql,line=7,col=3,title=Breaking change to Query.n::Field `Query.n` changed type/,
      ),
      '::notice file=api/schema.graphql,line=1,col=6,title=Breaking change to T.y::Field `T.y` was removed.%0ANow refused: { t { y } }%0AAccepted: 100%25 unused',
    ]);
    expect(project.read('summary.md')).toMatch(/^Earlier\.\n## .*\n\n2 breaking changes\./);
  });

  test('keeps the summary under 1 MiB, with its folds closed', async () => {
    const fields = Array.from({ length: 5000 }, (_, index) => `"${`é${index} `.repeat(100)}" f${index}: Int`);
    const project = createProject({ 'a.graphql': query('a'), 'b.graphql': query('a', ...fields) });
    await project.cli(['diff', 'a.graphql', 'b.graphql', '-f', 'github'], {
      GITHUB_STEP_SUMMARY: project.path('summary.md'),
    });
    const summary = project.read('summary.md');
    expect(Buffer.byteLength(summary)).toBeLessThanOrEqual(2 ** 20);
    expect(Buffer.byteLength(summary)).toBeGreaterThan(2 ** 19);
    expect(summary).toMatch(/\n<\/details>\n\nThe rest is too long.*\n$/);
  });
});
