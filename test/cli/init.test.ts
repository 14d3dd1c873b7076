import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { createProject } from '../helpers/project';
import { ROOT } from '../helpers/root';

const SCHEMA = 'type Query { book: Book }\ntype Book { title: String, pages: Int }\n';

function repository(files) {
  const project = createProject({ 'schema.graphql': SCHEMA, ...files });
  project.init();
  project.publish();
  return project;
}

test('the README shows what init and a failed run print', async () => {
  const project = repository({});
  const [started, failed] = readFileSync(`${ROOT}/README.md`, 'utf8')
    .match(/(?<=```console\n)[^]*?(?=```)/g)
    .map((block) => block.replace(/^\$ .*\n/gm, ''));
  expect((await project.cli(['init', 'schema.graphql'])).output).toBe(started);
  project.commit();
  project.publish();
  project.edit('schema.graphql', (text) => text.replace(', pages: Int', ''));
  const { code, output } = await project.codegen();
  expect(code).toBe(1);
  const plain = (text) => text.replace(/\b[0-9a-f]{7}\b/g, 'HASH').trim();
  for (const line of failed.split('\n')) expect(plain(output)).toContain(plain(line));
});

test('a typed config in a package is set up beside a release tool, once, and only our files are written', async () => {
  const config = `\uFEFFexport default {\n  generates: {\n    'a.ts': { schema: '../schema.graphql', plugins: ['absent'] },\n  },\n};\n`;
  const project = repository({ 'api/codegen.ts': config, '.changeset/config.json': '{}' });
  const before = project.files();
  expect((await project.cli(['init', '--dry-run'])).code).toBe(0);
  expect(project.files()).toEqual(before);
  expect(await project.cli(['init', '--ci', 'github'])).toMatchObject({ code: 0, stderr: '' });
  const after = project.files();
  expect(Object.keys(after).filter((file) => !(file in before) && !/^(api\/\.graphql-|\.github)/.test(file))).toEqual([
    'api/SCHEMA-CHANGELOG.md',
  ]);
  expect(project.read('api/codegen.ts')).toMatch(/^\uFEFFimport \{ preset as changelogPreset \}/);
  expect((await project.cli(['init', '--ci', 'github'], {}, 'api')).code).toBe(0);
  expect(project.files()).toEqual(after);
});

test("graphql-config gets the extension, and GitLab's file is left alone", async () => {
  const project = repository({ '.graphqlrc.yml': 'schema: schema.graphql\n', '.gitlab-ci.yml': 'stages: [test]\n' });
  project.write({ '.gitignore': '.graphql-*\n' });
  const { code, stdout, stderr } = await project.cli(['init', '--ci', 'gitlab']);
  expect(code).toBe(0);
  expect(stdout).toMatch(/Add this to it:[^]*graphql-changelog check/);
  expect(stderr).toMatch(/git ignores \.graphql-changelog[^]*does not ignore node_modules/);
  expect(project.read('.gitlab-ci.yml')).toBe('stages: [test]\n');
  project.schema('id: ID');
  expect((await project.cli(['check'])).code).toBe(1);
});

test.each([
  [{}, [], 2, /Name the schema.*init schema\.graphql/],
  [{}, ['absent.graphql'], 2, /cannot load the schema/],
  [{ 'codegen.js': 'module.exports = make();' }, [], 2, /add these lines[^]*preset: 'graphql-codegen-changelog'/],
  [{ 'CHANGELOG.md': '<!-- graphql-changelog:start -->' }, ['schema.graphql'], 2, /--output CHANGELOG\.md/],
  [{ 'a/codegen.yml': '', 'b/codegen.yml': '' }, [], 2, /each of a and b/],
  [{ '.graphqlrc.yml': 'schema: schema.graphql\n', 'schema.graphql': 'type Query { id: ID }' }, [], 1, /already fails/],
])('a set-up that fails leaves nothing behind (%#)', async (files, args, code, message) => {
  const project = repository({});
  project.write(files);
  const before = project.files();
  expect(await project.cli(['init', ...args])).toMatchObject({ code, stderr: expect.stringMatching(message) });
  expect(project.files()).toEqual(before);
});

test('--help lists the common flags first, and the others by purpose', async () => {
  const { stdout } = await createProject().cli(['check', '--help']);
  expect(stdout).toMatch(/Common flags:\n {2}-f, --format[^]*\nTraffic:\n {2}--usage [^]*\nCache:\n {2}--no-cache/);
});

test('a client is told to name its documents, and codegen then takes its #graphql strings', async () => {
  const project = repository({ 'src/page.ts': 'export const PAGE = `#graphql\n  query Page { book { pages } }\n`;\n' });
  const args = ['init', 'schema.graphql', '--role', 'client'];
  const { code, stderr } = await project.cli(args);
  expect(code).toBe(2);
  project.write({ 'codegen.yml': `${stderr.match(/(?<=^ {2})\S.*/gm).join('\n')}\n` });
  expect(await project.cli(args)).toMatchObject({ code: 0, stdout: expect.stringContaining('deprecations') });
  project.commit();
  project.publish();
  project.edit('schema.graphql', (text) => text.replace(', pages: Int', ''));
  expect(await project.codegen()).toMatchObject({ code: 1, output: expect.stringContaining('src/page.ts:2 (Page)') });
});

test("a client's scheduled job gets the variables of its config, once", async () => {
  const config = 'schema: ${API_FILE:schema.graphql}\ndocuments: page.graphql\n';
  const project = repository({ '.graphqlrc.yml': config, 'page.graphql': 'query Page { book { pages } }' });
  expect((await project.cli(['init', '--role', 'client', '--write-on', 'release'])).code).toBe(0);
  expect((await project.cli(['init', '--ci', 'github'])).stdout).toMatch(/Allow GitHub Actions[^]*secrets: API_FILE/);
  expect(project.read('.github/workflows/follow-api.yml')).toContain('API_FILE: ${{ secrets.API_FILE }}');
  expect((await project.cli(['init', '--ci', 'github'])).stdout).not.toMatch(/Wrote|exists/);
});
