import { remember } from '../support/collections';
import { hash } from '../support/hash';
import { rememberAgainst } from './against-definitions';
import { receivedText } from './print';
import type { Definition, Schema } from './schema';

const bySchema = new WeakMap<Schema, string>();

const definitionFingerprint = rememberAgainst((definitions, definition: Definition) =>
  hash(receivedText(definitions, definition), 32),
);

export function schemaFingerprint(schema: Schema): string {
  return remember(bySchema, schema, () => {
    const definitions = [schema.root, ...schema.definitions.values()];
    const entities = (schema.entities ?? []).filter((name) => schema.definitions.has(name));
    return hash(
      [...definitions.map((definition) => definitionFingerprint(schema.definitions, definition)), ...entities].join(
        '\n',
      ),
      16,
    );
  });
}
