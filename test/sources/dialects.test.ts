import { describe, expect, test } from 'vitest';
import { generateIn } from '../helpers/generate';
import { changesBetween, load, refusalOf } from '../helpers/loading';
import { fullIntrospection } from '../helpers/product';
import { createProject } from '../helpers/project';
import { reply, serve, yoga } from '../helpers/server';
import { query } from '../helpers/text';

describe('an unquoted #import', () => {
  const PARTS = { 'parts/a.graphql': 'scalar A\n#import deep/c.graphql', 'parts/b.graphql': 'scalar B' };
  const withLine = (line: string) =>
    createProject({ ...PARTS, 'parts/deep/c.graphql': 'scalar C', 'schema.graphql': `${line}\n${query('a')}` });

  test.each([
    ['#import parts/b.graphql', ['B']],
    ['#import ./parts/b.graphql\r', ['B']],
    ['#import parts/a.graphql', ['A', 'C']],
    ['#import parts/*.graphql', ['A', 'B', 'C']],
    ['#import **/*.graphql', ['A', 'B', 'C']],
    ['#import parts/deep/*', ['C']],
    ['# import duties are paid here', []],
  ])('%j is followed, on disk and at a ref', async (line, types) => {
    const project = withLine(line);
    project.init();
    for (const pointer of ['schema.graphql', 'git:HEAD:schema.graphql'])
      expect((await load(project.dir, pointer)).types).toEqual([...types, 'Query']);
  });

  test.each(['#import gone.graphql', '# import B from parts/b.graphql'])('%j is refused by name', async (line) => {
    expect(await refusalOf(withLine(line).dir, 'schema.graphql')).toMatch(/^schema\.graphql has "#import .*\.graphql"/);
  });

  test('codegen refuses it by name, and `check` on its own sees a removal behind it', async () => {
    const project = createProject({
      '.graphqlrc.yml': 'schema: schema.graphql',
      'schema.graphql': `${query('a')}\n#import parts/*.graphql`,
      'parts/more.graphql': `extend ${query('b', 'c')}`,
    });
    expect(await project.cli(['write'])).toMatchObject({ code: 0 });
    project.write({ 'parts/more.graphql': `extend ${query('c')}` });
    expect(await project.cli(['check'])).toMatchObject({ code: 1, output: expect.stringContaining('Query.b') });
    project.configure('preset');
    expect(await generateIn(project)).toEqual({ code: 1, output: expect.stringContaining('import parts/*.graphql') });
  });
});

test.each(['export const typeDefs: string = text;', 'export default buildSchema(text as string);'])(
  'a TypeScript module is run: %s',
  async (line) => {
    const { dir } = createProject({
      'text.ts': `export const text: string = ${JSON.stringify(query('a'))};`,
      'schema.ts': `import { buildSchema } from 'graphql';\nimport { text } from './text';\n${line}`,
    });
    expect((await load(dir, 'schema.ts')).types).toEqual(['Query']);
  },
);

describe('an input that yields nothing is named', () => {
  const FILES = {
    'schema.graphql': query('a'),
    'empty.graphql': '',
    'remarks.graphql': '# Nothing yet.\n',
    'operations.graphql': 'query A { a }',
    'settings.json': { port: 1 },
    'helper.cjs': 'exports.port = 1;',
    'notes/readme.txt': 'Words.',
    'nothing.cjs': 'module.exports = () => undefined;',
  };

  test.each([
    ...['empty.graphql', 'remarks.graphql', 'operations.graphql', 'settings.json', 'helper.cjs'],
    ...['missing.graphql', 'none/*.graphql', 'notes', 'notes/*'],
    { 'notes/readme.txt': { loader: './nothing.cjs' } },
  ])('%j', async (pointer) => {
    const { dir } = createProject(FILES);
    const name = typeof pointer === 'string' ? pointer : Object.keys(pointer)[0];
    expect(await refusalOf(dir, pointer)).toContain(name);
    const beside = await load(dir, 'schema.graphql', pointer).then(
      ({ warnings }) => warnings.join(),
      (error: Error) => error.message,
    );
    expect(beside).toContain(name);
  });
});

describe('a malformed default in introspection', () => {
  const sdl = (value: string): string => query(`a(order: String = ${JSON.stringify(value)}): Int`);
  const told = (printed: string): string =>
    JSON.stringify(fullIntrospection(sdl('PLACE'))).replace('"\\"PLACE\\""', JSON.stringify(printed));

  test('a string without its quotes is that string', async () => {
    const { dir } = createProject({ 'a.json': told('name asc'), 'b.graphql': sdl('name asc'), 'c.graphql': sdl('id') });
    const [a, b, c] = await Promise.all(['a.json', 'b.graphql', 'c.graphql'].map((file) => load(dir, file)));
    expect(changesBetween(a.schema, b.schema)).toEqual([]);
    expect(changesBetween(a.schema, c.schema)).toHaveLength(1);
  });

  test.each(['{"a": 1', '[1, ', '"open'])('%s is refused with its place', async (printed) => {
    expect(await refusalOf(createProject({ 'a.json': told(printed) }).dir, 'a.json')).toMatch(
      /a\.json.*order in Query\.a/,
    );
  });
});

describe('github: with a submodule', () => {
  const tree = [
    { path: 'api/own.graphql', type: 'blob' },
    { path: 'api/shared', type: 'commit' },
  ];

  test.each([
    ['api/**/*.graphql', 'api/shared is a git submodule'],
    ['*/*/*.graphql', 'api/shared is a git submodule'],
    ['api/shared/*.graphql', 'api/shared is a git submodule'],
    ['api/*.graphql', 'It was loaded.'],
  ])('%s', async (glob, outcome) => {
    const apiUrl = await serve((request, response) =>
      reply(200, request.url.includes('/git/trees/') ? { tree } : query('a'))(request, response),
    );
    const pointer = { [`github:acme/api#main:${glob}`]: { apiUrl, token: '' } };
    expect(await refusalOf(createProject().dir, pointer)).toContain(outcome);
  });
});

describe('a baseline that is the schema itself', () => {
  test.each([
    ['a JSON file', (): string[] => ['schema.json', './schema.json']],
    ['a JSON file by a glob', (): string[] => ['schema.json', 'sch*.json']],
    ['a glob of JSON', (): string[] => ['sch*.json', 'schema.json']],
    ['an endpoint', (url: string): string[] => [url, url]],
  ])('%s', async (_, pointers) => {
    const [schema, baseline] = pointers(`${await serve(yoga(query('a')))}/graphql`);
    const project = createProject({ 'schema.json': fullIntrospection(query('a')) });
    project.configure('plugin', { baseline }, { schema });
    expect(await project.codegen()).toMatchObject({ code: 1, output: expect.stringMatching(/the\s+schema\s+itself/) });
    expect(project.exists('CHANGELOG.md')).toBe(false);
  });
});
