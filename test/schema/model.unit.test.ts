import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { parseChangelog } from '../../src/changelog/parse';
import { diffSchemas } from '../../src/library';
import { coordinateOf, resolveCoordinate } from '../../src/schema/model/coordinate';
import { printSnapshot } from '../../src/schema/model/snapshot';
import { schemaFromInput } from '../../src/schema/parse/from-input';
import { build } from '../helpers/oracle';
import { fullIntrospection, graphql, summarize } from '../helpers/product';
import { ROOT } from '../helpers/root';

describe('what codegen accepts', () => {
  test.each([
    ['extend without a base', 'extend type Query { a: Int }', 'type Query { a: Int }'],
    [
      'a field defined twice',
      'type Query { "One." a(x: Int): Int "Two." a(y: Int): Int }',
      'type Query { "Two." a(x: Int, y: Int): Int }',
    ],
    ['an undeclared directive', 'type Query @d(b: 1, a: 2) @c { a: Int }', 'type Query @c @d(a: 2, b: 1) { a: Int }'],
    [
      'an empty body',
      'type Query {} extend type Query { a(f: F = {}): Int } input F { x: Int }',
      'type Query { a(f: F = {}): Int } input F { x: Int }',
    ],
    [
      'interfaces with commas',
      'interface A { a: Int } interface B { a: Int } type Query implements A, B { a: Int }',
      'interface A { a: Int } interface B { a: Int } type Query implements A & B { a: Int }',
    ],
    ['operations among the types', 'type Query { a: Int } query { a }', 'type Query { a: Int }'],
  ])('%s', (_, written, plain) => {
    const report = diffSchemas(written, plain);
    expect([report.changes, report.before]).toEqual([[], report.after]);
  });
});

test.each([
  [
    'type Query { a: Int }\nextend type Query { a: ID }',
    'Query.a is defined in two ways: as Int at before:1:14, and as ID at before:2:21',
  ],
  [
    'type Query { a(x: Int = 1): Int\na(x: Int = 2): Int }',
    'with the default 1 at before:1:16, and with the default 2 at before:2:3',
  ],
  ['type A { a: Int }\nenum A { X }', 'as object type at before:1:6, and as enum type at before:2:6'],
  ['type Query {\n a: Gone }', 'before:2: Query.a refers to the unknown type Gone'],
  [`type Query { a: ${'['.repeat(100_000)} }`, 'nests brackets more than 500 deep'],
  [{ data: { __schema: { types: [{ kind: 'OBJECT', name: 'Query' }] } } }, 'the fields of Query are missing'],
  [{ errors: [{ message: 'No.' }], data: null }, 'a reply with errors: No.'],
  [42, 'before is no schema'],
])('bad schema %# gets an error with its place', (schema, message) => {
  expect(() => diffSchemas(schema, 'type Query { a: Int }')).toThrow(message);
});

test('looks up any coordinate', () => {
  const schema = schemaFromInput('type Query { a(x: Int): Int } directive @d(y: Int) on FIELD', 'schema');
  const known = ['Query', 'Query.a', 'Query.a(x:)', '@d', '@d(y:)', 'schema', 'schema.query'];
  expect(known.map((coordinate) => coordinateOf(resolveCoordinate(schema, coordinate)))).toEqual(known);
  expect(
    ['Nope', 'Query.b', 'Query.a(y:)', 'schema.mutation'].map((coordinate) => resolveCoordinate(schema, coordinate)),
  ).toEqual(Array(4).fill(undefined));
});

