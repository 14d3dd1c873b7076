import { describe, expect, test } from 'vitest';
import { diffSchemas, operationFingerprints } from '../../src/library';
import { fullIntrospection, summarize } from '../helpers/product';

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
