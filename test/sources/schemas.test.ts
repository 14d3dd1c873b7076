import { symlinkSync, truncateSync } from 'node:fs';
import { text as readBody } from 'node:stream/consumers';
import { describe, expect, test } from 'vitest';
import { generateIn } from '../helpers/generate';
import { build } from '../helpers/oracle';
import { fullIntrospection, graphql, ids } from '../helpers/product';
import { createProject, STACK_TRACE } from '../helpers/project';
import { reply, serve, yoga } from '../helpers/server';
import { query } from '../helpers/text';

const BEFORE = 'type Query {\n  "Größe."\n  a(old: Int @deprecated): Int\n  b: Int\n}\n';
const AFTER = 'type Query {\n  "Größe."\n  a: Int\n}\n';
const BOTH_BREAKS = ['argument-removed:Query.a(old:)', 'field-removed:Query.b'];
const TOKEN = 's3cr3t-t0ken';

async function diffFrom(project, before, { args = [], env = {}, folder = '' } = {}) {
  project.write({ 'after.graphql': AFTER });
  const result = await project.cli(
    ['diff', before, project.path('after.graphql'), '--format', 'json', ...args],
    env,
    folder,
  );
  expect(result.output).not.toMatch(STACK_TRACE);
  expect(result.output).not.toContain(TOKEN);
  return { ...result, ids: result.code === 2 ? result.stderr : ids(JSON.parse(result.stdout)) };
}

const refusal = (message) => ({ code: 2, stdout: '', stderr: expect.stringMatching(message) });

describe('files as people save them', () => {
  const json = JSON.stringify(fullIntrospection(BEFORE));

  test.each([
    ['bom.graphql', `\uFEFF${BEFORE}`],
    ['powershell.graphql', Buffer.from(`\uFEFF${BEFORE.replaceAll('\n', '\r\n')}`, 'utf16le')],
    ['big-endian.gql', Buffer.from(`\uFEFF${BEFORE}`, 'utf16le').swap16()],
    ['no-mark.graphqls', Buffer.from(BEFORE, 'utf16le')],
    ['OLD MAC.GRAPHQL', BEFORE.replaceAll('\n', '\r')],
    ['[v1] (é,ß)/схема {1}.graphql', BEFORE],
    ['bare.json', json],
    ['wrapped.JSON', Buffer.from(`\uFEFF{"data": ${json}}`, 'utf16le')],
    ['json-under-another-name.graphql', json],
    ['tag.ts', `import gql from 'graphql-tag';\nexport const typeDefs: unknown = gql\`${BEFORE}\`;`],
  ])('%s, on disk and at a ref', async (file, content) => {
    const project = createProject({ [file]: content });
    project.init();
    expect(await diffFrom(project, file)).toMatchObject({ ids: BOTH_BREAKS, stderr: '' });
    if (!file.includes(','))
      expect(await diffFrom(project, `git:HEAD:${file}`)).toMatchObject({ ids: BOTH_BREAKS, stderr: '' });
  });

  test.each([
    ['empty.graphql', '', /empty.graphql is empty/],
    ['cut.graphql', BEFORE.slice(0, 30), /cut.graphql:3:\d+ is not valid GraphQL.*cut short/],
    ['cut.json', json.slice(0, 500), /cut.json is not valid JSON.*cut short/],
    [
      'conflict.graphql',
      `type Query {\n<<<<<<< HEAD\n  a: Int\n=======\n  b: Int\n>>>>>>> main\n}`,
      /conflict.graphql:2 holds git conflict markers/,
    ],
    ['package.json', '{"name": "x"}', /package.json has no "__schema"/],
    ['image.graphql', Buffer.from([137, 80, 78, 71, 0, 0, 0, 13]), /image.graphql( at HEAD)? is not text/],
  ])('%s is refused, alone, in a glob and at a ref', async (file, content, message) => {
    const project = createProject({ [`schema/${file}`]: content, 'schema/good.graphql': BEFORE });
    project.init();
    for (const pointer of [`schema/${file}`, 'schema/*', 'git:HEAD:schema/*'])
      expect(await diffFrom(project, pointer)).toMatchObject(refusal(message));
  });

  test('a file that is missing from a list is refused', async () => {
    expect(await diffFrom(createProject({ 'a.graphql': BEFORE }), 'a.graphql,b.graphql')).toMatchObject(
      refusal(/b.graphql does not exist/),
    );
  });

  test('a file past the size limit is refused unread', async () => {
    const project = createProject({ 'huge.graphql': BEFORE });
    truncateSync(project.path('huge.graphql'), 2 ** 32);
    expect(await diffFrom(project, 'huge.graphql')).toMatchObject(
      refusal(/huge.graphql is larger than the limit of 64 MB/),
    );
  });
});

