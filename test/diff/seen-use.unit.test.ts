import { describe, expect, test } from 'vitest';
import { diffSchemas } from '../../src/library';
import { query } from '../helpers/text';

const judge = (before: string, after: string, ...operations: string[]) =>
  diffSchemas(before, after, { failOn: 'used', operations: ['query Idle { __typename }', ...operations] });
const failing = (before: string, after: string, ...operations: string[]): string[] =>
  judge(before, after, ...operations).changes.flatMap(({ fails, coordinate }) => (fails ? coordinate : []));

describe('an operation that is valid on neither schema', () => {
  const library = (fields: string): string => `${query('book: Book')} type Book { title: String ${fields} }`;
  const [before, after] = [library('isbn: ID'), library('')];

  test.each([
    ['an unknown field', '{ book { isbn shelfMark } }'],
    ['an unknown argument', '{ book(locale: "cy") { isbn } }'],
    ["a client's own directive", 'query Q @persist { book { isbn @format(as: DASHED) } }'],
    ['a REST link', '{ book { isbn cover @rest(path: "/c") { url } } }'],
    ['a fragment from a package', '{ book { ...KitCard isbn } }'],
    ['an undeclared variable', '{ book { isbn @include(if: $wide) } }'],
    ['a variable of an unknown type', 'query Q($p: Paging) { book { isbn } }'],
    ['a known type inside an unknown field', '{ search { ... on Book { isbn } } }'],
    ['a missing root', 'mutation { lend { ...B } } fragment B on Book { isbn }'],
    ['a circle of fragments', '{ book { ...A } } fragment A on Book { ...B } fragment B on Book { isbn ...A }'],
  ])('counts for what it uses, with %s', (_, operation) => {
    const report = judge(before, after, operation);
    expect(report.operations).toMatchObject([{ status: 'affected', changes: ['field-removed:Book.isbn'] }]);
    expect(report.warnings).toEqual([expect.stringContaining('valid on neither schema')]);
    expect(failing(before, after, operation)).toEqual(['Book.isbn']);
    expect(failing(before, after, operation.replace('isbn', 'title'))).toEqual([]);
  });

  test('does not count for a field that stays in the client', () => {
    expect(failing(before, after, '{ book { title isbn @client shelfMark } }')).toEqual([]);
  });

  test('counts for two fields that no longer merge', () => {
    const media = (type: string): string =>
      `${query('item: Item')} union Item = Disc | Tape type Disc { n: Int } type Tape { n: ${type} }`;
    const operation = '{ stray item { ... on Disc { n } ... on Tape { n } } }';
    expect(failing(media('Int'), media('Int!'), operation)).toEqual(['Tape.n']);
  });

  test('is the only cause of warnings', () => {
    expect(judge(before, after, '{ book { isbn } }')).not.toHaveProperty('warnings');
    expect(diffSchemas(before, before, { operations: ['query Odd { stray }'] }).warnings).toEqual([
      expect.stringMatching(/Odd.*stray/),
    ]);
  });
});

describe('a fragment that nothing spreads', () => {
  const sorted = (values: string): string => `${query('list(by: Order): Int', 'other')} enum Order { ${values} }`;

  test('is broken as an operation is', () => {
    expect(judge(query('a', 'b'), query('a'), 'fragment Loose on Query { b }').operations).toMatchObject([
      { name: 'Loose', status: 'broken' },
    ]);
  });

  test('may pass any value in a variable', () => {
    expect(failing(sorted('UP DOWN'), sorted('UP'), 'fragment F on Query { list(by: $by) }')).toEqual(['Order.DOWN']);
    expect(failing(sorted('UP DOWN'), sorted('UP'), 'fragment F on Query { list(by: UP) }')).toEqual([]);
  });

  test.each([
    ['declares it with another type', 'query Q($by: Sorting) { ...F }'],
    ['does not declare it', 'query Q { ...F }'],
  ])('still may, once an operation spreads it and %s', (_, operation) => {
    const fragment = 'fragment F on Query { list(by: $by) }';
    expect(failing(sorted('UP DOWN'), sorted('UP'), fragment, operation)).toEqual(['Order.DOWN']);
  });
});

describe('Relay sends', () => {
  const SHELF = `type Query { node(id: ID!): Node viewer: Viewer shelf: Shelf }
    interface Node { id: ID! } type Viewer { name: String } enum Order { UP DOWN }
    type Shelf implements Node { id: ID! name: String size(by: Order): Int books(first: Int, last: Int): Books }
    type Books { edges: [Edge] pageInfo: PageInfo total: Int } type Edge { cursor: String node: Book }
    type Book implements Node { id: ID! title: String }
    type PageInfo { endCursor: String hasNextPage: Boolean startCursor: String hasPreviousPage: Boolean }`;
  const stops = (from: string, to: string, operation: string): boolean =>
    failing(SHELF, SHELF.replace(from, to), operation).length > 0;
  const sized = (more: string, directives = ''): string =>
    `fragment S on Shelf ${directives} @argumentDefinitions(by: {type: "Order" ${more}}) { size(by: $by) }`;
  const spread = (value: string, variables = ''): string =>
    `query Q${variables} { shelf { ...S @arguments(by: ${value}) } }`;
  const paged = (argument: string): string =>
    `{ shelf { books(${argument}: 5) @connection(key: "S_books") { edges { node { title } } } } }`;

  test.each([
    ['a value in @arguments', spread('DOWN') + sized(''), true],
    ['no other value', spread('UP') + sized(''), false],
    ['a default', `{ shelf { ...S } } ${sized('defaultValue: DOWN')}`, true],
    ['any value from a provider', spread('UP') + sized('provider: "order.relayprovider"'), true],
    ['any value in a refetch', spread('UP') + sized('', '@refetchable(queryName: "R")'), true],
  ])('%s', (_, operation, expected) => {
    expect(stops('UP DOWN', 'UP', operation)).toBe(expected);
  });

  test.each([
    ['null over a default', spread('null'), true],
    ['an optional variable over a default', spread('$o', '($o: Order)'), true],
    ['no null in a required variable', spread('$o', '($o: Order!)'), false],
    ['no null for a default', '{ shelf { ...S } }', false],
  ])('%s', (_, operation, expected) => {
    expect(stops('by: Order', 'by: Order!', operation + sized('defaultValue: UP'))).toBe(expected);
  });

  test.each([
    ['cursor: String', 'first', true],
    ['endCursor: String', 'first', true],
    ['hasNextPage: Boolean', 'first', true],
    ['startCursor: String', 'first', false],
    ['startCursor: String', 'last', true],
    ['hasPreviousPage: Boolean', 'last', true],
    ['total: Int', 'first', false],
  ])('%s for a @connection with %s: %s', (field, argument, expected) => {
    expect(stops(field, '', paged(argument))).toBe(expected);
  });

  test.each([
    ['Shelf', 'node(id: ID!): Node', '', true],
    ['Shelf', 'node(id: ID!)', 'node(key: ID!)', true],
    ['Shelf', 'Shelf implements Node', 'Shelf', true],
    ['Shelf', 'viewer: Viewer', '', false],
    ['Viewer', 'viewer: Viewer', '', true],
    ['Viewer', 'node(id: ID!): Node', '', false],
  ])('the query that refetches a %s, if "%s" becomes "%s": %s', (type, from, to, expected) => {
    expect(stops(from, to, `fragment R on ${type} @refetchable(queryName: "Again") { name }`)).toBe(expected);
  });
});
