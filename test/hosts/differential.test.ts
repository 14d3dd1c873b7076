import { cpSync } from 'node:fs';
import { posix } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test, vi } from 'vitest';
import { stringify } from 'yaml';
import { main } from '../../src/cli/main';
import { fullIntrospection } from '../helpers/product';
import { createProject } from '../helpers/project';
import { ROOT } from '../helpers/root';
import { reply, serve, yoga } from '../helpers/server';
import { entriesOf } from '../helpers/text';

type Project = ReturnType<typeof createProject>;
type Files = Record<string, unknown>;
type Options = Record<string, unknown>;
type Pointer = string | Record<string, Options>;
type Config = Options & { schema: Pointer[]; generates: Record<string, Options> };

const NAME = 'graphql-codegen-changelog';
const CODEGEN = `${ROOT}/node_modules/@graphql-codegen/cli/esm`;
const CORE = 'type Query { user: User }\n';
const user = (fields: string): string => `type User {\n  id: ID\n  ${fields}\n}\n`;
const [FIRST, GROWN, BROKEN] = [user('name: String'), user('name: String age: Int'), user('age: Int')];
const OPERATION = 'query Name { user { name } }';

interface SetUp {
  /** `part` is the type that changes, and goes where the set-up is unusual. */
  readonly files?: (part: string, origin: string) => Files;
  readonly schema?: Pointer[] | ((part: string, origin: string) => Pointer[]);
  readonly root?: Options;
  readonly output?: (options: Options) => Options;
  readonly changelog?: string;
  readonly options?: Options;
  /** Default: codegen.yml. */
  readonly config?: (config: Config) => Files;
  /** Default: the schema's pointers at `HEAD`. A copy of the first version is in ../old. */
  readonly baseline?: Pointer[] | 'old';
  /** Where all of this stands in the repository. */
  readonly folder?: string;
  readonly args?: string[];
}

const json = JSON.stringify;
const whole = (file: string, wrap = (sdl: string): unknown => sdl): SetUp => ({
  schema: [file],
  files: (part) => ({ [file]: wrap(CORE + part) }),
});
const split = (schema: Pointer[], file: string, wrap = (sdl: string): unknown => sdl, more: Files = {}): SetUp => ({
  schema,
  files: (part) => ({ 'api/core.graphql': CORE, [file]: wrap(part), ...more }),
});
const tagged = (sdl: string, tag = 'gql', from = '@apollo/client'): string =>
  `import { ${tag} } from '${from}';\nexport const text = ${tag}\`${sdl}\`;\n`;
const importing = (line: string, more: Files = {}): SetUp => ({
  schema: ['schema.graphql'],
  files: (part) => ({ 'schema.graphql': `${line}\n${CORE}`, 'parts/user.graphql': part, ...more }),
});
const using = (root: Options, files: Files): SetUp => ({
  root,
  options: { failOn: 'used' },
  files: (part) => ({ 'schema.graphql': CORE + part, ...files }),
});
const asPlugin =
  (name: string): SetUp['output'] =>
  (options) => ({ plugins: [name], config: options });
const withObject = (config: Config): string => json(config).replace(json(NAME), 'preset');
const asGraphqlConfig = ({ schema, documents, ...codegen }: Config): Options => ({
  schema,
  documents,
  extensions: { codegen },
});
const AT_HEAD = { baseline: 'git:HEAD:schema.graphql', allowMissingBaseline: true };
const RIVAL = 'extend type User { name: String }';
const BUILT = (sdl: string): string => `buildSchema(${json(sdl)})`;
const ALIASES = { pathAliases: { mappings: { '@parts/*': './parts/*' } } };
const OWN_TAG = { pluckConfig: { modules: [{ name: 'our-tags', identifier: 'sdl' }] } };
const versionOf = (part: string): number => [FIRST, GROWN, BROKEN].indexOf(part);

