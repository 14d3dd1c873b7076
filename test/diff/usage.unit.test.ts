import { describe, expect, test } from 'vitest';
import { failingBy, hiveReports, lines, request } from '../helpers/traffic';

const SHOP = `
  type Query { item: Item  parts(order: Order, filter: Filter, first: Int): [Part]  spare: Int }
  interface Item { id: ID  label: String }
  type Part implements Item { id: ID  label: String  weight: Int  order: Order }
  enum Order { OLD NEW }
  input Filter { text: String  range: Range }
  input Range { low: Int  high: Int }`;

const withoutText = (reports) =>
  reports.map((report) => ({
    ...report,
    map: Object.fromEntries(Object.entries(report.map).map(([key, entry]) => [key, { ...entry, operation: '' }])),
  }));

const FORMATS = {
  'a plain line': async (_, query) => lines(request(query)),
  "Hive's report": async (sdl, query) => lines(...(await hiveReports(sdl, [{ query }]))),
  "Hive's fields alone": async (sdl, query) => lines(...withoutText(await hiveReports(sdl, [{ query }]))),
};

describe.each(Object.entries(FORMATS))('%s', (_, record) => {
  test.each([
    ['a field', '{ parts { weight } }', 'weight: Int', '', 'Part.weight'],
    ['a field behind an interface', '{ item { label } }', /label: String/g, '', 'Part.label'],
    ['a new required argument', '{ spare }', 'spare:', 'spare(key: ID!):', 'Query.spare(key:)'],
    ['an argument that was left out', '{ parts { id } }', 'first: Int', 'first: Int!', 'Query.parts(first:)'],
    ['an enum literal', '{ parts(order: OLD) { id } }', 'OLD', '', 'Order.OLD'],
    ['an enum value in a variable', 'query($o: Order) { parts(order: $o) { id } }', 'OLD', '', 'Order.OLD'],
    ['an enum value in a response', '{ parts { order } }', 'OLD', '', 'Order.OLD'],
    ['a field deep in a variable', 'query($f: Filter) { parts(filter: $f) { id } }', 'low: Int', '', 'Range.low'],
    ['a skipped field', '{ parts { id weight @skip(if: true) } }', 'weight: Int', '', 'Part.weight'],
    ['a type condition', '{ item { ... on Part { __typename } } }', ' implements Item', '', 'Part'],
  ])('meets %s', async (_, query, was, now, coordinate) => {
    expect(await failingBy(await record(SHOP, query), SHOP, SHOP.replace(was, now))).toContain(coordinate);
  });

  test.each([
    ['another field', '{ parts { id } }', 'weight: Int'],
    ['another argument', '{ parts(order: NEW) { id } }', ', first: Int'],
    ['another enum value', '{ parts(order: NEW) { id } }', 'OLD'],
  ])('does not meet %s', async (_, query, removed) => {
    expect(await failingBy(await record(SHOP, query), SHOP, SHOP.replace(removed, ''))).toEqual([]);
  });
});

test.each(['?', '*'])('a value masked as %s may be any that fits', async (mask) => {
  const log = lines(request(`{ parts(order: ${mask}, filter: ${mask}, first: ${mask}) { id } }`));
  expect(await failingBy(log, SHOP, SHOP.replace('OLD', ''))).toEqual(['Order.OLD']);
  expect(await failingBy(log, SHOP, SHOP.replace('low: Int', ''))).toEqual(['Range.low']);
  expect(await failingBy(log, SHOP, SHOP.replace('weight: Int', ''))).toEqual([]);
});

test('of a document, every operation counts, whichever is named', async () => {
  const [query, after] = ['query A { spare } query B { parts { weight } }', SHOP.replace('weight: Int', '')];
  const failing = (operationName) => failingBy(lines(request(query, { operationName })), SHOP, after);
  for (const name of ['A', 'B', 'C', undefined]) expect(await failing(name)).toEqual(['Part.weight']);
});

test("Hive's fields count where its text is of another operation", async () => {
  const [report] = await hiveReports(SHOP, [{ query: 'query B { parts { weight } }' }]);
  for (const entry of Object.values(report.map))
    Object.assign(entry, { operation: 'query A{spare}', operationName: 'A' });
  expect(await failingBy(lines(report), SHOP, SHOP.replace('weight: Int', ''))).toEqual(['Part.weight']);
});

test('a request that is partly invalid counts for the rest', async () => {
  const log = lines(request('{ gone parts { weight ...Missing } }'));
  expect(await failingBy(log, SHOP, SHOP.replace('weight: Int', ''))).toEqual(['Part.weight']);
});

test('minRequests and ignoreClients decide what counts', async () => {
  const [used, after] = ['{ parts { weight } }', SHOP.replace('weight: Int', '')];
  const log = lines(
    request(used, { count: 2 }),
    request(used, { client: undefined }),
    request('{ spare }', { client: 'ios' }),
  );
  const fails = async (usage) => (await failingBy(log, SHOP, after, usage)).length > 0;
  expect([await fails({ minRequests: 3 }), await fails({ minRequests: 4 })]).toEqual([true, false]);
  expect(await fails({ ignoreClients: ['web'] })).toBe(true);
  // Messages call a client without a name `unknown`.
  expect(await fails({ ignoreClients: ['web', 'unknown'] })).toBe(false);
});
