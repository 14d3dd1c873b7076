import { remember } from '../support/collections';
import { hash } from '../support/hash';
import { asReceived } from './normalize-value';
import { printDefinition } from './print';
import type { Definition, Schema } from './schema';

interface Known {
  readonly fingerprint: string;
  /** The definitions that its values were read against. It holds in any schema that has the same ones. */
  readonly consulted: readonly { readonly name: string; readonly definition: Definition | undefined }[];
}

const byDefinition = new WeakMap<Definition, Known>();
const bySchema = new WeakMap<Schema, string>();

function definitionFingerprint(schema: Schema, definition: Definition): string {
  const known = byDefinition.get(definition);
  if (known?.consulted.every((used) => schema.definitions.get(used.name) === used.definition)) return known.fingerprint;

  const consulted: Known['consulted'][number][] = [];
  const get = (name: string): Definition | undefined => {
    const found = schema.definitions.get(name);
    if (!consulted.some((used) => used.name === name)) consulted.push({ name, definition: found });
    return found;
  };
  const fingerprint = hash(printDefinition(asReceived({ definitions: { get } }), definition), 32);
  byDefinition.set(definition, { fingerprint, consulted });
  return fingerprint;
}

export function schemaFingerprint(schema: Schema): string {
  return remember(bySchema, schema, () => {
    const definitions = [schema.root, ...schema.definitions.values()];
    const entities = (schema.entities ?? []).filter((name) => schema.definitions.has(name));
    return hash(
      [...definitions.map((definition) => definitionFingerprint(schema, definition)), ...entities].join('\n'),
      16,
    );
  });
}