const SET_UPS: Record<string, SetUp> = {
  'codegen.yml': {},
  'codegen.json': { config: (config) => ({ 'codegen.json': config }) },
  'codegen.js': { config: (config) => ({ 'codegen.js': `module.exports = ${json(config)};` }) },
  'codegen.ts': { config: (config) => ({ 'codegen.ts': `const c: object = ${json(config)};\nexport default c;` }) },
  '.codegenrc.yaml': { config: (config) => ({ '.codegenrc.yaml': stringify(config) }) },
  'package.json': { config: (codegen) => ({ 'package.json': { codegen } }) },
  'a config under another name': {
    config: (config) => ({ 'tools/gen.yml': stringify(config) }),
    args: ['--config', 'tools/gen.yml'],
  },
  '.graphqlrc.yml': { config: (config) => ({ '.graphqlrc.yml': stringify(asGraphqlConfig(config)) }) },
  'graphql.config.js with projects': {
    config: (config) => ({
      'graphql.config.js': `module.exports = ${json({ projects: { api: asGraphqlConfig(config), other: { schema: 'no.graphql' } } })};`,
    }),
    args: ['--project', 'api'],
  },
  "codegen.yml beside an editor's .graphqlrc.yml": {
    config: (config) => ({ 'codegen.yml': stringify(config), '.graphqlrc.yml': 'schema: schema.graphql' }),
  },
  'the preset as an object': {
    config: (config) => ({ 'codegen.ts': `import { preset } from '${NAME}';\nexport default ${withObject(config)};` }),
  },
  'a module that hands the preset on': {
    output: (presetConfig) => ({ preset: './ours.cjs', presetConfig }),
    files: (part) => ({ 'schema.graphql': CORE + part, 'ours.cjs': `exports.preset = require('${NAME}').preset;` }),
  },
  'the plugin': { output: asPlugin('changelog'), options: AT_HEAD },
  'the plugin by its full name': { output: asPlugin(NAME), options: AT_HEAD },
  'the plugin with options under its name': { output: (changelog) => ({ plugins: [{ changelog }] }), options: AT_HEAD },
  'a changelog in another folder': { changelog: 'docs/api/CHANGES.md' },
  'a project in a subfolder': { folder: 'services/api' },
  cwd: {
    config: (config) => ({ 'codegen.js': `module.exports = { ...${json(config)}, cwd: __dirname + '/server' };` }),
    files: (part) => ({ 'server/schema.graphql': CORE + part }),
  },
  'a schema on the output': {
    ...split(['api/core.graphql'], 'user.graphql'),
    output: (presetConfig) => ({ schema: 'user.graphql', preset: NAME, presetConfig }),
    baseline: ['git:HEAD:api/core.graphql', 'git:HEAD:user.graphql'],
  },
  'a list of files': split(['api/core.graphql', './user.gql'], 'user.gql'),
  'a deep glob': split(['api/**/*.graphql'], 'api/a/b/user.graphql'),
  'a glob with braces': split(['api/*.{graphql,graphqls}'], 'api/user.graphqls'),
  'a glob beside a hidden file': split(['api/**/*.graphql'], 'api/user.graphql', undefined, {
    'api/.old/x.graphql': RIVAL,
  }),
  'a glob that matches nothing yet': split(['api/*.graphql', 'later/*.graphql'], 'api/user.graphql'),
  'a folder': split(['api'], 'api/deep/user.graphql'),
  'an excluded file': split(['api/*.graphql', '!api/old.graphql'], 'api/user.graphql', undefined, {
    'api/old.graphql': RIVAL,
  }),
  'an excluded folder': split(['api/**/*.graphql', '!api/old'], 'api/user.graphql', undefined, {
    'api/old/x.graphql': RIVAL,
  }),
  'an exclusion of one level': split(['api/**/*.graphql', '!api/old/*'], 'api/old/kept/user.graphql', undefined, {
    'api/old/x.graphql': RIVAL,
  }),
  'introspection JSON': whole('schema.json', fullIntrospection),
  'introspection JSON under data': whole('schema.json', (sdl) => ({ data: fullIntrospection(sdl) })),
  'a gql tag': split(['api/core.graphql', 'user.ts'], 'user.ts', tagged),
  'a glob of SDL and code': split(['api/*.{graphql,tsx}'], 'api/user.tsx', tagged),
  'a GraphQL comment': whole('schema.js', (sdl) => `exports.text = /* GraphQL */ \`${sdl}\`;`),
  pluckConfig: { ...split(['api/*'], 'api/user.ts', (sdl) => tagged(sdl, 'sdl', 'our-tags')), root: OWN_TAG },
  'pluckConfig on the pointer': split(['api/core.graphql', { 'user.ts': OWN_TAG }], 'user.ts', (sdl) =>
    tagged(sdl, 'sdl', 'our-tags'),
  ),
  noRequire: {
    ...split(['api/*'], 'api/user.js', tagged, { 'api/server.js': `exports.typeDefs = ${json(RIVAL)};` }),
    root: { config: { noRequire: true } },
  },
  'a module that exports a schema': {
    ...whole('schema.cjs', (sdl) => `exports.schema = require('graphql').${BUILT(sdl)};`),
    baseline: 'old',
  },
  'a module that exports text': { ...whole('schema.mjs', (sdl) => `export default ${json(sdl)};`), baseline: 'old' },
  'a TypeScript module that the config imports': {
    ...whole(
      'built.ts',
      (sdl) =>
        `import { printSchema, buildSchema } from 'graphql';\nexport const typeDefs: string = printSchema(${BUILT(sdl)});`,
    ),
    config: (config) => ({
      'codegen.ts': `import { typeDefs } from './built';\nexport default { ...${json(config)}, schema: typeDefs };`,
    }),
    baseline: 'old',
  },
  'an #import of types': importing('# import User from "./parts/user.graphql"'),
  'an #import of a file': importing('#import "./parts/user.graphql"'),
  pathAliases: { ...importing('#import "@parts/user.graphql"'), root: { config: ALIASES } },
  skipGraphQLImport: {
    ...importing('#import "./old.graphql"', { 'old.graphql': RIVAL }),
    schema: ['schema.graphql', 'parts/user.graphql'],
    root: { config: { skipGraphQLImport: true } },
  },
  'a custom loader': {
    schema: [{ 'schema.txt': { loader: './load.cjs' } }],
    files: (part) => ({
      'schema.txt': CORE + part,
      'load.cjs': `module.exports = (file) => require('graphql').buildSchema(require('fs').readFileSync(file, 'utf8'));`,
    }),
    baseline: 'old',
  },
  'inline SDL': {
    schema: (part) => ['core.graphql', part],
    files: () => ({ 'core.graphql': CORE }),
    baseline: ['git:HEAD:core.graphql', FIRST],
  },
  'an endpoint': { schema: (part, origin) => [`${origin}/${versionOf(part)}/graphql`], baseline: 'old' },
  'an endpoint with headers': {
    schema: (part, origin) => [{ [`${origin}/${versionOf(part)}/graphql?private`]: { headers: { 'x-key': 'k' } } }],
    baseline: 'old',
  },
  'SDL on the web': { schema: (part, origin) => [`${origin}/${versionOf(part)}/schema.graphql`], baseline: 'old' },
  documents: using({ documents: 'src/**/*.graphql' }, { 'src/a/name.graphql': OPERATION }),
  'documents in code': using(
    { documents: ['src/*.ts', '!src/bad.ts'] },
    { 'src/a.ts': tagged(OPERATION), 'src/bad.ts': tagged('{') },
  ),
  externalDocuments: using({ externalDocuments: 'shared/*.graphql' }, { 'shared/name.graphql': OPERATION }),
  'documents of graphql-config': {
    ...using({ documents: 'src/*.graphql' }, { 'src/name.graphql': OPERATION }),
    config: (config) => ({ '.graphqlrc.yml': stringify(asGraphqlConfig(config)) }),
  },
};

