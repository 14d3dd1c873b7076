import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { format } from 'prettier';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { workflowFiles } from '../../src/cli/workflows/workflow-files';
import { createProject, run } from '../helpers/project';
import { ROOT } from '../helpers/root';
import { SETUP } from '../helpers/workflows';

const ODD = 'it\'s "#1"+${{x}}';
const SETUPS = [
  SETUP,
  { ...SETUP, packageManager: 'pnpm', folder: 'packages/api', writeOn: 'change' },
  { ...SETUP, packageManager: 'yarn', folder: 'packages-api', trunk: '1.0' },
  { ...SETUP, packageManager: 'yarn-berry', folder: 'release', installFolder: 'release' },
  { ...SETUP, packageManager: 'bun', folder: ODD, installFolder: ODD, trunk: 'a"b#+ü', flags: ['--config', ODD] },
  { ...SETUP, folder: 'app', follows: { output: 'API.md', project: undefined, secrets: [] } },
  { ...SETUP, folder: `${ODD}2`, trunk: 'a"b#+ü', follows: { output: ODD, project: ODD, secrets: ['API_TOKEN'] } },
];
const filesFor = (service) => SETUPS.flatMap((setup) => workflowFiles(service, setup));
const isMissing = (program) => !process.env.PATH.split(delimiter).some((folder) => existsSync(join(folder, program)));

function check(service, program, ...flags) {
  const files = Object.fromEntries(filesFor(service).map(({ content }, index) => [`${index}.yml`, content]));
  return run(program, [...flags, ...Object.keys(files)], createProject(files).dir);
}

test.skipIf(isMissing('actionlint'))("actionlint accepts GitHub's workflows", async () => {
  // SC2016 is about a dollar sign in single quotes, which is how the odd folder stays text.
  expect(await check('github', 'actionlint', '-ignore', 'SC2016')).toMatchObject({ code: 0, output: '' });
});

test.skipIf(isMissing('check-jsonschema')).each([
  ['github', 'vendor.github-workflows'],
  ['gitlab', 'vendor.gitlab-ci'],
])('the schema of %s accepts its workflows', async (service, schema) => {
  const { code, output } = await check(service, 'check-jsonschema', '--builtin-schema', schema);
  expect(code, output).toBe(0);
});

test.each([true, false])('Prettier leaves the workflows alone, with singleQuote %s', async (singleQuote) => {
  for (const { content } of [...filesFor('github'), ...filesFor('gitlab')])
    expect(await format(content, { parser: 'yaml', singleQuote })).toBe(content);
});

test('packages share no file, job or queue', () => {
  const names = filesFor('github').flatMap(({ path, content }) => {
    const { jobs, concurrency } = parse(content);
    return [path, ...Object.keys(jobs), ...(concurrency ? [`queue ${concurrency}`] : [])];
  });
  const ofGitLab = filesFor('gitlab').flatMap(({ content }) => Object.keys(parse(content)));
  for (const all of [names, ofGitLab.filter((name) => name !== 'include')]) expect([...new Set(all)]).toEqual(all);
});

test('a value with a line break is refused', () => {
  expect(() => workflowFiles('github', { ...SETUP, folder: 'a\nb' })).toThrow(/control character in "a\\nb"/);
});

test('what the manual shows of a workflow, or names as its file, is in the templates', () => {
  const client = { ...SETUP, follows: { output: 'API.md', project: undefined, secrets: ['API_TOKEN'] } };
  const files = [SETUP, client].flatMap((setup) => [
    ...workflowFiles('github', setup),
    ...workflowFiles('gitlab', setup),
  ]);
  const unindent = (text) => text.replace(/^ +/gm, '');
  const manual = ['README.md', ...readdirSync(`${ROOT}/docs`).map((name) => `docs/${name}`)]
    .filter((name) => name.endsWith('.md'))
    .map((name) => readFileSync(`${ROOT}/${name}`, 'utf8'))
    .join('\n');
  const shown = (manual.match(/(?<=^```yaml\n)[^]*?(?=^```)/gm) ?? []).filter((text) =>
    /^[ -]*(jobs|run|uses|script|permissions|artifacts|GITHUB_TOKEN):/m.test(text),
  );
  expect(shown.length).toBeGreaterThan(0);
  const templates = unindent(files.map(({ content }) => content).join(''));
  for (const text of shown) expect(templates).toContain(unindent(text));
  for (const path of manual.match(/\.github\/workflows\/[\w-]+\.yml/g))
    expect(files.map((file) => file.path)).toContain(path);
});