describe('at a git ref', () => {
  test('a glob finds what it finds on disk, from any folder', async () => {
    const project = createProject({
      'api/[x]/é.graphql': BEFORE.replace('  b: Int\n', ''),
      'shared/b.graphql': `extend ${query('b')}`,
      'api/[x]/draft.graphql': 'type {',
      'api/[x]/.hidden/c.graphql': 'type {',
      'api/[x]/README.md': '# Hello',
    });
    symlinkSync('../../shared/b.graphql', project.path('api/[x]/link.graphql'));
    project.init();
    for (const pointer of ['[x]/**/*', 'git:HEAD:[x]/**/*', 'git:HEAD:./[x]/*.graphql', 'git:HEAD:api/[x]/*.graphql']) {
      expect((await diffFrom(project, `${pointer},!**/draft.graphql`, { folder: 'api' })).ids).toEqual(BOTH_BREAKS);
    }
  });

  test.each([
    ['a submodule', /schema\/shared is a git submodule/],
    ['a module that has to be run', /schema\/more.js at HEAD has no schema in a gql tag/],
  ])('a glob does not pass over %s', async (what, message) => {
    const project = createProject({ 'schema/a.graphql': query('a') });
    project.git('init', '-q');
    if (what === 'a submodule') {
      const shared = createProject({ 'b.graphql': `extend ${query('b')}` });
      shared.init();
      project.git('-c', 'protocol.file.allow=always', 'submodule', 'add', shared.dir, 'schema/shared');
    } else project.write({ 'schema/more.js': 'module.exports = `extend type Query { b: Int }`;' });
    project.commit();
    expect(await diffFrom(project, 'git:HEAD:schema/**/*')).toMatchObject(refusal(message));
  });

  test("an import from a workspace's package is read at that ref too", async () => {
    const project = createProject({
      'api.graphql': '#import T from "shared/t.graphql"\ntype Query { t: T }',
      'shared/t.graphql': 'type T { x: Int y: Int }',
    });
    symlinkSync(project.path('shared'), project.path('node_modules/shared'));
    project.init();
    project.write({ 'shared/t.graphql': 'type T { x: Int }' });
    expect((await project.cli(['diff', 'git:HEAD:api.graphql', 'api.graphql'])).stdout).toContain('`T.y` was removed');
  });

  test('#import is followed at that ref, and selects what codegen selects', async () => {
    const project = createProject({
      'schema.graphql': '#import Book from "./types/book.graphql"\ntype Query { book: Book }',
      'types/book.graphql': 'type Book {\n  id: ID\n  isbn: ID\n}\ntype NotImported { x: Int }',
    });
    project.configure('plugin', { baseline: 'git:HEAD:schema.graphql' });
    project.init();
    project.write({ 'types/book.graphql': 'type Book { id: ID }' });
    expect((await generateIn(project)).output).toMatch(
      /1 breaking change[^]*`Book.isbn` was removed. \(types\/book.graphql:3\)/,
    );
  });
});

test('a module that exports a schema is run', async () => {
  const project = createProject({
    'schema.cjs': `exports.schema = require('graphql').buildSchema(${JSON.stringify(BEFORE)});`,
  });
  const { ids, stdout } = await diffFrom(project, 'schema.cjs');
  expect(ids).toEqual(BOTH_BREAKS);
  expect(JSON.parse(stdout).changes.map(({ location }) => location)).toEqual([undefined, undefined]);
});

