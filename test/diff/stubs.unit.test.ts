import { describe, expect, test } from 'vitest';
import { diffSchemas } from '../../src/library';
import { printSnapshot } from '../../src/schema/model/snapshot';
import { schemaFromInput } from '../../src/schema/parse/from-input';
import { markdownOf, summarize } from '../helpers/product';

const link = (spec, rest = '') => `extend schema @link(url: "https://specs.apollo.dev/${spec}" ${rest})\n`;
const LINK = link('federation/v2.9', 'import: ["@key", { name: "@external", as: "@theirs" }]');
const book = (fields = '', rest = '') =>
  `${LINK} type Query { book: Book } type Book @key(fields: "id") { id: ID! ${fields} } ${rest}`;
const snapshot = (sdl) => printSnapshot(schemaFromInput(sdl, 'schema'));
const changes = (before, after, options = {}) => summarize(diffSchemas(before, after, options));

describe('a stub', () => {
  test.each([
    ['a field', 'weight: Int @external', '', ['Book.weight']],
    ['an alias', 'weight(unit: ID!): Int @theirs', '', ['Book.weight']],
    ['a namespace', 'weight: Int @federation__external', '', ['Book.weight']],
    ['its types', 'size: Size @external', 'type Size { unit: Unit } enum Unit { CM }', ['Book.size', 'Size', 'Unit']],
    ['a type', '', 'type Size @theirs { width: Int }', ['Size']],
    ["federation 1's key", '', 'extend type User @key(fields: "id") { id: ID! @external }', ['User']],
    ['a reference', '', 'type User @key(fields: "id", resolvable: false) { id: ID! }', ['User']],
  ])('comes and goes safely: %s', (_, fields, rest, coordinates) => {
    const full = book(fields, rest);
    expect(changes(book(), full)).toEqual(coordinates.map((each) => `safe stub-added ${each}`));
    for (const before of [full, snapshot(full)])
      expect(changes(before, book())).toEqual(coordinates.map((each) => `safe stub-removed ${each}`));
  });

  test('breaks no operation that selects it', () => {
    const report = diffSchemas(book('size: Size @external', 'type Size { width: Int }'), book(), {
      operations: ['{ book { size { width } } }'],
    });
    expect([report.operations, report.changes.filter(({ level }) => level !== 'safe')]).toEqual([[], []]);
  });

  test('is told as neither a removal nor a rename', () => {
    const text = markdownOf(book('weight: Int @external width: Int @external'), book('weights: Int'));
    expect(text).toContain('`Book.weight` is no longer borrowed');
    expect(text).not.toMatch(/removed|renamed/);
  });

  test('on an extension does not cover the rest of the type', () => {
    const extension = 'extend type Book @theirs { weight: Int }';
    const before = book('title: String', extension);
    for (const form of [before, snapshot(before)]) {
      expect(changes(form, book('', extension))).toEqual(['breaking field-removed Book.title']);
      expect(changes(form, book())).toContain('breaking field-removed Book.title');
    }
    expect(changes(before, book('title: String'))).toContain('safe stub-removed Book.weight');
  });

  test.each([
    ['sku: ID @external a: ID @requires(fields: "sku")', 'a: ID @requires(fields: "sku")', 'breaking field-removed'],
    ['sku: ID @external', 'sku: Int @external', 'dangerous stub-changed'],
    ['sku: ID', 'sku: ID @external', 'dangerous applied-directive-added'],
  ])('%s to %s', (before, after, expected) => {
    expect(changes(book(before), book(after))).toEqual([`${expected} Book.sku`]);
  });

  test('that is a key cannot go or be retyped', () => {
    const user = (id) => book('', `extend type User @key(fields: "id") { ${id} books: [Book] }`);
    expect(changes(user('id: ID @external'), user(''))).toEqual(['breaking field-removed User.id']);
    expect(changes(user('id: ID @external'), user('id: Int @external'))).toEqual([
      'breaking field-type-changed User.id',
    ]);
  });

  test('does not exist outside federation', () => {
    expect(changes('type Query { a: ID b: ID @external }', 'type Query { a: ID }')).toEqual([
      'breaking field-removed Query.b',
    ]);
  });
});

