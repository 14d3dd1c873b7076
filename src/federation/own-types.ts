import { isExecutableDirective } from '../model/reach';
import { referencedTypes } from '../model/relations';
import type { Definition, Schema } from '../model/schema';
import { remember } from '../support/collections';

/** A linked spec prefixes its types, as in `policy__Policy`. A subgraph may import them under these names. */
const PREFIXED = /^[a-z]\w*__[A-Z]\w*$/;
const IMPORTED = /^_?(FieldSet|Import|Scope|Policy|ContextFieldValue)$/;

const usedByClients = new WeakMap<Schema, Set<string>>();

/** A scalar that only federation's own directives take. It comes and goes with them, and no client can have seen it. */
export function isFederationScalar(schema: Schema, { kind, name }: Definition): boolean {
  if (kind !== 'scalar' || !(PREFIXED.test(name) || (schema.entities && IMPORTED.test(name)))) return false;
  const isForClients = (definition: Definition): boolean =>
    definition.kind !== 'directive' || isExecutableDirective(definition);
  const used = remember(
    usedByClients,
    schema,
    () => new Set([...schema.definitions.values()].filter(isForClients).flatMap(referencedTypes)),
  );
  return !used.has(name);
}
