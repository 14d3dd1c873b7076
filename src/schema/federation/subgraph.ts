import { compareText, memoized, once } from '../../support/collections';
import { flatten } from '../../support/words';
import { isKey, isResolvable } from '../model/keys';
import { applying, mapDefinitions, mapDirectives } from '../model/map-schema';
import { isExecutableDirective } from '../model/reach';
import { mentionedTypes } from '../model/relations';
import { sameDirectives } from '../model/same';
import {
  type AppliedDirective,
  createDefinition,
  createMember,
  type Definition,
  rootType,
  type Schema,
} from '../model/schema';
import { fieldText, fieldValue, type Value } from '../model/value';

const VERSION_1 = ['key', 'external', 'requires', 'provides', 'extends', 'tag'];
const VERSION_2 = [
  ...['link', 'shareable', 'override', 'inaccessible', 'composeDirective', 'interfaceObject'],
  ...['authenticated', 'requiresScopes', 'policy', 'context', 'fromContext'],
];
const OWN_DIRECTIVES = new Set([...VERSION_1, ...VERSION_2].map((name) => `@${name}`));
const OWN_TYPE = /^(_Any|_Entity|_Service|_FieldSet|(federation|link)__\w+)$/;
/** Federation 2 imports these under plain names, which a schema may also use for types of its own. */
const IMPORTED_TYPE = /^(FieldSet|Import|Purpose|Scope|Policy)$/;
const RESPELLED = new Set(['@key', '@requires', '@provides', '@extends', '@link', '@core']);
const OWN_FIELDS = ['_entities', '_service'];

export function isLinkTo({ name, args }: AppliedDirective, specs: string): boolean {
  if (name !== '@link' && name !== '@core') return false;
  const url = fieldText(args, 'url') ?? fieldText(args, 'feature') ?? '';
  return new RegExp(`^https://specs\\.apollo\\.dev/(${specs})/`).test(url);
}

/** What a `@link` calls its spec's directives here, mapped to their usual names. */
function localNames(link: AppliedDirective | undefined): (name: string) => string {
  const prefix = `@${fieldText(link?.args ?? [], 'as') ?? 'federation'}__`;
  const imports = fieldValue(link?.args ?? [], 'import');
  const renamed = new Map<string | undefined, string | undefined>();
  for (const item of imports?.kind === 'list' ? imports.items : [imports]) {
    if (item?.kind === 'object') renamed.set(fieldText(item.fields, 'as'), fieldText(item.fields, 'name'));
  }
  return (name) => renamed.get(name) ?? (name.startsWith(prefix) ? `@${name.slice(prefix.length)}` : name);
}

/** Sorts each level of a field set such as `owner { b a } id`. It takes the tokens that it reads. */
function sortedSelections(tokens: string[]): string {
  const selections: string[] = [];
  for (let token = tokens.shift(); token !== undefined && token !== '}'; token = tokens.shift()) {
    selections.push(token === '{' ? `${selections.pop() ?? ''} { ${sortedSelections(tokens)} }` : token);
  }
  return selections.sort().join(' ');
}

