import { expect, test } from 'vitest';
import { assess, diff } from '../../src/gate/assess';
import { resolvePolicy } from '../../src/gate/options';
import { diffSchemas } from '../../src/library';
import { usersOf } from '../../src/report/users';
import { schemaFromInput } from '../../src/schema/parse/from-input';
import { graphql } from '../helpers/product';

const uses = (before, after, ...operations) =>
  diffSchemas(before, after, { role: 'client', operations }).changes.flatMap(({ rule, coordinate, usedBy = [] }) =>
    usedBy.map(({ operation, how }) => `${rule} ${coordinate} ${operation} ${how}`),
  );

function assessed(before, after, texts, previousTexts = []) {
  const documentsOf = (all, revision) =>
    all.map((body, index) => ({ document: graphql.parse(body), source: { file: `${index}.graphql`, body }, revision }));
  return assess(diff(schemaFromInput(before, 'before'), schemaFromInput(after, 'after')), {
    options: resolvePolicy({ role: 'client' }),
    documents: documentsOf(texts),
    previousDocuments: documentsOf(previousTexts, 'abc'),
    today: '2030-01-01',
  });
}

const NODES = `type Query { node: Node book: Book item: Item } interface Node { id: ID }
  type Book implements Node { id: ID } union Item = Book | Pen type Pen { id: ID }`;

test('a type that turns into an object of an interface can come in its answers', () => {
  const found = uses(`${NODES} scalar Ink`, `${NODES} type Ink implements Node { id: ID }`, 'query N { node { id } }');
  expect(found).toEqual(['type-kind-changed Ink N answer']);
});

test('a new implementation concerns only the selections in which its type can stand', () => {
  const operations = [
    'query OfBook { book { ... on Node { id } } }',
    'query OfItem { item { ... on Node { id } } }',
    'fragment Loose on Node { id }',
  ];
  expect(uses(NODES, NODES.replace('type Pen', 'type Pen implements Node'), ...operations)).toEqual([
    'implementation-added Pen OfItem written',
    'implementation-added Pen Loose answer',
  ]);
});

test('a union that loses a member does not concern an operation that meets the member elsewhere', () => {
  const operations = ['query N { node { ... on Book { id } } }', 'query I { item { ... on Book { id } } }'];
  expect(uses(NODES, NODES.replace('Book | ', ''), ...operations)).toEqual(['union-member-removed Item I broken']);
});

test("a field that is selected on an interface gets the defaults of each object's own field", () => {
  const schema = (size) => `type Query { shelf: Shelf } interface Shelf { count(page: Page): Int }
    type Top implements Shelf { count(page: Page = {}): Int } input Page { size: Int = ${size} }`;
  const operations = ['query Omits { shelf { count } }', 'query Null { shelf { count(page: null) } }'];
  expect(uses(schema(1), schema(2), ...operations)).toEqual(['default-changed Page.size Omits default']);
});

test("a field that is selected on an interface is answered with each object's narrower type", () => {
  const schema = (more) => `type Query { shelf: Shelf } interface Shelf { top: Node } interface Node { id: ID }
    interface Paper implements Node { id: ID } type Top implements Shelf { top: Paper }
    type Book implements Node & Paper { id: ID } type Map implements Node ${more} { id: ID }`;
  const found = uses(schema(''), schema('& Paper'), 'query S { shelf { top { id } } }');
  expect(found).toEqual(['implementation-added Map S answer']);
});

test('an operation that was invalid already is not broken by a change that adds no error to it', () => {
  const fails = (after) =>
    diffSchemas(NODES, after, { failOn: 'broken', operations: ['query Q { item { __typename } unknown }'] })
      .changes.filter(({ fails }) => fails)
      .map(({ rule }) => rule);
  expect(fails(NODES.replace('item: Item', 'item: Book'))).toEqual([]);
  expect(fails(NODES.replace('item: Item', 'item: Int'))).toEqual(['field-type-changed']);
  expect(fails(NODES.replace('item: Item', ''))).toEqual(['field-removed']);
});

test("the argument of a fragment's directive is found on its own line", () => {
  const schema = (more) => `type Query { a: Int b: Int } directive @lazy(after: Int ${more}) on INLINE_FRAGMENT`;
  const { uses, changes } = assessed(schema(''), schema('@deprecated'), [
    'query Q {\n a\n ... @lazy(after: 1) { b } }',
  ]);
  expect(usersOf(uses, changes)[0].locations()).toMatchObject([{ line: 3 }]);
});

test('mending a fragment in another file keeps the cause, under the name of the operation', () => {
  const files = (field) => ['query Q { ...F }', `fragment F on Query { ${field} }`];
  const { uses, changes } = assessed('type Query { a: Int b: Int }', 'type Query { b: Int }', files('b'), files('a'));
  expect(usersOf(uses, changes)).toMatchObject([{ name: 'Q', relation: 'previous' }]);
});

test('changes in one fragment share their lists of operations, and keep their own lines', () => {
  const fields = Array.from({ length: 40 }, (_, index) => `f${10 + index}`);
  const files = ['query P { ...F }', 'query Q { ...F }', `fragment F on Query { ${fields.join('\n')} }`];
  const before = `type Query { kept: Int ${fields.join(': Int ')}: Int }`;
  const { uses, changes } = assessed(before, 'type Query { kept: Int }', files);
  const users = [...uses.users.values()].map(({ list }) => list);
  for (const lists of [users, [...uses.broken.values()]]) expect([lists.length, new Set(lists).size]).toEqual([40, 1]);
  expect(usersOf(uses, changes.slice(1, 3))[1].locations()).toMatchObject([{ line: 2 }, { line: 3 }]);
});

test('an input field that only a default names does not break an operation that was invalid already', () => {
  const schema = (more) => `type Query { a(by: By = { old: 1 }): Int } input By { id: ID ${more} }`;
  const operations = ['query Q($by: By) { a(by: $by) unknown }'];
  const { changes } = diffSchemas(schema('old: Int'), schema(''), { failOn: 'broken', operations });
  expect(changes.find(({ coordinate }) => coordinate === 'By.old')).not.toHaveProperty('fails');
});
