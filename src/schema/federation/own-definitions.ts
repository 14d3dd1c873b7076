import { memoized } from '../../support/collections';
import { isExecutableDirective } from '../model/reachable-types';
import { mentionedTypes } from '../model/relations';
import type { Definition, Schema } from '../model/schema';
import { areSubgraphs } from './stubs';

/**
 * The types of a `@link`ed spec have a prefix, as in `policy__Policy`, unless a subgraph imports them by a plain name.
 */
const PREFIXED = /^[a-z]\w*__[A-Z]\w*$/;
const IMPORTED = /^_?(FieldSet|Import|Scope|Policy|ContextFieldValue)$/;

const LATER_DIRECTIVES = new Set(['@cost', '@listSize', '@cacheTag']);

const isForClients = (definition: Definition): boolean =>
  definition.kind !== 'directive' || isExecutableDirective(definition);

const usedByClients = memoized(({ definitions }: Schema) =>
  mentionedTypes([...definitions.values()].filter(isForClients)),
);

/**
 * Whether this is a scalar that only federation's directives use. No client can see it, so adding or removing it is no
 * change.
 */
function isFederationScalar(schema: Schema, { kind, name }: Definition): boolean {
  if (kind !== 'scalar' || !(PREFIXED.test(name) || (schema.entities && IMPORTED.test(name)))) return false;
  return !usedByClients(schema).has(name);
}

/**
 * Whether this definition is federation's own, though the model keeps it: stored fingerprints cover it. `other` is the
 * schema that `schema` is compared with.
 */
export function isFederationDefinition(schema: Schema, other: Schema, definition: Definition): boolean {
  if (!LATER_DIRECTIVES.has(definition.name)) return isFederationScalar(schema, definition);
  return areSubgraphs(schema, other) && !isExecutableDirective(definition);
}
