import { cpSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { createProject, onDay, run, STACK_TRACE } from '../helpers/project';
import { ROOT } from '../helpers/root';

const tools = mkdtempSync(join(tmpdir(), 'changelog-tools-'));
const NODE_24 = `node-${process.platform === 'darwin' && process.arch === 'arm64' ? 'bin-darwin' : process.platform}-${process.arch}`;
const stored = (file) => readFileSync(`${ROOT}/fixtures/format-1/${file}`, 'utf8');
const DAY = /date=(\S+)/.exec(stored('CHANGELOG.md'))[1];
/** Today's spelling of the same files. */
const fresh = (file) => readFileSync(`${ROOT}/fixtures/format-3/${file}`, 'utf8');
let tarball;

async function succeeds(command, args, cwd, env = {}) {
  const result = await run(command, args, cwd, env);
  expect(result.code, `${command} ${args.join(' ')}\n${result.output}`).toBe(0);
  return result;
}

beforeAll(async () => {
  // Packing runs the build, which must not replace files that other tests are using.
  const copy = join(tools, 'package');
  for (const path of ['package.json', 'README.md', 'LICENSE', 'dist', 'docs'])
    cpSync(join(ROOT, path), join(copy, path), { recursive: true });
  await succeeds('npm', ['pkg', 'delete', 'scripts'], copy);
  tarball = join(tools, (await succeeds('npm', ['pack', '--silent', copy], tools)).stdout.trim());
  await succeeds('npm', ['install', '--prefix', tools, '--no-bin-links', 'pnpm@10', `${NODE_24}@24`], tools);
});

afterAll(() => rmSync(tools, { recursive: true, force: true }));

/** The stored format-1 project as a plugin and a preset, which must come out the same on every host. */
function configs() {
  const allow = [...stored('codegen.yml').matchAll(/change: "(.*)"\n *reason: "(.*)"/g)].map(([, change, reason]) => ({
    change,
    reason,
  }));
  const shared = { baseline: 'git:HEAD:before.graphql', allow };
  const generates = (options) => ({
    'PLUGIN.md': { plugins: ['changelog'], config: options },
    'PRESET.md': { preset: 'graphql-codegen-changelog', presetConfig: { ...options, snapshot: 'snapshot.graphql' } },
  });
  return {
    'codegen.yml': { schema: 'after.graphql', generates: generates(shared) },
    '.graphqlrc': { schema: 'after.graphql', extensions: { changelog: shared, codegen: { generates: generates({}) } } },
    'codegen.ts': `import type { ChangelogPluginConfig, ChangelogPresetConfig } from 'graphql-codegen-changelog';
      const config: ChangelogPluginConfig = ${JSON.stringify(shared)};
      const presetConfig: ChangelogPresetConfig = { ...config, snapshot: 'snapshot.graphql' };
      export default {
        schema: 'after.graphql',
        generates: { 'PLUGIN.md': { plugins: ['changelog'], config }, 'PRESET.md': { preset: 'graphql-codegen-changelog', presetConfig } },
      };`,
  };
}

async function exercise(project, node) {
  const env = { ...onDay(DAY), PATH: `${dirname(node)}:${process.env.PATH}` };
  const bin = (name, args = []) => run(project.path(`node_modules/.bin/${name}`), args, project.dir, env);
  project.write({ 'before.graphql': stored('before.graphql'), 'after.graphql': stored('after.graphql') });
  project.init();

  for (const [file, config] of Object.entries(configs())) {
    project.write({ [file]: config });
    expect(await bin('graphql-codegen'), file).toMatchObject({
      code: 0,
      output: expect.not.stringContaining('[changelog]'),
    });
    expect(['PLUGIN.md', 'PRESET.md', 'snapshot.graphql'].map(project.read), file).toEqual([
      fresh('CHANGELOG.md'),
      fresh('CHANGELOG.md'),
      fresh('snapshot.graphql'),
    ]);
    // What the last release wrote opens, and is left whole.
    project.write({
      'PLUGIN.md': stored('CHANGELOG.md'),
      'PRESET.md': stored('CHANGELOG.md'),
      'snapshot.graphql': stored('snapshot.graphql'),
    });
    await succeeds(project.path('node_modules/.bin/graphql-codegen'), [], project.dir, env);
    expect(['PLUGIN.md', 'PRESET.md', 'snapshot.graphql'].map(project.read), file).toEqual(
      ['CHANGELOG.md', 'CHANGELOG.md', 'snapshot.graphql'].map(stored),
    );
    await succeeds(project.path('node_modules/.bin/graphql-codegen'), ['--check'], project.dir, env);
    if (file === '.graphqlrc')
      expect((await bin('graphql-changelog', ['write'])).stdout).toMatch(/^(?![^]*Wrote)[^]*2 passed/);
    if (file === 'codegen.ts') {
      project.write({ 'documented.ts': /```ts\n([^]*?)```/.exec(readFileSync(`${ROOT}/docs/options.md`, 'utf8'))[1] });
      await succeeds(
        node,
        [
          `${ROOT}/node_modules/typescript/bin/tsc`,
          '--noEmit',
          '--strict',
          '--skipLibCheck',
          '--module',
          'nodenext',
          file,
          'documented.ts',
        ],
        project.dir,
      );
    }
    for (const written of [file, 'PLUGIN.md', 'PRESET.md', 'snapshot.graphql']) project.remove(written);
  }

  const generates = {
    'API.md': { preset: 'graphql-codegen-changelog', presetConfig: { baseline: 'before.graphql' } },
    'other.txt': { plugins: ['./other.cjs'] },
  };
  project.write({
    'codegen.yml': { schema: 'after.graphql', allowPartialOutputs: true, generates },
    'other.cjs': 'exports.plugin = () => "x";',
    'ops.graphql': 'query Q { search { ... on Item { sku } } __schema { description } }',
  });
  const aborted = await bin('graphql-codegen');
  expect([aborted.code, aborted.output, project.exists('API.md')]).toEqual([
    1,
    expect.stringContaining('`Item.sku` was removed. (before.graphql:23)'),
    false,
  ]);
  expect(aborted.output).not.toMatch(STACK_TRACE);
  const diff = await bin('graphql-changelog', [
    'diff',
    'before.graphql',
    'after.graphql',
    '--operations',
    'ops.graphql',
  ]);
  expect(diff).toMatchObject({ code: 1, stdout: expect.stringContaining('Breaks: Q (ops.graphql:1)') });

  const otherForms = `const g = require('graphql'), { diffSchemas } = require('graphql-codegen-changelog');
    const sdl = fs.readFileSync('after.graphql', 'utf8'), plain = sdl.replace(/, options: .*\\]? }/, '');
    const pairs = [[sdl, g.parse(sdl)], [sdl, g.buildSchema(sdl)], [plain, g.introspectionFromSchema(g.buildSchema(plain))]];
    console.log(JSON.stringify(pairs.flatMap((pair) => diffSchemas(...pair).changes)));`;
  expect((await succeeds(node, ['-e', otherForms], project.dir)).stdout).toBe('[]\n');
}

const HOSTS = [5, 6, 7, 8].flatMap((cli) =>
  ['npm', 'pnpm'].map((installer) => ({ cli, installer, graphql: cli === 8 ? 17 : 16, node: cli === 8 ? 24 : 20 })),
);

test.each(HOSTS)(
  'codegen $cli, graphql $graphql, Node $node, $installer',
  { timeout: 900_000 },
  async ({ cli, installer, graphql, node }) => {
    const project = createProject({ 'package.json': { private: true } }, { isLinked: false });
    const executable = node === 24 ? join(tools, 'node_modules', NODE_24, 'bin/node') : process.execPath;
    const packages = [`@graphql-codegen/cli@${cli}`, `graphql@${graphql}`, tarball];
    const env = { PATH: `${dirname(executable)}:${process.env.PATH}` };
    if (installer === 'npm') await succeeds('npm', ['install', '--prefer-offline', ...packages], project.dir, env);
    else
      await succeeds(
        executable,
        [join(tools, 'node_modules/pnpm/bin/pnpm.cjs'), 'add', '--prefer-offline', ...packages],
        project.dir,
        env,
      );
    await exercise(project, executable);
  },
);

test('installed from a git URL', { timeout: 900_000 }, async () => {
  const origin = createProject({}, { isLinked: false });
  const files = (await succeeds('git', ['ls-files', '--cached', '--others', '--exclude-standard'], ROOT)).stdout
    .trim()
    .split('\n');
  for (const file of files) cpSync(join(ROOT, file), origin.path(file));
  origin.git('init', '-q');
  origin.commit();
  const project = createProject({ 'package.json': { private: true } }, { isLinked: false });
  await succeeds(
    'npm',
    ['install', '--prefer-offline', '@graphql-codegen/cli@7', 'graphql@16', `git+file://${origin.dir}`],
    project.dir,
  );
  await exercise(project, process.execPath);
});
