import { mkdirSync, symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { formatted } from '../../src/cli/init/format';
import { readRepositoryFacts } from '../../src/cli/init/repository-facts';
import { workflowFiles } from '../../src/cli/workflows/workflow-files';
import { withWorkspace } from '../../src/project/run/workspace';
import { createProject } from '../helpers/project';
import { ROOT } from '../helpers/root';
import { SETUP } from '../helpers/workflows';

const folderWith = (files) => createProject(files, { isLinked: false });

test.each([
  [{}, 'npm'],
  [{ 'package-lock.json': '{}' }, 'npm'],
  [{ 'pnpm-lock.yaml': '' }, 'pnpm'],
  [{ 'yarn.lock': '# yarn lockfile v1\n' }, 'yarn'],
  [{ 'yarn.lock': '# Generated\n\n__metadata:\n  version: 8\n' }, 'yarn-berry'],
  [{ 'bun.lock': '{}' }, 'bun'],
  [{ 'bun.lockb': '' }, 'bun'],
  [{ 'pnpm-lock.yaml': '', 'yarn.lock': '', 'package.json': '{ "packageManager": "yarn@1.22.22" }' }, 'yarn'],
])('the files %j mean %s', async (files, packageManager) => {
  const { dir } = folderWith(files);
  expect(await readRepositoryFacts(dir, undefined)).toMatchObject({ packageManager, installFolder: dir });
});

test('a package is installed from the nearest lockfile above it', async () => {
  const project = folderWith({ 'yarn.lock': '', 'js/pnpm-lock.yaml': '', 'js/api/package.json': '{}' });
  project.git('init');
  const folder = project.path('js/api');
  const found = await withWorkspace(({ repositories }) => readRepositoryFacts(folder, repositories.containing(folder)));
  expect(found).toMatchObject({ packageManager: 'pnpm', installFolder: project.path('js') });
});

test.each([
  ['conventional-changelog-cli', 'conventional-changelog'],
  ['@changesets/cli', 'changesets'],
  ['cz-conventional-changelog', undefined],
])('the dependency %s shows the release tool %s', async (name, releaseTool) => {
  const { dir } = folderWith({ 'package.json': JSON.stringify({ devDependencies: { [name]: '1' } }) });
  expect((await readRepositoryFacts(dir, undefined)).releaseTool).toBe(releaseTool);
});

const engines = (node) => ({ 'package.json': JSON.stringify({ engines: { npm: '11', node } }) });

test.each([
  [{ '.nvmrc': 'v24.10.0\r\n', ...engines('^20') }, 'node-version-file: .nvmrc', '24.10.0'],
  [{ '.node-version': 'lts/*\n' }, 'node-version-file: .node-version', '22'],
  [engines('24.x'), 'node-version-file: package.json', '24'],
  [engines('^20.11'), 'node-version-file: package.json', '20'],
  [engines('>=18'), 'node-version: 22', '22'],
])("the workflows run on the project's Node.js (%#)", async (files, onGitHub, image) => {
  const { node } = await readRepositoryFacts(folderWith(files).dir, undefined);
  const setup = {
    ...SETUP,
    node,
  };
  const lines = (service, pattern) => workflowFiles(service, setup).flatMap(({ content }) => content.match(pattern));
  expect(lines('github', /node-version.*/g)).toEqual([onGitHub, onGitHub]);
  expect(new Set(lines('gitlab', /image: .*/g))).toEqual(new Set([`image: node:${image}`]));
});

const EDITED = 'export default {\n  a: "b",\n};\n';

function formatWith(files, earlier?) {
  const project = folderWith(files);
  mkdirSync(project.path('node_modules'));
  symlinkSync(`${ROOT}/node_modules/prettier`, project.path('node_modules/prettier'), 'junction');
  return formatted(project.dir, project.path('codegen.js'), EDITED, earlier);
}

test("an edit follows the project's Prettier config and .editorconfig", async () => {
  const files = { '.prettierrc': 'semi: false\nsingleQuote: true\n', '.editorconfig': '[*]\nindent_style = tab\n' };
  const expected = "export default {\n\ta: 'b',\n}\n";
  expect(await formatWith(files)).toBe(expected);
  expect(await formatWith(files, 'export default {}\n')).toBe(expected);
});

test('an edit is not formatted if the file was not, or if Prettier cannot run', async () => {
  expect(await formatWith({ '.prettierrc': 'semi: false\n' }, 'export default {};\n')).toBe(EDITED);
  expect(await formatWith({ '.prettierrc': 'semi: false\nplugins: [absent]\n' })).toBe(EDITED);
});

test.each([
  [['heads/master'], 'master'],
  [['heads/main', 'remotes/origin/develop'], 'develop'],
  [['remotes/origin/main', 'remotes/origin/release/next', 'HEAD'], 'release/next'],
  [[], 'topic'],
])('among %j, the trunk for a workflow is %s', async (refs, trunk) => {
  const project = folderWith({});
  project.git('init', '-b', 'topic');
  project.commit();
  for (const ref of refs)
    if (ref === 'HEAD') project.git('symbolic-ref', 'refs/remotes/origin/HEAD', `refs/remotes/origin/${trunk}`);
    else project.git('update-ref', `refs/${ref}`, 'HEAD');
  const { dir } = project;
  const found = await withWorkspace(({ repositories }) => readRepositoryFacts(dir, repositories.containing(dir)));
  expect(found.trunk).toBe(trunk);
});
