import { memoized } from '../../support/collections';
import { hash } from '../../support/hash';
import { rememberAgainst } from './against-definitions';
import { receivedText } from './print';
import type { Definition, Schema } from './schema';
import { knownOf } from './unread';

// A schema's fingerprint is a short hash of its definitions, by which the changelog's markers refer to it.

const definitionFingerprint = rememberAgainst((definitions, definition: Definition) =>
  hash(receivedText(definitions, definition), 32),
);

export const schemaFingerprint = memoized((schema: Schema): string => {
  const cached = knownOf(schema)?.digest.fingerprint;
  if (cached !== undefined) return cached;
  const { root, definitions, entities = [] } = schema;
  const each = [root, ...definitions.values()].map((definition) => definitionFingerprint(definitions, definition));
  return hash([...each, ...entities.filter((name) => definitions.has(name))].join('\n'), 16);
});
