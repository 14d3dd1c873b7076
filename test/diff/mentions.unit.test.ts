import { expect, test } from 'vitest';
import { readImpliedMentions } from '../../src/diff/operations/implied-mentions';
import { linkOperations } from '../../src/diff/operations/link';
import { readOperations } from '../../src/diff/operations/mentions';
import { diffSchemas } from '../../src/library';
import { graphql } from '../helpers/product';
import { modelOf } from '../helpers/traffic';

const BOOKS = `type Query { books(year: Int, sort: Sort = ASC): [Book] item: Item } enum Sort { ASC DESC }
  type Book { id: ID isbn: String } type Pen { id: ID } union Item = Book | Pen`;

function keysOf(text, after = BOOKS) {
  const units = new Set(linkOperations([{ document: graphql.parse(text) }], () => false).map(({ unit }) => unit));
  const [inText, implied, before] = [new Set(), new Set(), modelOf(BOOKS)];
  const looseEnds = readOperations(before, units, ({ key }) => inText.add(key));
  readImpliedMentions(before, modelOf(after), units, looseEnds, ({ key }) => implied.add(key));
  return { inText: [...inText], implied: [...implied].filter((key) => !inText.has(key)) };
}

test('the text mentions what it names, what it receives and the defaults that it relies on', () => {
  expect(keysOf('{ books(year: null) { isbn } }')).toEqual({
    inText: [
      'operation',
      'written schema.query',
      'selects Query',
      'written Query.books',
      'answer Book',
      'omitted Query.books(sort:)',
      'defaulted Query.books(sort:)',
      'default Sort',
      'default Sort.ASC',
      'written Query.books(year:)',
      'null Query.books(year:)',
      'selects Book',
      'written Book.isbn',
      'known field',
    ],
    implied: [],
  });
});

test.each([
  [
    'a required variable',
    'query ($s: Sort!) { ...F } fragment F on Query { books(sort: $s) { id } }',
    BOOKS,
    ['unknown Sort'],
  ],
  [
    'a nullable variable',
    'query ($s: Sort) { ...F } fragment F on Query { books(sort: $s) { id } }',
    BOOKS,
    ['null Query.books(sort:)', 'omitted Query.books(sort:)', 'unknown Sort'],
  ],
  [
    'a variable of another type',
    'query ($s: String!) { books(sort: $s) { id } }',
    BOOKS,
    ['unknown String', 'mistyped Sort'],
  ],
  [
    'a new field',
    '{ first { isbn } }',
    BOOKS.replace('item:', 'first: Book item:'),
    ['selects Book', 'written Book.isbn', 'known field'],
  ],
  [
    'a fragment that no longer matches',
    '{ item { ... on Pen { id } } }',
    BOOKS.replace(' | Pen', ''),
    ['belongs Pen Item', 'belongs Pen Pen'],
  ],
  [
    'Relay',
    '{ books @required(action: LOG) { isbn } }',
    BOOKS,
    ['written @required', 'applied @required FIELD', 'written Book.id'],
  ],
])('%s implies mentions that the text does not show', (_, text, after, implied) => {
  expect(keysOf(text, after).implied).toEqual(implied);
});

test('an input that becomes required is told to all who pass it, and harms those who may not', () => {
  const operations = [
    'query Passes { books(year: 2020) { id } }',
    'query Null { books(year: null) { id } }',
    'query Omits { books { id } }',
  ];
  const report = diffSchemas(BOOKS, BOOKS.replace('year: Int', 'year: Int!'), { role: 'client', operations });
  expect(report.operations.map(({ name }) => name)).toEqual(['Null', 'Omits']);
  expect(report.changes[0].usedBy).toContainEqual({ operation: 'Passes', how: 'written' });
});
