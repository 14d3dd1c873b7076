import { memoized } from '../../support/collections';
import { hash } from '../../support/hash';
import { cachedInfoOf } from './lazy-schema';
import { memoizeByDefinitions } from './memoize-by-definitions';
import { fingerprintText } from './print';
import type { Definition, Schema } from './schema';

// A schema's fingerprint is a short hash of its definitions, by which the changelog's markers refer to it.

const definitionFingerprint = memoizeByDefinitions((definitions, definition: Definition) =>
  hash(fingerprintText(definitions, definition), 32),
);

export const schemaFingerprint = memoized((schema: Schema): string => {
  if (schema.stored) return schemaFingerprint(schema.stored);
  const cached = cachedInfoOf(schema)?.digest.fingerprint;
  if (cached !== undefined) return cached;
  const { root, definitions, entities = [] } = schema;
  const each = [root, ...definitions.values()].map((definition) => definitionFingerprint(definitions, definition));
  return hash([...each, ...entities.filter((name) => definitions.has(name))].join('\n'), 16);
});