function plainFieldSet(text: string): Value {
  const spaced = flatten(text.replace(/[{}]/g, ' $& ').replaceAll(',', ' '));
  // Arguments and fragments are rare here, and keep their order.
  return {
    kind: 'string',
    text: /[(.:@]/.test(spaced) || spaced.length > 2000 ? spaced : sortedSelections(spaced.split(' ')),
  };
}

function plainDirective(directive: AppliedDirective): AppliedDirective {
  const { name, args } = directive;
  if (name !== '@key' && name !== '@requires' && name !== '@provides') return directive;
  const given = args.filter(([key]) => key !== 'resolvable' || !isResolvable(directive));
  const plain: AppliedDirective = {
    name,
    args: given.map(([key, value]) => [
      key,
      key === 'fields' && value?.kind === 'string' ? plainFieldSet(value.text) : value,
    ]),
  };
  return sameDirectives([plain], [directive]) ? directive : plain;
}

function hasKeys(schema: Schema): boolean {
  for (const { directives } of schema.definitions.values()) if (directives.some(isKey)) return true;
  return false;
}

/**
 * A subgraph without what federation adds to it, and with its directives in one spelling. Its SDL, its built schema
 * and its introspection then all read alike. `needed` names types that stay, as `_Any` must if the schema's own fields use it.
 */
export function plainSubgraph(schema: Schema, needed: readonly string[]): Schema {
  const link = schema.root.directives.find((directive) => isLinkTo(directive, 'federation'));
  const isSubgraph =
    link !== undefined ||
    hasKeys(schema) ||
    ['_Service', '_FieldSet', '_Any', '_Entity'].some((name) => schema.definitions.has(name));
  if (!isSubgraph) return schema;

  const usualName = localNames(link);
  const query = rootType(schema, 'query');
  // None of federation's directives is for operations, so one that is belongs to the schema.
  const isOwn = (definition: Definition): boolean =>
    definition.kind === 'directive'
      ? (OWN_DIRECTIVES.has(definition.name) || usualName(definition.name) !== definition.name) &&
        !isExecutableDirective(definition)
      : OWN_TYPE.test(definition.name);
  const needsRespelling = applying(({ name }) => RESPELLED.has(name) || usualName(name) !== name);
  const membersOf = ({ name, members }: Definition): Definition['members'] =>
    name === query ? members.filter((member) => !OWN_FIELDS.includes(member.name)) : members;
  const added = new Set([...schema.definitions.values()].filter(isOwn));
  const own = mapDefinitions(schema, (definition) => {
    if (added.has(definition) && !needed.includes(definition.name)) return undefined;
    const members = membersOf(definition);
    if (definition.name === query && members.length === 0) return undefined;
    if (members === definition.members && !needsRespelling(definition)) return definition;
    return mapDirectives(members === definition.members ? definition : { ...definition, members }, (directive) => {
      const name = usualName(directive.name);
      // `@extends` is another spelling of `extend`, and a link only says what the names mean.
      if (name === '@extends' || isLinkTo(directive, 'federation|link')) return undefined;
      return plainDirective(name === directive.name ? directive : { ...directive, name });
    });
  });
  const used = once(() => mentionedTypes([...own.definitions.values()]));
  const importedBy = mentionedTypes([...added]);
  const isImported = (name: string): boolean =>
    IMPORTED_TYPE.test(name) && (importedBy.has(name) || name === 'FieldSet');
  // Introspection shows no keys, but it does show which types have one.
  const served = new Set(schema.definitions.get('_Entity')?.links);
  const entities = [...own.definitions.values()].filter(
    (definition) => hasResolvableKey(definition) || served.has(definition.name),
  );
  return mapDefinitions({ ...own, entities: entities.map(({ name }) => name) }, (definition) => {
    if (definition.kind === 'schema')
      return {
        ...definition,
        members: definition.members.filter(({ type }) => type !== query || own.definitions.has(type)),
      };
    return isImported(definition.name) && !used().has(definition.name) ? undefined : definition;
  });
}

function hasResolvableKey({ kind, directives }: Definition): boolean {
  return kind === 'object' && directives.some((directive) => isKey(directive) && isResolvable(directive));
}

/** The schema as a subgraph serves it: a router reaches each entity through `_entities`. */
export const withEntities = memoized((schema: Schema): Schema => {
  const entities = (schema.entities ?? []).filter((entity) => schema.definitions.get(entity)?.kind === 'object');
  if (entities.length === 0) return schema;
  const name = rootType(schema, 'query') ?? 'Query';
  const query = schema.definitions.get(name) ?? createDefinition('object', name, {});
  const field = createMember('_entities', {
    type: '[_Entity]!',
    args: [createMember('representations', { type: '[_Any!]!' })],
  });
  const sorted = (members: Definition['members']): Definition['members'] =>
    members.toSorted((a, b) => compareText(a.name, b.name));
  const roots = rootType(schema, 'query')
    ? schema.root.members
    : sorted([...schema.root.members, createMember('query', { type: name })]);
  const definitions = new Map(schema.definitions)
    .set(name, {
      ...query,
      members: sorted([...query.members, field, createMember('_service', { type: '_Service!' })]),
    })
    .set('_Service', createDefinition('object', '_Service', { members: [createMember('sdl', { type: 'String' })] }))
    .set('_Any', createDefinition('scalar', '_Any', {}))
    .set('_Entity', createDefinition('union', '_Entity', { links: entities }));
  return { ...schema, root: { ...schema.root, members: roots }, definitions };
});
