import { once } from '../../support/collections';
import { collapseWhitespace } from '../../support/strings';
import { hasResolvableKey, isKey, isResolvable } from '../model/federation-keys';
import { hasAppliedDirective, mapDefinitions, mapDirectives } from '../model/map-schema';
import { isExecutableDirective } from '../model/reachable-types';
import { mentionedTypes } from '../model/relations';
import { sameDirectives } from '../model/same';
import { type AppliedDirective, type Definition, findNamed, rootType, type Schema } from '../model/schema';
import type { Fields, Value } from '../model/value';
import { ROUTER_FIELDS } from './entities';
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

/** Sorts each level of a field set such as `owner { b a } id`. It removes the tokens that it reads from `tokens`. */
function sortedSelections(tokens: string[]): string {
  const selections: string[] = [];
  for (let token = tokens.shift(); token !== undefined && token !== '}'; token = tokens.shift()) {
    selections.push(token === '{' ? `${selections.pop() ?? ''} { ${sortedSelections(tokens)} }` : token);
  }
  return selections.sort().join(' ');
}

function normalizeFieldSet(value: Value): Value {
  if (value?.kind !== 'string') return value;
  const spaced = collapseWhitespace(value.text.replace(/[{}]/g, ' $& ').replaceAll(',', ' '));
  // Arguments and fragments are rare here, and keep their order.
  const keepsOrder = /[(.:@]/.test(spaced) || spaced.length > 2000;
  return { kind: 'string', text: keepsOrder ? spaced : sortedSelections(spaced.split(' ')) };
}

function normalizeDirective(directive: AppliedDirective): AppliedDirective {
  const { name } = directive;
  if (name !== '@key' && name !== '@requires' && name !== '@provides') return directive;
  const given = directive.args.filter(([key]) => key !== 'resolvable' || !isResolvable(directive));
  const args: Fields = given.map(([key, value]) => [key, key === 'fields' ? normalizeFieldSet(value) : value]);
  return sameDirectives([{ name, args }], [directive]) ? directive : { name, args };
}

/** Nothing is left of a query type that only federation has filled. */
function withoutRouterFields(query: Definition): Definition | undefined {
  const members = query.members.filter(({ name }) => !findNamed(ROUTER_FIELDS, name));
  return members.length > 0 ? { ...query, members } : undefined;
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
    [...schema.definitions.values()].some(({ directives }) => directives.some(isKey)) ||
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
  const added = new Set([...schema.definitions.values()].filter(isFromFederation));
  const stripped = mapDefinitions(schema, (definition) => {
    if (added.has(definition) && !needed.includes(definition.name)) return undefined;
    const own = definition.name === query ? withoutRouterFields(definition) : definition;
    if (!own || !needsNormalizing(own)) return own;
    return mapDirectives(own, (directive) => {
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
  const roots = stripped.root.members.filter(({ type }) => type !== query || stripped.definitions.has(type));
  return mapDefinitions(
    { ...stripped, root: { ...stripped.root, members: roots }, entities: entities.map(({ name }) => name) },
    (definition) => (isImported(definition.name) && !used().has(definition.name) ? undefined : definition),
  );
}
