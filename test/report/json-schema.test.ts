import { readFileSync } from 'node:fs';
import Ajv from 'ajv';
import { expect, test } from 'vitest';
import { diffSchemas } from '../helpers/built-package';
import { generateOperation } from '../helpers/generate-operation';
import { generatePair } from '../helpers/generate-schema';
import { build } from '../helpers/oracle';
import { ids } from '../helpers/product';
import { seeded, seeds } from '../helpers/random';
import { ROOT } from '../helpers/root';

test('every report fits the published JSON Schema, which names all of its properties', () => {
  const closed = (_, value) => (value?.properties ? { ...value, additionalProperties: false } : value);
  const validate = new Ajv().compile(JSON.parse(readFileSync(`${ROOT}/docs/report.schema.json`, 'utf8'), closed));
  for (const seed of seeds(60)) {
    const random = seeded(seed);
    const [before, after] = generatePair(random);
    const allow = [{ change: ids(diffSchemas(before, after))[0] ?? 'none', reason: 'Fine.' }];
    validate(diffSchemas(before, after, { allow, operations: [generateOperation(random, build(before), 'Op')] }));
    expect(validate.errors).toBeNull();
  }
});
