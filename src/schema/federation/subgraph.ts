import { once } from '../../support/collections';
import { collapseWhitespace } from '../../support/strings';
import { hasResolvableKey, isKey, isResolvable } from '../model/federation-keys';
import { hasAppliedDirective, mapDefinitions, mapDirectives } from '../model/map-schema';
import { isExecutableDirective } from '../model/reachable-types';
import { mentionedTypes } from '../model/relations';
import { sameDirectives } from '../model/same';
import { type AppliedDirective, type Definition, rootType, type Schema } from '../model/schema';
import type { Value } from '../model/value';
import { isLinkTo, usualNameResolver } from './links';

const FEDERATION_1_DIRECTIVES = ['key', 'external', 'requires', 'provides', 'extends', 'tag'];
const FEDERATION_2_DIRECTIVES = [
  ...['link', 'shareable', 'override', 'inaccessible', 'composeDirective', 'interfaceObject'],
  ...['authenticated', 'requiresScopes', 'policy', 'context', 'fromContext'],
];
const FEDERATION_DIRECTIVES = new Set(
  [...FEDERATION_1_DIRECTIVES, ...FEDERATION_2_DIRECTIVES].map((name) => `@${name}`),
);
const FEDERATION_TYPE = /^(_Any|_Entity|_Service|_FieldSet|(federation|link)__\w+)$/;
/** Federation 2 imports these under plain names, which a schema may also use for types of its own. */
const IMPORTED_TYPE = /^(FieldSet|Import|Purpose|Scope|Policy)$/;
const DIRECTIVES_TO_NORMALIZE = new Set(['@key', '@requires', '@provides', '@extends', '@link', '@core']);
const FEDERATION_FIELDS = ['_entities', '_service'];

/** Sorts each level of a field set such as `owner { b a } id`. It removes the tokens that it reads from `tokens`. */
function sortedSelections(tokens: string[]): string {
  const selections: string[] = [];
  for (let token = tokens.shift(); token !== undefined && token !== '}'; token = tokens.shift()) {
    selections.push(token === '{' ? `${selections.pop() ?? ''} { ${sortedSelections(tokens)} }` : token);
  }
  return selections.sort().join(' ');
}

function normalizeFieldSet(text: string): Value {
  const spaced = collapseWhitespace(text.replace(/[{}]/g, ' $& ').replaceAll(',', ' '));
  // Arguments and fragments are rare here, and keep their order.
  return {
    kind: 'string',
    text: /[(.:@]/.test(spaced) || spaced.length > 2000 ? spaced : sortedSelections(spaced.split(' ')),
  };
}

function normalizeDirective(directive: AppliedDirective): AppliedDirective {
  const { name, args } = directive;
  if (name !== '@key' && name !== '@requires' && name !== '@provides') return directive;
  const given = args.filter(([key]) => key !== 'resolvable' || !isResolvable(directive));
  const normalized: AppliedDirective = {
    name,
    args: given.map(([key, value]) => [
      key,
      key === 'fields' && value?.kind === 'string' ? normalizeFieldSet(value.text) : value,
    ]),
  };
  return sameDirectives([normalized], [directive]) ? directive : normalized;
}

function hasKeys(schema: Schema): boolean {
  for (const { directives } of schema.definitions.values()) if (directives.some(isKey)) return true;
  return false;
}

/**
 * Removes what federation adds to a subgraph, such as `_entities` and `_Any`, and gives its directives their usual
 * names and sorted field sets. Its SDL, its built schema and its introspection then give the same model. `needed` names
 * the types to keep, as `_Any` must be kept if the schema's own fields use it. A schema that is no subgraph is returned
 * as it is.
 */
export function normalizeSubgraph(schema: Schema, needed: readonly string[]): Schema {
  const link = schema.root.directives.find((directive) => isLinkTo(directive, 'federation'));
  const isSubgraph =
    link !== undefined ||
    hasKeys(schema) ||
    ['_Service', '_FieldSet', '_Any', '_Entity'].some((name) => schema.definitions.has(name));
  if (!isSubgraph) return schema;

  const usualName = usualNameResolver(link);
  const query = rootType(schema, 'query');
  // Federation has no executable directives, so an executable one with such a name is the user's own.
  const isFromFederation = (definition: Definition): boolean =>
    definition.kind === 'directive'
      ? (FEDERATION_DIRECTIVES.has(definition.name) || usualName(definition.name) !== definition.name) &&
        !isExecutableDirective(definition)
      : FEDERATION_TYPE.test(definition.name);
  const needsNormalizing = hasAppliedDirective(
    ({ name }) => DIRECTIVES_TO_NORMALIZE.has(name) || usualName(name) !== name,
  );
  const membersOf = ({ name, members }: Definition): Definition['members'] =>
    name === query ? members.filter((member) => !FEDERATION_FIELDS.includes(member.name)) : members;
  const added = new Set([...schema.definitions.values()].filter(isFromFederation));
  const stripped = mapDefinitions(schema, (definition) => {
    if (added.has(definition) && !needed.includes(definition.name)) return undefined;
    const members = membersOf(definition);
    if (definition.name === query && members.length === 0) return undefined;
    if (members === definition.members && !needsNormalizing(definition)) return definition;
    return mapDirectives(members === definition.members ? definition : { ...definition, members }, (directive) => {
      const name = usualName(directive.name);
      // `@extends` is another spelling of `extend`, and a link only says what the names mean.
      if (name === '@extends' || isLinkTo(directive, 'federation|link')) return undefined;
      return normalizeDirective(name === directive.name ? directive : { ...directive, name });
    });
  });
  const used = once(() => mentionedTypes([...stripped.definitions.values()]));
  const importedBy = mentionedTypes([...added]);
  const isImported = (name: string): boolean =>
    IMPORTED_TYPE.test(name) && (importedBy.has(name) || name === 'FieldSet');
  // Introspection does not show `@key`, but the `_Entity` union lists the types that have one.
  const served = new Set(schema.definitions.get('_Entity')?.relatedNames);
  const entities = [...stripped.definitions.values()].filter(
    (definition) => (definition.kind === 'object' && hasResolvableKey(definition)) || served.has(definition.name),
  );
  return mapDefinitions({ ...stripped, entities: entities.map(({ name }) => name) }, (definition) => {
    if (definition.kind === 'schema')
      return {
        ...definition,
        members: definition.members.filter(({ type }) => type !== query || stripped.definitions.has(type)),
      };
    return isImported(definition.name) && !used().has(definition.name) ? undefined : definition;
  });
}
