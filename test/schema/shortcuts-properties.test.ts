import { expect, test } from 'vitest';
import { schemaOfSnapshot } from '../../src/project/store/snapshot';
import { schemaFingerprint } from '../../src/schema/model/fingerprint';
import { asReceived } from '../../src/schema/model/normalize-value';
import { printDefinition } from '../../src/schema/model/print';
import { printSnapshot } from '../../src/schema/model/snapshot';
import { DefinitionStore } from '../../src/schema/parse/definition-store';
import { schemaFromInput } from '../../src/schema/parse/from-input';
import { hash } from '../../src/support/hash';
import { generatePair } from '../helpers/generate-schema';
import { seeded, seeds } from '../helpers/random';
import { expectPlainResult, reportOf, snapshotOf } from '../helpers/snapshot-reading';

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