describe('an endpoint', () => {
  const withToken = { args: ['--header', `Authorization: Bearer ${TOKEN}`] };

  test('is introspected with its headers, deprecated arguments included, after a 429 and a 503', async () => {
    const [server, statuses] = [yoga(BEFORE), [429, 503]];
    const origin = await serve((request, response) => {
      const status = request.headers.authorization === `Bearer ${TOKEN}` ? statuses.shift() : 401;
      return (status ? reply(status, '') : server)(request, response);
    });
    expect(await diffFrom(createProject(), `${origin}/graphql`, withToken)).toMatchObject({
      ids: BOTH_BREAKS,
      stderr: '',
    });
  });

  test('that is old is asked for less, with a warning', async () => {
    const origin = await serve(async (request, response) => {
      const { query: source } = JSON.parse(await readBody(request));
      const isNew = /isOneOf|specifiedByURL|isRepeatable|args\(includeDeprecated/.test(source);
      const result = isNew
        ? { errors: [{ message: 'Validation failed' }] }
        : graphql.graphqlSync({ schema: build(BEFORE), source });
      reply(isNew ? 400 : 200, result)(request, response);
    });
    expect(await diffFrom(createProject(), origin)).toMatchObject({
      ids: ['field-removed:Query.b'],
      stderr: expect.stringContaining('deprecated arguments'),
    });
  });

  test.each([
    [reply(401, `Bad token ${TOKEN}`), /answered with HTTP 401: Bad token \*\*\*. Check the credentials/],
    [reply(500, '<html>'), /answered with HTTP 500. Try again/],
    [reply(200, '<!DOCTYPE html><form>'), /an HTML page, such as a login page/],
    [
      reply(200, { errors: [{ message: `Not for ${TOKEN}` }], data: fullIntrospection(AFTER) }),
      /answered with errors: Not for \*\*\*/,
    ],
    [reply(200, { hello: 1 }), /is no introspection result/],
    [(request) => request.socket.destroy(), /cannot be reached/],
    [(_, response) => response.writeHead(200).write('{'), /timed out after 1500 ms/],
  ])('that fails is named for what it did, without the token (%#)', async (handler, message) => {
    const url = `${(await serve(handler)).replace('//', `//user:${TOKEN}@`)}/graphql?key=${TOKEN}`;
    expect(await diffFrom(createProject(), url, { args: [...withToken.args, '--timeout', '1500'] })).toMatchObject(
      refusal(message),
    );
  });

  test('is asked by GET if its options say so', async () => {
    const server = yoga(BEFORE);
    const origin = await serve((request, response) =>
      (request.method === 'GET' ? server : reply(403, ''))(request, response),
    );
    const project = createProject({ 'schema.graphql': AFTER });
    project.configure('plugin', { baseline: { [`${origin}/graphql`]: { method: 'GET' } } });
    expect((await generateIn(project)).output).toContain('2 breaking changes');
  });

  test('does not pass credentials on to another origin', async () => {
    const other = await serve((request, response) =>
      reply(request.headers['x-key'] ? 400 : 200, BEFORE)(request, response),
    );
    const origin = await serve(reply(302, '', { location: `${other}/schema.graphql` }));
    expect(
      (await diffFrom(createProject(), `${origin}/schema.graphql`, { args: ['-H', `X-Key: ${TOKEN}`] })).ids,
    ).toEqual(BOTH_BREAKS);
  });

  test('is a baseline whose entry stays when it is deployed', async () => {
    let server = yoga(query('a'));
    const origin = await serve((request, response) => server(request, response));
    const project = createProject({ 'schema.graphql': query('a: Int @auth', 'b') });
    project.configure('plugin', { baseline: { [`${origin}/graphql`]: { headers: { authorization: TOKEN } } } });
    await generateIn(project);
    const written = project.read();
    expect(written).toMatch(/\n1 addition\.\n/);
    expect(written).not.toContain(TOKEN);
    server = yoga(query('a', 'b'));
    expect([await generateIn(project), project.read()]).toEqual([{ code: 0, output: '' }, written]);
  });

  test("as codegen's own schema shows no phantom change against SDL", async () => {
    const origin = await serve(yoga(BEFORE));
    const project = createProject({ 'old.graphql': BEFORE.replace('b: Int', 'b: Int @auth') });
    project.configure('plugin', { baseline: 'old.graphql' }, { schema: `${origin}/graphql` });
    expect(await generateIn(project)).toEqual({
      code: 0,
      output: expect.stringContaining('inputValueDeprecation: true'),
    });
    expect(project.read()).toBe('# Changelog\n');
  });
});

test('an SDL URL that answers 404 is an error, whatever its body', async () => {
  expect(await diffFrom(createProject(), `${await serve(reply(404, BEFORE))}/schema.graphql`)).toMatchObject(
    refusal(/HTTP 404/),
  );
});

describe('github:', () => {
  const files = {
    'api/a b.graphql': BEFORE.replace('  b: Int\n', ''),
    'api/b.graphql': `extend ${query('b')}`,
    'one.graphql': BEFORE,
  };

  /** The "get repository content" and "get a tree" endpoints, for a private repository. */
  function gitHub(request, response) {
    const { pathname, searchParams } = new URL(request.url, 'http://localhost');
    const { authorization, accept, 'user-agent': agent } = request.headers;
    const send = (status, body) => reply(status, body)(request, response);
    if (!agent) return send(403, 'A User-Agent header is required.');
    if (authorization && authorization !== `Bearer ${TOKEN}`) return send(401, { message: 'Bad credentials' });
    const content =
      searchParams.get('ref') === 'release/1' &&
      files[decodeURIComponent(pathname.replace('/repos/acme/api/contents/', ''))];
    if (authorization && content)
      return send(200, accept.includes('raw') ? content : { encoding: 'base64', content: btoa(content) });
    const isTree =
      authorization &&
      decodeURIComponent(pathname) === '/repos/acme/api/git/trees/release/1' &&
      searchParams.has('recursive');
    return isTree
      ? send(200, { tree: Object.keys(files).map((path) => ({ path, type: 'blob' })), truncated: false })
      : send(404, { message: 'Not Found' });
  }

  test.each([
    ['one.graphql', TOKEN, { ids: BOTH_BREAKS }],
    ['api/*.graphql', TOKEN, { ids: BOTH_BREAKS }],
    ['one.graphql', '', refusal(/HTTP 404.*A private repository needs `token` or GITHUB_TOKEN/)],
    ['one.graphql', `${TOKEN}-expired`, refusal(/HTTP 401.*Bad credentials/)],
  ])('%s (%#)', async (path, token, expected) => {
    const env = { GITHUB_API_URL: await serve(gitHub), GITHUB_TOKEN: token };
    expect(await diffFrom(createProject(), `github:acme/api#release/1:${path}`, { env })).toMatchObject(expected);
  });
});

test('introspection beside a file lacks details only for its own definitions, and takes a root from the file', async () => {
  const remote = 'type Query { a(old: Int @deprecated): Int @auth }';
  const project = createProject({
    'before.graphql': `${remote} type Mutation { m: Int @auth n: Int }`,
    'remote.json': graphql.graphqlSync({ schema: build(remote), source: graphql.getIntrospectionQuery() }),
    'local.graphql': 'type Mutation { m: Int }',
  });
  const { stdout } = await project.cli(['diff', 'before.graphql', 'remote.json,local.graphql', '-f', 'json']);
  expect(ids(JSON.parse(stdout))).toEqual([
    expect.stringMatching(/^applied-directive-removed:Mutation.m/),
    'field-removed:Mutation.n',
  ]);
});

test('a file that both sides read, and members that a tag interpolates, get a warning', async () => {
  const root = '#import "./t.graphql"\ntype Query { t: T }';
  const project = createProject({ 'old.graphql': root, 'schema.graphql': root, 't.graphql': 'type T { x: Int }' });
  project.configure('plugin', { baseline: 'old.graphql' });
  expect((await generateIn(project)).output).toContain('both read t.graphql');
  project.write({ 'tag.js': 'const gql = require("graphql-tag"); gql`type Query { a: Int ${more} }`;' });
  expect((await diffFrom(project, 'tag.js')).stderr).toContain('inside a definition');
});

test.each([
  [(origin) => `${origin}/?key=${TOKEN}+a/b==`, (request) => reply(401, request.url)],
  [(origin) => `${origin}/?${TOKEN}`, (request) => reply(401, request.url)],
  [(origin) => `${origin}/?key=${TOKEN}`, () => reply(200, { errors: [{ message: `${'x'.repeat(492)}${TOKEN}` }] })],
  [(origin) => `${origin}/?key=${TOKEN}`, () => reply(200, `{"a": ${TOKEN}}`)],
  [(origin) => origin.replace('//', `//user:pa/${TOKEN}@`), () => reply(401, '')],
  [(origin) => origin.replace('http://', `htp://user:${TOKEN}@`), () => reply(401, '')],
])('no part of a token gets into a message (%#)', async (urlAt, handlerFor) => {
  const origin = await serve((request, response) => handlerFor(request)(request, response));
  const { code, stderr } = await diffFrom(createProject(), urlAt(origin));
  expect([code, stderr]).toEqual([2, expect.not.stringContaining(TOKEN.slice(0, 6))]);
});

test('a tag that only extends `schema` with a directive counts, as the same text in a GraphQL file does', async () => {
  const [extension, types] = ['extend schema @contact(name: "Books")', query('a')];
  const project = createProject({
    'schema.graphql': `${extension}\n${types}`,
    'tags.js': `gql\`${extension}\`;\ngql\`${types}\`;`,
  });
  const { stdout } = await project.cli(['diff', 'schema.graphql', 'tags.js', '--format', 'json']);
  expect(ids(JSON.parse(stdout))).toEqual([]);
});