test('a schema built in code has its defaults read as a client would send them', () => {
  const { GraphQLEnumType, GraphQLInt, GraphQLObjectType, GraphQLScalarType, GraphQLSchema } = graphql;
  const size = new GraphQLEnumType({ name: 'Size', values: { BIG: { value: 7 } } });
  const args = {
    size: { type: size, defaultValue: 7 },
    json: { type: new GraphQLScalarType({ name: 'JSON' }), defaultValue: { b: [1], a: 'x' } },
  };
  const fields = { a: { type: GraphQLInt, args, extensions: { directives: { auth: { role: 'x' } } } } };
  const schema = new GraphQLSchema({ query: new GraphQLObjectType({ name: 'Query', fields }) });
  const sdl = (role) =>
    `scalar JSON enum Size { BIG } type Query { a(size: Size = BIG, json: JSON = {a: "x", b: [1]}): Int @auth(role: "${role}") }`;
  expect(summarize(diffSchemas(sdl('x'), schema))).toEqual([]);
  expect(summarize(diffSchemas(sdl('y'), schema))).toEqual(['dangerous applied-directive-changed Query.a']);
});

describe('a side from introspection', () => {
  const sdl = 'type Query { a(old: Int @deprecated): Int @auth b: Int }';

  test('still shows the removal of a deprecated argument, if it asked for those', () => {
    const after = 'type Query { a: Int b: Int }';
    expect(summarize(diffSchemas(sdl, fullIntrospection(after)))).toEqual(['breaking argument-removed Query.a(old:)']);
    expect(summarize(diffSchemas(sdl, graphql.buildClientSchema(fullIntrospection(after))))).toEqual([
      'breaking argument-removed Query.a(old:)',
    ]);
  });

  test('passes what it could not tell on to its snapshot', () => {
    const thin = graphql.graphqlSync({ schema: build(sdl), source: graphql.getIntrospectionQuery() });
    const snapshot = printSnapshot(schemaFromInput(graphql.buildClientSchema(thin.data), 'schema'));
    expect(summarize(diffSchemas(snapshot, sdl))).toEqual([]);
    expect(summarize(diffSchemas(snapshot, sdl.replace('b: Int', '')))).toEqual(['breaking field-removed Query.b']);
  });
});

// Users keep these in their repositories. If this test fails, the format has changed and needs a migration.
describe('format 1', () => {
  const stored = (file) => readFileSync(`${ROOT}/fixtures/format-1/${file}`, 'utf8');

  test('prints the stored snapshot', () => {
    expect(printSnapshot(schemaFromInput(stored('after.graphql'), 'schema'))).toBe(stored('snapshot.graphql'));
  });

  test('gives the fingerprints and the approval id that the stored changelog holds', () => {
    const { marker } = parseChangelog(stored('CHANGELOG.md'), 'CHANGELOG.md').blocks.find(
      ({ kind }) => kind === 'entry',
    );
    const report = diffSchemas(stored('before.graphql'), stored('snapshot.graphql'));
    expect([report.before, report.after]).toEqual([marker.from, marker.to]);
    expect(
      report.changes
        .filter(({ fails, cause }) => fails && !cause)
        .map(({ id }) => id)
        .sort(),
    ).toEqual(marker.approvals.map((key) => key.split('~')[0]));
  });
});

test('defaults that double at each level are not spelled out', () => {
  const inputs = Array.from(
    { length: 60 },
    (_, index) => `input I${index} { a: I${index + 1} = {} b: I${index + 1} = {} }`,
  ).join(' ');
  const schema = (field) => `type Query { f(i: I0 = {}): Int ${field} } ${inputs} input I60 { x: Int }`;
  expect(summarize(diffSchemas(schema(''), schema('g: Int')))).toEqual(['safe field-added Query.g']);
});

test('a built schema whose server sends an empty reason for none has no deprecated directive', () => {
  const sdl = 'directive @upper on FIELD\ntype Query { title: String }';
  const emptied = (_: string, value) => (value?.name && value.args ? { ...value, deprecationReason: '' } : value);
  const built = graphql.buildClientSchema(JSON.parse(JSON.stringify(fullIntrospection(sdl), emptied)));
  expect(diffSchemas(sdl, built).changes).toEqual([]);
});
