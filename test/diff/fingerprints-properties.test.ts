import { describe, expect, test } from 'vitest';
import { operationFingerprints } from '../../src/library';
import { generateOperation } from '../helpers/generate-operation';
import { generatePair } from '../helpers/generate-schema';
import { build, objections } from '../helpers/oracle';
import { seeded, seeds } from '../helpers/random';

describe("an operation's fingerprint", () => {
  test('moves whenever the operation breaks', () => {
    let broken = 0;
    for (const seed of seeds(150)) {
      const random = seeded(seed);
      const [before, after] = generatePair(random);
      const [old, current] = [build(before), build(after)];
      const operations = Array.from({ length: 12 }, (_, index) => generateOperation(random, old, `Op${index}`));
      const [was, now] = [operationFingerprints(before, operations), operationFingerprints(after, operations)];
      for (const [index, text] of operations.entries()) {
        if (objections(old, text).length > 0 || objections(current, text).length === 0) continue;
        broken++;
        expect(now[`Op${index}`], `seed ${seed}\n${text}`).not.toBe(was[`Op${index}`]);
      }
    }
    expect(broken).toBeGreaterThan(50);
  });
});