const optionsOf = (pointer: Pointer): [string, Options] =>
  typeof pointer === 'string' ? [pointer, {}] : Object.entries(pointer)[0];

function pointersOf({ schema = ['schema.graphql'] }: SetUp, part: string, origin: string): Pointer[] {
  return typeof schema === 'function' ? schema(part, origin) : schema;
}

function baselineOf(setUp: SetUp, origin: string): Pointer[] {
  if (Array.isArray(setUp.baseline)) return setUp.baseline;
  return pointersOf(setUp, FIRST, origin).flatMap((pointer) => {
    const [text, options] = optionsOf(pointer);
    if (text.startsWith('!') || text.startsWith(origin)) return pointer;
    // At a ref, a glob without a match is an error.
    if (text.startsWith('later/')) return [];
    return { [setUp.baseline === 'old' ? `../old/${text}` : `git:HEAD:${text}`]: options };
  });
}

function filesOf(setUp: SetUp, part: string, origin: string, more: Options = {}): Files {
  const {
    files = whole('schema.graphql').files,
    output = (presetConfig) => ({ preset: NAME, presetConfig }),
    config = (all) => ({ 'codegen.yml': stringify(all) }),
  } = setUp;
  const generates = { [setUp.changelog ?? 'CHANGELOG.md']: output({ ...setUp.options, ...more }) };
  return { ...files(part, origin), ...config({ ...setUp.root, schema: pointersOf(setUp, part, origin), generates }) };
}

