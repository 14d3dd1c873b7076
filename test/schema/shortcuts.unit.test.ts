import { expect, test } from 'vitest';
import { schemaOfSnapshot } from '../../src/project/store/snapshot';
import { schemaFromInput } from '../../src/schema/parse/from-input';
import { fromUtf8 } from '../../src/sources/files/decode';
import { expectPlainResult, snapshotOf } from '../helpers/snapshot-reading';

test.each([
  [
    'a root that is gone while its type stays',
    'type Query { a: Int } "Changes" type Mutation { b: Int }',
    'schema { query: Query } type Query { a: Int } """\n\nChanges\n\n""" type Mutation { b: Int }',
  ],
  [
    'a default that only another definition gives its meaning',
    'input In { a: Int = 1 } type Query { f(x: In = { a: 1 }): Int }',
    'input In { a: Int = 2 } type Query { f(x: In = { a: 1 }): Int }',
  ],
  [
    'a subgraph',
    'type Query { a: A } type A @key(fields: "b a") { a: ID b: ID } type B @key(fields: "id") { id: ID c: Int }',
    'type Query { a: A } type A @key(fields: "b a") { a: ID b: ID } type B @key(fields: "id") { id: ID }',
  ],
])('so does %s', (_, before, after) => {
  expectPlainResult(snapshotOf(before), after);
});

test('a damaged snapshot is named with its own line', () => {
  const sdl = '\n\n\ntype Query {\n\n\n a: A } type A { b: Int }';
  const cut = snapshotOf(sdl).replace(/type A \{[^}]*\}\n\n/, '');
  expect(() => schemaOfSnapshot(cut, 'snapshot', schemaFromInput(sdl, 'schema'))).toThrow('snapshot:4: Query.a refers');
});

test('bytes that differ in one place are decoded anew', () => {
  const texts = ['é'.repeat(100_000), `${'é'.repeat(99_999)}è`];
  for (const text of [...texts, ...texts]) expect(fromUtf8(Buffer.from(text)) === text).toBe(true);
});
