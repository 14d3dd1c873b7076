import { describe, expect, test } from 'vitest';
import { diffSchemas } from '../../src/library';
import { summarize } from '../helpers/product';

const STOCK = `type Query { depot: Depot } type Depot { city: String }
  type Item @key(fields: "id") { id: ID! code: ID! count: Int box: Box } type Box { width: Int depth: Int }`;

describe('an operation that starts in another subgraph', () => {
  const stops = (from: string, to: string, operation: string): boolean =>
    diffSchemas(STOCK, STOCK.replace(from, to), {
      failOn: 'used',
      operations: ['{ depot { city } }', operation],
    }).changes.some(({ fails }) => fails);

  test.each([
    ["an entity's field", 'count: Int', '', '{ cart { items { count } } }'],
    ['a field below an entity', 'depth: Int', '', '{ cart { items { box { depth } } } }'],
    ['a field in a fragment', 'count: Int', '', '{ cart { ...I } } fragment I on Item { count }'],
    ['a field under a foreign interface', 'count: Int', '', '{ cart { ... on Priced { count } } }'],
    ['a field after a mutation', 'count: Int', '', 'mutation { buy { item { count } } }'],
    ['a field that is hidden', 'count: Int', 'count: Int @inaccessible', '{ cart { items { count } } }'],
    ['the key that the router asks by', '"id"', '"code"', '{ cart { items { count } } }'],
  ])('protects %s', (_, from, to, operation) => {
    expect(stops(from, to, operation)).toBe(true);
    expect(stops(from, to, '{ cart { items { price } } }')).toBe(false);
  });
});

describe("federation's own scalars", () => {
  test.each(['_FieldSet', 'FieldSet', 'federation__Scope', 'link__Import', 'policy__Policy'])(
    'are no change: %s',
    (name) => {
      expect(summarize(diffSchemas(`${STOCK} scalar ${name}`, STOCK))).toEqual([]);
      expect(summarize(diffSchemas(STOCK, `${STOCK} scalar ${name}`))).toEqual([]);
    },
  );

  test('do not take in one of the same name that a client can see', () => {
    const before = `${STOCK.replace('city: String', 'city: String scope: Scope')} scalar Scope`;
    expect(summarize(diffSchemas(before, STOCK))).toEqual(
      expect.arrayContaining([expect.stringMatching(/removed Scope$/), 'breaking field-removed Depot.scope']),
    );
  });
});

describe('@inaccessible in a subgraph without entities', () => {
  const PLAIN = 'type Query { depot(near: Int): Depot size: Size } type Depot { city: String } enum Size { BIG SMALL }';

  test.each([
    ['size: Size', 'Query.size'],
    ['type Depot', 'Depot'],
    ['near: Int', 'Query.depot(near:)'],
    ['SMALL', 'Size.SMALL'],
  ])('is a break on %s', (place, coordinate) => {
    expect(summarize(diffSchemas(PLAIN, PLAIN.replace(place, '$& @inaccessible')))).toEqual([
      `breaking inaccessible-added ${coordinate}`,
    ]);
  });
});
