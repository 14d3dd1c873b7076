import { expect, test } from 'vitest';
import { generatePair } from '../support/generate-schema';
import { internal } from '../support/product';
import { seeded, seeds } from '../support/random';

const { assess, diff } = internal('gate/assess');
const { viewOf } = internal('schema/audience/view');
const { fromUtf8 } = internal('sources/files/decode');
const { schemaFingerprint } = internal('schema/model/fingerprint');
const { asReceived } = internal('schema/model/normalize-value');
const { printDefinition } = internal('schema/model/print');
const { printSnapshot } = internal('schema/model/snapshot');
const { DefinitionStore } = internal('schema/parse/definition-store');
const { schemaFromInput } = internal('schema/parse/from-input');
const { toReport } = internal('report/report');
const { schemaOfSnapshot } = internal('project/store/snapshot');
const { hash } = internal('support/hash');

const reportOf = (before, after) => toReport(assess(diff(before, after), { options: {}, documents: [], today: '' }));
const snapshotOf = (sdl, audience) => printSnapshot(viewOf(schemaFromInput(sdl, 'old'), audience, 'old'));

function expectPlainResult(snapshot, sdl, audience, context) {
  const [current, fresh] = [0, 1].map(() => viewOf(schemaFromInput(sdl, 'schema'), audience, 'schema'));
  const quick = schemaOfSnapshot(snapshot, 'snapshot', current);
  expect(reportOf(quick, current), context).toEqual(reportOf(schemaFromInput(snapshot, 'snapshot'), fresh));
  return [...quick.definitions.values()].filter(
    (definition) => current.definitions.get(definition.name) === definition,
  );
}

test('a snapshot that is read beside the schema gives the report of one that is read whole, with its lines', () => {
  let shared = 0;
  for (const seed of seeds(150)) {
    const [before, after] = generatePair(seeded(seed));
    const audience =
      seed % 3 === 0 ? { visible: ({ kind, name }) => kind !== 'field' || !/[bd]$/.test(name) } : undefined;
    shared += expectPlainResult(snapshotOf(before, audience), after, audience, `seed ${seed}`).length;
    expectPlainResult(snapshotOf(after, audience), after, audience, `seed ${seed}, equal bytes`);
  }
  expect(shared).toBeGreaterThan(500);
});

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

test('so does a snapshot that was read for an earlier save', () => {
  const store = new DefinitionStore(true);
  for (const seed of seeds(60)) {
    const [before, after] = generatePair(seeded(seed));
    const snapshot = snapshotOf(before);
    for (const sdl of [`${before} scalar First`, `${before} scalar Second`, after, `${after} scalar First`]) {
      const current = schemaFromInput(sdl, 'schema', store);
      const plain = reportOf(schemaFromInput(snapshot, 'snapshot'), schemaFromInput(sdl, 'schema'));
      expect(reportOf(schemaOfSnapshot(snapshot, 'snapshot', current), current), `seed ${seed}`).toEqual(plain);
    }
  }
});

test('a damaged snapshot is named with its own line', () => {
  const sdl = '\n\n\ntype Query {\n\n\n a: A } type A { b: Int }';
  const cut = snapshotOf(sdl).replace(/type A \{[^}]*\}\n\n/, '');
  expect(() => schemaOfSnapshot(cut, 'snapshot', schemaFromInput(sdl, 'schema'))).toThrow('snapshot:4: Query.a refers');
});

test('a store that serves many saves gives what a fresh reading gives, and a fingerprint is that of a fresh print', () => {
  const store = new DefinitionStore(true);
  for (const seed of seeds(150)) {
    const pair = generatePair(seeded(seed));
    const [kept, fresh] = [store, undefined].map((given) => pair.map((sdl) => schemaFromInput(sdl, 'schema', given)));
    expect(reportOf(...kept), `seed ${seed}`).toEqual(reportOf(...fresh));
    const reprinted = schemaFromInput(pair[1], 'schema');
    printSnapshot(reprinted);
    expect(schemaFingerprint(reprinted), `seed ${seed}`).toBe(schemaFingerprint(fresh[1]));
    const { root, definitions } = fresh[1];
    const printed = [root, ...definitions.values()].map((each) =>
      hash(printDefinition(asReceived(fresh[1]), each), 32),
    );
    expect(schemaFingerprint(kept[1]), `seed ${seed}`).toBe(hash(printed.join('\n'), 16));
  }
});

test('bytes that differ in one place are decoded anew', () => {
  const texts = ['é'.repeat(100_000), `${'é'.repeat(99_999)}è`];
  for (const text of [...texts, ...texts]) expect(fromUtf8(Buffer.from(text)) === text).toBe(true);
});
