import { cpSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { expect, test } from 'vitest';
import { fullIntrospection } from '../helpers/product';
import { createProject, run, SNAPSHOT } from '../helpers/project';
import { ROOT } from '../helpers/root';
import { serve, yoga } from '../helpers/server';
import { query } from '../helpers/text';

/** A copy of the package with its dependencies and graphql, from which no codegen CLI can be found. */
function installAlone(): string {
  const { path } = createProject({}, { isLinked: false });
  for (const name of ['dist', 'package.json']) cpSync(`${ROOT}/${name}`, path(name), { recursive: true });
  for (const name of ['graphql', ...Object.keys(JSON.parse(readFileSync(path('package.json'), 'utf8')).dependencies)]) {
    mkdirSync(dirname(path(`node_modules/${name}`)), { recursive: true });
    symlinkSync(`${ROOT}/node_modules/${name}`, path(`node_modules/${name}`));
  }
  expect(() => createRequire(path('package.json')).resolve('@graphql-codegen/cli')).toThrow();
  return path('dist/bin.js');
}

/** Runs `write` on two copies of the files, with and without the codegen CLI. */
async function writeBothWays(files: object) {
  const [full, alone] = [createProject(files), createProject(files)];
  const results = await Promise.all([
    full.cli(['write']),
    run(process.execPath, [installAlone(), 'write'], alone.dir, { NODE_PATH: '' }),
  ]);
  expect(alone.files()).toEqual(full.files());
  expect(results[1].code).toBe(results[0].code);
  return { results, project: alone };
}

const PRESET = 'graphql-codegen-changelog';
const FILES = { 'old.graphql': query('a', 'b'), 'schema.graphql': query('a'), 'app/page.graphql': 'query Page { b }' };
const configWith = (output: object, root = {}) => ({
  schema: 'schema.graphql',
  ...root,
  generates: { 'API.md': output },
});
const presetWith = (options = {}) => ({ preset: PRESET, presetConfig: { baseline: 'old.graphql', ...options } });
const inGraphqlConfig = ({ schema, documents, ...codegen }) => ({ schema, documents, extensions: { codegen } });

test.each([
  [
    'a misspelt baseline',
    configWith({ plugins: ['changelog'], config: { baselin: 'old.graphql' } }),
    2,
    'Did you mean',
  ],
  ["a typo under the plugin's name", configWith({ plugins: [{ changelog: { failon: 'never' } }] }), 2, '`failon`'],
  [
    'options at the root, the output and the plugin',
    configWith(
      { plugins: [{ changelog: { failOn: 'never' } }], config: { failOn: 'used', title: 'Spring' } },
      { config: { baseline: 'old.graphql', title: 'Winter' } },
    ),
    0,
    'Wrote API.md',
  ],
  ["a preset's option under config", configWith({ ...presetWith(), config: { failOn: 'never' } }), 1, 'Move it to'],
  ["an output's documents", configWith({ ...presetWith({ failOn: 'used' }), documents: 'app/*.graphql' }), 1, 'Page'],
  [
    'a missing file in the list',
    configWith(presetWith(), { schema: ['schema.graphql', 'gone.graphql'] }),
    1,
    'Query.b',
  ],
])('%s gives the same result without the codegen CLI', async (_, config, code, said) => {
  for (const file of [{ 'codegen.json': config }, { '.graphqlrc.json': inGraphqlConfig(config) }]) {
    const { results } = await writeBothWays({ ...FILES, ...file });
    expect(results[1]).toEqual(results[0]);
    expect(results[1]).toMatchObject({ code, output: expect.stringContaining(said) });
  }
});

const PASSING = JSON.stringify(configWith(presetWith({ failOn: 'never' })));

test.each([
  { 'codegen.yml': PASSING.replace('"never"', '"${UNSET_LEVEL:never}"') },
  {
    'codegen.ts': `import type { CodegenConfig } from '@graphql-codegen/cli';\nexport default ${PASSING} as CodegenConfig;`,
  },
  { 'codegen.mts': `export default Promise.resolve(${PASSING});` },
  { 'codegen.js': `module.exports = ${PASSING};` },
  { 'package.json': `{ "codegen": ${PASSING} }` },
  { 'package.json': { scripts: { types: 'graphql-codegen -c tools/api.yml' } }, 'tools/api.yml': PASSING },
])('the config of %j is found and read without the codegen CLI', async (config) => {
  const { results, project } = await writeBothWays({ ...FILES, ...config });
  expect(results[1]).toEqual(results[0]);
  expect(project.read('API.md')).toContain('`Query.b`');
});

test('documents that match nothing let no break pass as unused', async () => {
  const config = configWith(presetWith({ failOn: 'used' }), { documents: 'ap/*.graphql' });
  const { results } = await writeBothWays({ ...FILES, 'codegen.json': config });
  expect(results[1]).toMatchObject({ code: 2, stderr: expect.stringContaining('finds no operation in ap/*.graphql') });
});

const RICH = `scalar Day @specifiedBy(url: "https://example.com/day")
  input Filter { day: Day, size: Int = 3, old: Int @deprecated }
  "The root." type Query { a(filter: Filter, old: Int @deprecated): Int, b: Int @deprecated(reason: "") }`;

test.each([
  ['an endpoint', (origin: string) => `${origin}/graphql`],
  [
    'an endpoint with options',
    (origin: string) => [{ [`${origin}/graphql`]: { inputValueDeprecation: true, method: 'GET' } }],
  ],
  ['an endpoint and a file', (origin: string) => [`${origin}/graphql`, 'local.graphql']],
  ['SDL at a URL', (origin: string) => `${origin}/api.graphql`],
  ['an introspection file', () => 'api.json'],
  ['a module that needs `require`', () => 'built.cjs'],
])('codegen, and `write` with and without it, store the same snapshot of %s', async (_, schemaAt) => {
  const server = yoga(RICH);
  const origin = await serve((request, response) => {
    if (request.headers.authorization !== 'Key') return response.writeHead(401).end();
    return request.url === '/api.graphql' ? response.end(RICH) : server(request, response);
  });
  const files = {
    'local.graphql': 'extend type Query { isOpen: Boolean }',
    'api.json': fullIntrospection(RICH),
    'built.cjs': "exports.schema = require('graphql').buildSchema(globalThis.sdl);",
    'codegen.json': {
      schema: schemaAt(origin),
      require: [createProject({ 'set-up.cjs': `globalThis.sdl = ${JSON.stringify(RICH)};` }).path('set-up.cjs')],
      config: { headers: { Authorization: 'Key' } },
      generates: { 'CHANGELOG.md': { preset: PRESET } },
    },
  };
  const byCodegen = createProject(files);
  expect((await byCodegen.codegen()).code).toBe(0);
  const { results, project } = await writeBothWays(files);
  expect(results[1]).toEqual(results[0]);
  expect(project.read(SNAPSHOT)).toContain('@deprecated(reason: "")');
  expect(project.files()).toEqual(byCodegen.files());
});