describe('@fromContext', () => {
  const FILLED = '@fromContext(field: "$shop { coin }")';
  const price = (argument) => book(`price${argument && `(coin: ${argument})`}: Int`);

  test.each([
    ['ID', `ID ${FILLED}`, 'breaking argument-removed'],
    [`ID ${FILLED}`, 'ID', 'safe argument-added'],
    [`ID! ${FILLED}`, 'ID!', 'breaking required-argument-added'],
    ['', `ID! ${FILLED}`, 'safe stub-added'],
    [`ID ${FILLED}`, '', 'safe stub-removed'],
    [`ID ${FILLED}`, `Int ${FILLED}`, 'dangerous stub-changed'],
  ])('%s to %s', (before, after, expected) => {
    expect(changes(price(before), price(after))[0]).toBe(`${expected} Book.price(coin:)`);
  });

  test.each([
    ['ID', '{ book { price(coin: 1) } }', true],
    ['ID', '{ book { price } }', false],
    ['', '{ book { price } }', false],
  ])('after %s, %s fails: %s', (before, operation, fails) => {
    const report = diffSchemas(price(before), price(`ID! ${FILLED}`), { failOn: 'used', operations: [operation] });
    expect(report.changes.some((change) => change.fails)).toBe(fails);
  });
});

describe('an entity without a key of its own', () => {
  const connect = link('connect/v0.2', 'import: ["@connect"]');

  test.each([
    'interface Ware @key(fields: "id") { id: ID! cost: Int } type Pen implements Ware { id: ID! cost : Int }',
    `${connect} type Sack @connect(selection: "id") { id: ID! cost: Int }`,
    `${link('connect/v0.2', 'as: "rest"')} type Sack @rest(selection: "id") { id: ID! cost: Int }`,
    `${connect} type Sack { id: ID! cost: Int @connect(http: { GET: "/{$this.id}" }) more: Int @connect(http: { GET: "/{$this.id}" }) }`,
    `${connect} extend type Query { sack(id: ID!): Sack @connect(entity: true) } type Sack { id: ID! cost: Int }`,
  ])('is reached from another subgraph: %s', (types) => {
    const before = `${LINK} type Query { motto: String } ${types}`;
    const stops = (form, operation) =>
      diffSchemas(form, before.replace('cost: Int', 'other: Int'), {
        failOn: 'used',
        operations: ['{ motto }', operation],
      }).changes.some(({ fails }) => fails);
    for (const form of [before, snapshot(before)]) {
      expect(stops(form, '{ cart { item { cost } } }')).toBe(true);
      expect(stops(form, '{ cart { total } }')).toBe(false);
    }
  });

  test('is kept for an audience, though no field leads to it', () => {
    const sack = (fields) => book('', `${connect} type Sack @connect(selection: "id") { id: ID! ${fields} }`);
    expect(changes(sack('cost: Int'), sack(''), { audience: {} })).toEqual(['breaking field-removed Sack.cost']);
  });

  test('cannot lose its connector', () => {
    const sack = (directive) => book('', `${connect} type Sack ${directive} { id: ID! }`);
    expect(changes(sack('@connect(selection: "id")'), sack(''))).toContain('breaking key-removed Sack');
  });
});

test.each(['cost', 'listSize', 'cacheTag'])("the definition of @%s is federation's own, in a subgraph", (name) => {
  const definition = (args = '') => `directive @${name}${args} on FIELD_DEFINITION`;
  expect(changes(book(), book('', definition()))).toEqual([]);
  expect(changes(book('', definition('(a: Int)')), book('', definition()))).toEqual([]);
  expect(changes(book('', `directive @${name} on FIELD`), book())).toEqual([`breaking directive-removed @${name}`]);
  expect(changes('type Query { a: ID }', `type Query { a: ID } ${definition()}`)).toHaveLength(1);
});
