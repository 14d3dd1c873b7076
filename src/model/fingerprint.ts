import { memoized } from '../support/collections';
import { hash } from '../support/hash';
import { rememberAgainst } from './against-definitions';
import { receivedText } from './print';
import type { Definition, Schema } from './schema';

const definitionFingerprint = rememberAgainst((definitions, definition: Definition) =>
  hash(receivedText(definitions, definition), 32),
);

export const schemaFingerprint = memoized(({ root, definitions, entities = [] }: Schema): string => {
  const each = [root, ...definitions.values()].map((definition) => definitionFingerprint(definitions, definition));
  return hash([...each, ...entities.filter((name) => definitions.has(name))].join('\n'), 16);
});