const within = (folder: string, files: Files): Files =>
  Object.fromEntries(Object.entries(files).map(([file, content]) => [posix.join(folder, file), content]));

function serveVersions(): Promise<string> {
  return serve((request, response) => {
    const sdl = CORE + [FIRST, GROWN, BROKEN][Number(request.url[1])];
    if (request.url.endsWith('?private') && request.headers['x-key'] !== 'k') return reply(401, '')(request, response);
    if (request.url.endsWith('.graphql')) return reply(200, sdl)(request, response);
    return yoga(sdl, { graphqlEndpoint: request.url.split('?')[0] })(request, response);
  });
}

/** Either command's own entry point, within this process: starting hundreds of processes would take many minutes. */
async function execute(command: string, folder: string, args: string[]): Promise<{ code: number; output: string }> {
  const { argv } = process;
  const home = process.cwd();
  const listeners = process.listeners('exit');
  let output = '';
  const collect = (...words: unknown[]): boolean => {
    output += `${words.filter((word) => typeof word !== 'function').join(' ')}\n`;
    words.find((word) => typeof word === 'function')?.();
    return true;
  };
  for (const stream of [process.stdout, process.stderr]) vi.spyOn(stream, 'write').mockImplementation(collect);
  for (const method of ['log', 'warn', 'error'] as const) vi.spyOn(console, method).mockImplementation(collect);
  // With `test`, codegen hides its errors.
  vi.stubEnv('NODE_ENV', undefined);
  process.chdir(folder);
  try {
    if (command !== 'codegen') return { code: await main([command, ...args]), output };
    process.argv = [process.execPath, `${CODEGEN}/bin.js`, ...args];
    const { runCli } = await import(pathToFileURL(`${CODEGEN}/cli.js`).href);
    return { code: await runCli(''), output };
  } finally {
    process.argv = argv;
    process.chdir(home);
    for (const added of process.listeners('exit')) if (!listeners.includes(added)) process.off('exit', added);
    vi.restoreAllMocks();
    vi.unstubAllEnvs();
  }
}

test.each(Object.entries(SET_UPS))('%s', async (_, setUp) => {
  const origin = await serveVersions();
  const folder = posix.join('repository', setUp.folder ?? '.');
  const start = createProject(within('old', filesOf(setUp, FIRST, origin)));
  const git = (project: Project, ...args: string[]): string => project.git('-C', 'repository', ...args);
  start.write({ 'repository/README.md': '' });
  git(start, 'init', '-q', '-b', 'main');
  git(start, 'add', '-A');
  git(start, 'commit', '-qm', 'Start');

  /** Each run has a copy of its own, so that no module that Node.js has cached stands in for a changed one. */
  async function attempt(command: string, from: Project, part: string, options?: Options) {
    const project = createProject();
    for (const each of ['old', 'repository']) cpSync(from.path(each), project.path(each), { recursive: true });
    project.write(within(folder, filesOf(setUp, part, origin, options)));
    const before = project.files();
    const result = await execute(command, project.path(folder), setUp.args ?? []);
    const written = Object.entries(project.files()).filter(([file, text]) => before[file] !== text);
    return { ...result, project, written: Object.fromEntries(written) };
  }

  async function agreed(from: Project, part: string, code: number, options?: Options) {
    const [codegen, write, check] = [
      await attempt('codegen', from, part, options),
      await attempt('write', from, part, options),
      await attempt('check', from, part, options),
    ];
    for (const { output, code: actual } of [codegen, write, check]) {
      expect(actual, output).toBe(code);
      if (code === 1) expect(output).toContain('field-removed:User.name');
    }
    expect(write.written).toEqual(codegen.written);
    expect(code === 0 ? check.written : { ...check.written, ...codegen.written }).toEqual({});
    return { project: codegen.project, entries: entriesOf(Object.values(codegen.written).join('\n')) };
  }

  const { project: published } = await agreed(start, FIRST, 0);
  git(published, 'add', '-A');
  git(published, 'commit', '-qm', 'Publish');
  git(published, 'update-ref', 'refs/remotes/origin/main', 'HEAD');

  const { entries } = await agreed(published, GROWN, 0);
  expect(entries).toEqual([expect.stringMatching(/1 addition\.[^]*User\.age/)]);
  await agreed(published, BROKEN, 1);

  const baseline = baselineOf(setUp, origin);
  expect((await agreed(published, GROWN, 0, { baseline })).entries).toEqual(entries);
  await agreed(published, BROKEN, 1, { baseline });
});
