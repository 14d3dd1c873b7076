import { describe, expect, test } from 'vitest';
import { diffSchemas } from '../../src/library';
import { graphql } from '../helpers/product';
import { query } from '../helpers/text';

const statuses = (report) => report.operations.map(({ name, status }) => `${name} ${status}`);
const statusesOf = (before, after, ...operations) => statuses(diffSchemas(before, after, { operations }));

describe('an operation', () => {
  test('is broken through a fragment in another document, with its change and its place', () => {
    const operations = ['\nquery Hit { ...F }\nquery Fine { a }', graphql.parse('fragment F on Query { b }')];
    expect(diffSchemas(query('a', 'b'), query('a'), { operations }).operations).toEqual([
      {
        name: 'Hit',
        status: 'broken',
        changes: ['field-removed:Query.b'],
        location: { file: 'operations[0]', line: 2, column: 1 },
      },
    ]);
  });

  test('is affected by whatever its variables can carry', () => {
    const schema = (fields, values) =>
      `type Query { a(f: F): Int } input F { g: G } input G { ${fields} } enum E { ${values} }`;
    const operations = [
      'query Variable($f: F) { a(f: $f) }',
      'query Literal { a(f: {g: {e: X}}) }',
      'query Sends { a(f: {g: {e: Y, x: 1}}) }',
    ];
    for (const after of [schema('e: E', 'X Y'), schema('e: E x: Int', 'X')]) {
      expect(statusesOf(schema('e: E x: Int', 'X Y'), after, ...operations)).toEqual([
        'Variable affected',
        'Sends broken',
      ]);
    }
  });

  test('is affected by a new default only if it may leave the value out', () => {
    const operations = [
      'query Omits { a }',
      'query Passes { a(x: 1) }',
      'query Optional($x: Int) { a(x: $x) }',
      'query Required($x: Int!) { a(x: $x) }',
    ];
    expect(statusesOf(query('a(x: Int = 1): Int'), query('a(x: Int = 2): Int'), ...operations)).toEqual([
      'Omits affected',
      'Optional affected',
    ]);
  });

  test("is affected through an interface by a directive on an implementer's field", () => {
    const schema = (directive) =>
      `type Query { n: N } interface N { id: ID } type A implements N { id: ID ${directive} }`;
    expect(statusesOf(schema(''), schema('@auth'), 'query Q { n { id } }')).toEqual(['Q affected']);
  });

  test('makes a change breaking that it does not survive', () => {
    const schema = (type) =>
      `type Query { u: U } union U = A | B type A { x: ${type} y: Int } type B { x: Int z: Int }`;
    const levelWith = (selection) =>
      diffSchemas(schema('Int'), schema('Int!'), { operations: [`{ u { ${selection} } }`] }).changes[0].level;
    expect(levelWith('... on A { x }')).toBe('dangerous');
    expect(levelWith('... on A { k: x } ... on B { k: z }')).toBe('breaking');
  });

  test('is judged without what only the client handles', () => {
    expect(statusesOf(query('a', 'b'), query('a'), 'query Q { b @connection(key: "b") local @client }')).toEqual([
      'Q broken',
    ]);
  });

  test.each([
    'query Q { ...F @arguments(n: 1) } fragment F on Query @argumentDefinitions(n: {type: "Int"}) { b(n: $n) }',
    'query Q($id: ID!) { b local(id: $id) @client }',
  ])('is judged without the variables that the client settles (%#)', (operation) => {
    expect(statusesOf(query('a', 'b(n: Int): Int'), query('a'), operation)).toEqual(['Q broken']);
  });

  test('is affected by a newly required argument only if it may give null', () => {
    const operations = [
      'query Literal { a(x: 1) }',
      'query Required($x: Int!) { a(x: $x) }',
      'query Defaulted($x: Int = 1) { a(x: $x) }',
      'query Null { a(x: null) }',
    ];
    expect(statusesOf(query('a(x: Int): Int'), query('a(x: Int!): Int'), ...operations)).toEqual([
      'Defaulted affected',
      'Null broken',
    ]);
  });

  test('is affected when its fragment stops applying to one of its types', () => {
    const schema = (b) =>
      `type Query { u: U } union U = A | B interface N { a: Int } type A implements N { a: Int } type B ${b} { a: Int }`;
    expect(statusesOf(schema('implements N'), schema(''), 'query Q { u { ... on N { a } } }')).toEqual(['Q affected']);
  });

  test.each([
    ['type Query { f(e: E! = A): Int } enum E { A B }', 'type Query { f(e: E! = A): Int } enum E { B }', '{ f }'],
    [
      'type Query { f(j: J): Int } scalar J type X { a: Float }',
      'type Query { f(j: J): Int } scalar J',
      'query ($x: Float) { f(j: {k: $x}) }',
    ],
  ])('that breaks in a roundabout way still fails the gate (%#)', (before, after, operation) => {
    const report = diffSchemas(before, after, { operations: [operation], failOn: 'used', compatibility: 'wire' });
    expect([statuses(report), report.changes.some(({ fails }) => fails)]).toEqual([['(anonymous) broken'], true]);
  });

  test('is broken by the loss of its root', () => {
    expect(statusesOf(`${query('a')} type Mutation { m: Int }`, query('a'), 'mutation M { __typename }')).toEqual([
      'M broken',
    ]);
  });

  test('does not take longer for each way to reach a fragment', () => {
    const doubling = Array.from(
      { length: 60 },
      (_, index) => `fragment F${index} on Query { ...F${index + 1} q { ...F${index + 1} } }`,
    );
    const operations = ['query Q { ...F0 }', ...doubling, 'fragment F60 on Query { b }'];
    expect(statusesOf(query('q: Query', 'b'), query('q: Query'), ...operations)).toEqual(['Q broken']);
  });
});

test('failOn: used fails only what hits an operation', () => {
  const report = diffSchemas(query('a', 'b', 'c'), query('a'), { failOn: 'used', operations: ['{ b }'] });
  expect(report.changes.map(({ coordinate, level, fails }) => [coordinate, level, fails])).toEqual([
    ['Query.b', 'breaking', true],
    ['Query.c', 'breaking', undefined],
  ]);
  expect(() => diffSchemas(query('a', 'b'), query('a'), { failOn: 'used', operations: ['{ nope }'] })).toThrow(
    'no known operation is valid',
  );
  expect(() => diffSchemas(query('a'), query('a'), { failOn: 'used', operations: [] })).toThrow('needs operations');
});
