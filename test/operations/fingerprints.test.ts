import { createRequire } from 'node:module';
import { describe, expect, test } from 'vitest';
import { generateIn } from '../support/generate';
import { generateOperation } from '../support/generate-operation';
import { generatePair } from '../support/generate-schema';
import { build, objections } from '../support/oracle';
import { diffSchemas, fullIntrospection, product, ROOT, summarize } from '../support/product';
import { createProject, query } from '../support/project';
import { seeded, seeds } from '../support/random';
import { serve } from '../support/server';

const { operationFingerprints } = product;

const SCHEMA = `type Query { book(where: Where, n: Int = 1): Book hit: Hit other: Int }
  type Book { title: String format: Format pages: Int } type Film { id: ID } union Hit = Book
  enum Format { PAPER } input Where { inner: Inner } input Inner { id: ID }`;
const OPERATION = 'query Q($w: Where) { book(where: $w) { title format } hit { __typename } }';
const fingerprint = (schema = SCHEMA, operation = OPERATION, options = {}) =>
  operationFingerprints(schema, [operation], options).Q;

describe("an operation's fingerprint", () => {
  test.each([
    ['title: String', 'title: String!'],
    ['n: Int = 1', 'n: Int = 2'],
    ['n: Int = 1', 'n: Int = 1, must: Int!'],
    ['Inner { id: ID }', 'Inner { id: Int }'],
    ['input Inner', 'input Inner @oneOf'],
    ['PAPER', 'PAPER AUDIO'],
    ['Hit = Book', 'Hit = Book | Film'],
    ['type Book', 'type Book @cacheControl(maxAge: 5)'],
    ['title: String', 'title: String @auth'],
  ])('moves when %s becomes %s', (was, now) => {
    expect(fingerprint(SCHEMA.replace(was, now))).not.toBe(fingerprint());
  });

  test.each([
    ['title: String', '"Words." title: String @deprecated'],
    ['title: String format: Format', 'format: Format title: String'],
    ['pages: Int', 'pages: ID extra: Int'],
    ['n: Int = 1', 'n: Int = 1, optional: Int'],
    ['Film { id: ID }', 'Film { id: Int }'],
    ['other: Int', 'other: Int @cacheControl(maxAge: 5)'],
  ])('stays when %s becomes %s', (was, now) => {
    expect(fingerprint(SCHEMA.replace(was, now))).toBe(fingerprint());
  });

  test("covers the operation's own selections, aliases and arguments, but not how it is cut into fragments", () => {
    const edited = (was, now) => fingerprint(SCHEMA, OPERATION.replace(was, now));
    const others = [
      edited('title', 'name: title'),
      edited('title', 'pages'),
      edited('$w)', '$w, n: 1)'),
      edited('$w)', '$w, n: 2)'),
    ];
    expect(new Set([fingerprint(), ...others, fingerprint(SCHEMA, OPERATION, { namespace: 'v2' })]).size).toBe(6);
    expect(
      fingerprint(SCHEMA, `${OPERATION.replace('title', '...F')}\n# A comment.\nfragment F on Book { title }`),
    ).toBe(fingerprint());
    expect(fingerprint(fullIntrospection(SCHEMA))).toBe(fingerprint());
  });

  test.each([
    (value) => `type Query { a(i: I = {}): Int } input I { x: Int = ${value} }`,
    (value) => `type Query { a: Int @auth } directive @auth(level: Int = ${value}) on FIELD_DEFINITION`,
    (value) => `schema @auth(level: ${value}) { query: Query } type Query { a: Int }`,
  ])('moves with a value that it gets without asking (%#)', (schema) => {
    expect(fingerprint(schema(1), 'query Q { a }')).not.toBe(fingerprint(schema(2), 'query Q { a }'));
  });

  test('moves whenever the operation breaks', () => {
    let broken = 0;
    for (const seed of seeds(150)) {
      const random = seeded(seed);
      const [before, after] = generatePair(random);
      const [old, current] = [build(before), build(after)];
      const operations = Array.from({ length: 12 }, (_, index) => generateOperation(random, old, `Op${index}`));
      const [was, now] = [operationFingerprints(before, operations), operationFingerprints(after, operations)];
      for (const [index, text] of operations.entries()) {
        if (objections(old, text).length > 0 || objections(current, text).length === 0) continue;
        broken++;
        expect(now[`Op${index}`], `seed ${seed}\n${text}`).not.toBe(was[`Op${index}`]);
      }
    }
    expect(broken).toBeGreaterThan(50);
  });
});

test("the report holds the fingerprints of codegen's documents, in the cache's namespace", async () => {
  const project = createProject({ 'schema.graphql': SCHEMA, 'q.graphql': OPERATION });
  project.configure(
    'preset',
    { reports: { fingerprints: 'keys.json' }, cache: { namespace: 'v2' } },
    { documents: 'q.graphql' },
  );
  await generateIn(project);
  expect(JSON.parse(project.read('keys.json'))).toEqual({ Q: fingerprint(SCHEMA, OPERATION, { namespace: 'v2' }) });
});

