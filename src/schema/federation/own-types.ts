import { memoized } from '../../support/collections';
import { isExecutableDirective } from '../model/reach';
import { mentionedTypes } from '../model/relations';
import type { Definition, Schema } from '../model/schema';

/** A linked spec prefixes its types, as in `policy__Policy`. A subgraph may import them under these names. */
const PREFIXED = /^[a-z]\w*__[A-Z]\w*$/;
const IMPORTED = /^_?(FieldSet|Import|Scope|Policy|ContextFieldValue)$/;

const isForClients = (definition: Definition): boolean =>
  definition.kind !== 'directive' || isExecutableDirective(definition);

const usedByClients = memoized(({ definitions }: Schema) =>
  mentionedTypes([...definitions.values()].filter(isForClients)),
);

/** A scalar that only federation's own directives take. It comes and goes with them, and no client can have seen it. */
export function isFederationScalar(schema: Schema, { kind, name }: Definition): boolean {
  if (kind !== 'scalar' || !(PREFIXED.test(name) || (schema.entities && IMPORTED.test(name)))) return false;
  return !usedByClients(schema).has(name);
}
