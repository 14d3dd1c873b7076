import { describe, expect, test } from 'vitest';
import { diffSchemas } from '../../src/library';
import { printSnapshot } from '../../src/schema/model/snapshot';
import { schemaFromInput } from '../../src/schema/parse/from-input';
import { fullIntrospection, summarize } from '../helpers/product';

const link = (imports, version = '2.3') =>
  `extend schema @link(url: "https://specs.apollo.dev/federation/v${version}", import: [${imports}])\n`;
const product = (directives, fields = '') => `type Product ${directives} { id: ID! sku: String! ${fields} }\n`;
const [BY_ID, BY_SKU] = ['@key(fields: "id")', '@key(fields: "sku")'];
const QUERY = 'type Query { top: Product }\n';
const SERVED = `scalar _Any scalar _FieldSet union _Entity = Product type _Service { sdl: String }
directive @key(fields: _FieldSet!) repeatable on OBJECT | INTERFACE directive @external on FIELD_DEFINITION
extend type Query { _entities(representations: [_Any!]!): [_Entity]! _service: _Service! }`;

describe('no phantom change', () => {
  const plain = QUERY + product('@key(fields: "id sku")');

  test.each([
    ['with its definitions', plain + SERVED],
    ['from introspection', fullIntrospection(plain + SERVED)],
    ['as an extension', `${QUERY} extend ${product('@key(fields: "sku,  id", resolvable: true)')}`],
    ['with @extends', QUERY + product('@extends @key(fields: "id sku")')],
    ['as version 2', link('"@key"') + plain],
    ['under a namespace', link('', '2.9') + QUERY + product('@federation__key(fields: "id sku")')],
    ['under another name', link('{name: "@key", as: "@primary"}') + QUERY + product('@primary(fields: "id sku")')],
  ])('%s', (_, other) => {
    expect(summarize(diffSchemas(plain, other))).toEqual([]);
  });
});

test.each([
  [`${BY_ID} ${BY_SKU}`, BY_ID, ['breaking key-removed Product']],
  [BY_ID, '', ['breaking key-removed Product']],
  [BY_ID, BY_SKU, ['breaking key-removed Product', 'dangerous key-added Product']],
  [BY_ID, '@key(fields: "id", resolvable: false)', ['breaking key-removed Product', 'dangerous key-added Product']],
  ['@key(fields: "id", resolvable: false)', BY_ID, ['dangerous applied-directive-changed Product']],
])('%s to %s', (before, after, expected) => {
  expect(summarize(diffSchemas(QUERY + product(before), QUERY + product(after), { compatibility: 'wire' }))).toEqual(
    expected,
  );
});

test("a lost key's witness is the router's request", () => {
  const [change] = diffSchemas(product(`${BY_ID} ${BY_SKU}`), product(BY_ID)).changes;
  expect(change.witness.operation).toBe(
    '{ _entities(representations: [{__typename: "Product", sku: "a"}]) { ... on Product { __typename } } }',
  );
});

test('an entity is reachable through _entities, even without a Query type', () => {
  const [change] = diffSchemas(product(BY_ID, 'price: Int'), product(BY_ID)).changes;
  expect(change).toMatchObject({
    breaks: 'request',
    witness: { operation: '{ _entities(representations: []) { ... on Product { price } } }' },
  });
});

test.each([
  '@external',
  '@requires(fields: "sku")',
  '@provides(fields: "id")',
  '@shareable',
  '@override(from: "other")',
])('%s is named', (directive) => {
  const { changes } = diffSchemas(product(BY_ID, 'x: Product'), product(BY_ID, `x: Product ${directive}`));
  expect(changes).toMatchObject([{ level: 'dangerous', message: `Field \`Product.x\` now has \`${directive}\`.` }]);
});

test('a field that becomes inaccessible is a break', () => {
  const [change] = diffSchemas(
    QUERY + product(BY_ID, 'x: Int'),
    QUERY + product(BY_ID, 'x: Int @inaccessible'),
  ).changes;
  expect(change).toMatchObject({
    rule: 'inaccessible-added',
    level: 'breaking',
    witness: { operation: '{ top { x } }' },
  });
});

describe('a supergraph', () => {
  const supergraph = (graph, fields) => `
    schema @link(url: "https://specs.apollo.dev/link/v1.0") @link(url: "https://specs.apollo.dev/join/v0.3", for: EXECUTION) { query: Query }
    directive @link(url: String, for: link__Purpose) repeatable on SCHEMA
    directive @join__field(graph: join__Graph) repeatable on FIELD_DEFINITION
    enum link__Purpose { SECURITY EXECUTION }
    enum join__Graph { ${graph} @join__graph(name: "x", url: "http://x") }
    type Query @join__type(graph: ${graph}) { a: Int @join__field(graph: ${graph}) @tag(name: "${graph}") ${fields} }`;

  test('equals its API, whichever subgraph serves a field', () => {
    expect(summarize(diffSchemas(supergraph('ONE', ''), supergraph('TWO', 'b: Int @inaccessible')))).toEqual([]);
    expect(summarize(diffSchemas(supergraph('ONE', ''), 'type Query { a: Int }'))).toEqual([]);
  });

  test('loses what becomes inaccessible', () => {
    expect(summarize(diffSchemas(supergraph('ONE', 'b: Int'), supergraph('ONE', 'b: Int @inaccessible')))).toEqual([
      'breaking field-removed Query.b',
    ]);
  });
});

describe('a subgraph from introspection', () => {
  const served = (fields, entities = 'Product | Shop') =>
    fullIntrospection(
      `type Query { a: Int } type Shop { id: ID } ${product('', fields)} ${SERVED.replace('= Product', `= ${entities}`)}`,
    );

  test('keeps its entities, also in a snapshot', () => {
    const snapshot = printSnapshot(schemaFromInput(served('x: Int'), 'schema'));
    for (const before of [served('x: Int'), snapshot]) {
      const report = diffSchemas(before, served(''), {
        compatibility: 'wire',
        operations: ['{ _service { sdl } _entities(representations: []) { ... on Product { x } } }'],
      });
      expect([summarize(report), report.operations[0].status]).toEqual([
        ['breaking field-removed Product.x'],
        'broken',
      ]);
    }
  });

  test('shows that a type is no longer one', () => {
    expect(summarize(diffSchemas(served(''), served('', 'Shop')))).toEqual(['breaking key-removed Product']);
  });
});

test("the order in a nested key is no change, and a client's directive is not federation's", () => {
  const nested = (fields) => product(`@key(fields: "${fields}")`, 'of: Product');
  expect(summarize(diffSchemas(nested('id of { id sku }'), nested('of{sku id} id')))).toEqual([]);
  expect(
    summarize(diffSchemas(`${QUERY}${product(BY_ID)} directive @context on QUERY`, QUERY + product(BY_ID))),
  ).toEqual(['breaking directive-removed @context']);
});
