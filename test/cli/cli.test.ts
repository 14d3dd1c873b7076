import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { diffSchemas } from '../helpers/built-package';
import { ids } from '../helpers/product';
import { CLI, createProject, run, STACK_TRACE } from '../helpers/project';
import { ROOT } from '../helpers/root';
import { query } from '../helpers/text';

const pair = () => createProject({ 'a.graphql': query('a', 'b'), 'b.graphql': query('a', 'c: ID') });
const DIFF = ['diff', 'a.graphql', 'b.graphql'];

test('diff prints each change with its place and evidence, and writes no file', async () => {
  const project = pair();
  const before = project.files();
  expect(await project.cli(DIFF)).toMatchObject({
    code: 1,
    stderr: '',
    stdout: `Breaking
  - Field \`Query.b\` was removed. (a.graphql:3)
      Now refused: { b }
      Id: field-removed:Query.b

Added
  - Field \`Query.c\` was added as \`ID\`. (b.graphql:3)

1 breaking change and 1 addition.
1 change fails the gate. To accept one: --allow "<id>=<reason>"
`,
  });
  expect(project.files()).toEqual(before);
});

test.each([
  [['diff', 'a.graphql', 'a.graphql'], 0, /^No changes\.\n$/],
  [
    [...DIFF, '--fail-on', 'never', '--format=markdown', '--version', '2.0'],
    0,
    /^## 2\.0 \(.*\)\n\n1 breaking change and 1 addition\./,
  ],
  [[...DIFF, '--allow', 'field-removed:Query.b=Unused'], 0, /Approved: Unused/],
  [[...DIFF, '--rules', 'field-removed=ignore'], 0, /^1 addition\.$/m],
  [['--help'], 0, /diff <before> <after>/],
  [['diff', '--help'], 0, /--fail-on LEVEL/],
  [['explain'], 0, /^field-removed +breaking/m],
  [['explain', 'field-removed:Query.b'], 0, /Witness: \{ average \}/],
  [[], 2, /A command is missing/],
  [['dif'], 2, /Did you mean "diff"/],
  [['explain', 'field-remove'], 2, /Did you mean "field-removed"/],
  [[...DIFF, '--fail-om', 'never'], 2, /Did you mean "--fail-on"/],
  [[...DIFF, '--fail-on'], 2, /--fail-on needs a value/],
  [[...DIFF, '--format', 'jsn'], 2, /Did you mean "json"/],
  [[...DIFF, '--fail-on', 'used'], 2, /needs operations/],
  [[...DIFF, 'c.graphql'], 2, /Put a glob in quotes/],
  [['diff', 'nope.graphql', 'b.graphql'], 2, /^error: nope.graphql does not exist/],
])('%j exits %i', async (args, code, message) => {
  const result = await pair().cli(args);
  expect([result.code, code === 2 ? result.stderr : result.stdout]).toEqual([code, expect.stringMatching(message)]);
  expect(result.output).not.toMatch(STACK_TRACE);
});

test('--version is that of the package', async () => {
  expect((await pair().cli(['--version'])).stdout).toBe(
    `${JSON.parse(readFileSync(`${ROOT}/package.json`, 'utf8')).version}\n`,
  );
});

test('colours only where they are wanted', async () => {
  const hasColour = async (env) => (await pair().cli(DIFF, env)).stdout.includes('\u001b[');
  expect([
    await hasColour({}),
    await hasColour({ FORCE_COLOR: '1' }),
    await hasColour({ FORCE_COLOR: '1', NO_COLOR: '1' }),
  ]).toEqual([false, true, false]);
});

test('large output survives a slow pipe, and a closed one is no error', async () => {
  const before = query(...Array.from({ length: 5000 }, (_, index) => `f${index}`));
  const project = createProject({ 'a.graphql': before, 'b.graphql': query('a') });
  const piped = (reader) =>
    run('bash', ['-o', 'pipefail', '-c', `node "$0" ${DIFF.join(' ')} -f json | ${reader}`, CLI], project.dir);
  expect(ids(JSON.parse((await piped('(sleep 1; cat)')).stdout))).toEqual(ids(diffSchemas(before, query('a'))));
  expect(await piped('head -1')).toMatchObject({ code: 1, stdout: '{\n', stderr: '' });
});

test('an abort with thousands of breaks stays short enough to arrive whole', async () => {
  const project = createProject({
    'old.graphql': query('a', ...Array.from({ length: 3000 }, (_, index) => `f${index}`)),
    'schema.graphql': query('a'),
  });
  project.configure('plugin', { baseline: 'old.graphql' });
  const { code, output } = await project.codegen();
  expect([code, output.length < 20_000]).toEqual([1, true]);
  expect(output).toMatch(/3000 breaking changes[^]*… and 2900 more[^]*failOn: never/);
});