test("Yoga's response cache keeps its hits across a deploy, except where the operation's type changed", async () => {
  const require = createRequire(import.meta.url);
  const { createServer } = require(`${ROOT}/fixtures/response-cache/server.cjs`);
  const cache = require('@graphql-yoga/plugin-response-cache').createInMemoryCache();
  const operations = { Books: 'query Books { book { title } }', Films: 'query Films { film { year } }' };
  const resolved = [];
  const resolvers = {
    Query: {
      book: () => (resolved.push('Books'), { title: 'Emma' }),
      film: () => (resolved.push('Films'), { year: 1996 }),
    },
  };

  async function deployAndAsk(film) {
    const typeDefs = `${query('book: Book', 'film: Film')} type Book { title: String } type Film { ${film} }`;
    const fingerprints = operationFingerprints(typeDefs, Object.values(operations));
    const origin = await serve(createServer({ typeDefs, resolvers, fingerprints, cache }));
    const answers = {};
    for (const [operationName, text] of Object.entries(operations)) {
      const body = JSON.stringify({ operationName, query: text });
      const response = await fetch(`${origin}/graphql`, {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body,
      });
      Object.assign(answers, (await response.json()).data);
    }
    return { resolved: resolved.splice(0), answers };
  }

  const book = { title: 'Emma' };
  expect(await deployAndAsk('year: Int')).toEqual({
    resolved: ['Books', 'Films'],
    answers: { book, film: { year: 1996 } },
  });
  expect(await deployAndAsk('year: Int cast: [String]')).toEqual({
    resolved: [],
    answers: { book, film: { year: 1996 } },
  });
  expect(await deployAndAsk('year: String')).toEqual({
    resolved: ['Films'],
    answers: { book, film: { year: '1996' } },
  });
});

describe('@cacheControl', () => {
  const hint = (args) => (args ? `@cacheControl(${args})` : '');
  const schema = ({ field = '', type = '', title = '' }) =>
    `type Query { book: Book ${hint(field)} } type Book ${hint(type)} { title: String ${hint(title)} }`;

  test.each([
    [{ field: 'maxAge: 5' }, { field: 'maxAge: 60' }, ['dangerous cache-age-lengthened Query.book']],
    [{ field: 'maxAge: 60' }, { field: 'maxAge: 5' }, ['safe cache-hint-changed Query.book']],
    [{ field: 'maxAge: 60' }, {}, ['safe cache-hint-changed Query.book']],
    [{ field: 'scope: PRIVATE' }, { field: 'scope: PUBLIC' }, ['dangerous cache-scope-widened Query.book']],
    [
      { field: 'scope: PRIVATE', type: 'scope: PRIVATE' },
      { type: 'scope: PRIVATE' },
      ['safe cache-hint-changed Query.book'],
    ],
    [
      { type: 'maxAge: 5' },
      { type: 'maxAge: 60' },
      ['dangerous cache-age-lengthened Book', 'dangerous cache-age-lengthened Query.book'],
    ],
    [
      { field: 'maxAge: 1', type: 'maxAge: 5' },
      { field: 'maxAge: 1', type: 'maxAge: 60' },
      ['safe cache-hint-changed Book'],
    ],
    [{ field: 'maxAge: 5', type: 'maxAge: 60' }, { type: 'maxAge: 60' }, ['dangerous cache-age-lengthened Query.book']],
    [
      { field: 'maxAge: 60', title: 'maxAge: 5' },
      { field: 'maxAge: 60' },
      ['dangerous cache-age-lengthened Book.title'],
    ],
  ])('%j to %j', (before, after, expected) => {
    expect(summarize(diffSchemas(schema(before), schema(after)))).toEqual(expected);
  });

  test('counts for an entity that no field returns', () => {
    const entity = (args) => `type A @key(fields: "id") ${hint(args)} { id: ID }`;
    expect(summarize(diffSchemas(entity('maxAge: 5, scope: PRIVATE'), entity('maxAge: 500')))).toEqual([
      'dangerous cache-age-lengthened A',
      'dangerous cache-scope-widened A',
    ]);
  });

  test('is followed through a connection, and says why it matters', () => {
    const connection = (edge) =>
      `type Query { books: Books ${hint('maxAge: 600')} } type Books { edges: [Edge] } type Edge ${hint(edge)} { node: Book } type Book ${hint('maxAge: 60')} { id: ID }`;
    const { changes } = diffSchemas(connection(''), connection('inheritMaxAge: true'));
    expect(changes.map(({ coordinate, message }) => [coordinate, /\d+.* to .*?\d+/.exec(message)[0]])).toEqual([
      ['Edge', '0` to `600'],
      ['Books.edges', '0` to `600'],
      ['Query.books', '0` to `60'],
    ]);
    expect(changes[0].message).toContain('stale data');
  });
});
