import { memoized, unique } from '../../support/collections';
import { createDefinition, createMember } from '../model/create';
import { hasResolvableKey } from '../model/federation-keys';
import { withMembers } from '../model/map-schema';
import { type AppliedDirective, type ElementBase, rootType, type Schema } from '../model/schema';
import { namedType } from '../model/type-ref';
import { fieldText } from '../model/value';
import { isLinkTo, usualNameResolver } from './links';

/** Finds the `@connect` directives on an element. Undefined for a schema that has no connectors. */
const connectorFinder = memoized(({ root }: Schema) => {
  const link = root.directives.find((directive) => isLinkTo(directive, 'connect'));
  const usualName = usualNameResolver(link, 'connect');
  return link && (({ directives }: ElementBase) => directives.filter(({ name }) => usualName(name) === '@connect'));
});

export const hasConnector = (schema: Schema, element: ElementBase): boolean =>
  Boolean(connectorFinder(schema)?.(element).length);

const readsParent = ({ args }: AppliedDirective): boolean => JSON.stringify(args).includes('$this');
const returnsEntity = ({ args }: AppliedDirective): boolean => fieldText(args, 'entity') === 'true';

/** A connector makes an entity of the type that it is on, that it reads as `$this`, or that it returns as one. */
function connectedTypes(schema: Schema): readonly string[] {
  const connectorsOf = connectorFinder(schema);
  if (!connectorsOf) return [];
  return [...schema.definitions.values()].flatMap((type) => {
    const isConnected = hasConnector(schema, type) || type.members.flatMap(connectorsOf).some(readsParent);
    const entityFields = type.members.filter((field) => connectorsOf(field).some(returnsEntity));
    return [...(isConnected ? [type.name] : []), ...entityFields.map((field) => namedType(field.type))];
  });
}

const entityInterfaces = ({ definitions }: Schema): string[] =>
  [...definitions.values()].flatMap((type) => (type.kind === 'interface' && hasResolvableKey(type) ? type.name : []));

/**
 * Every type that a router can reach from another subgraph. `Schema.entities` has only the object types with a key, and
 * must stay so, since stored fingerprints cover it.
 */
export const entitiesOf = memoized((schema: Schema): readonly string[] => {
  const withKey = schema.entities?.concat(entityInterfaces(schema)) ?? [];
  return unique([...withKey, ...connectedTypes(schema)]).sort();
});

/** The fields that federation adds to the query type. */
export const ROUTER_FIELDS = [
  createMember('_entities', { type: '[_Entity]!', args: [createMember('representations', { type: '[_Any!]!' })] }),
  createMember('_service', { type: '_Service!' }),
];

/** The schema as a subgraph serves it: a router reaches each entity through `_entities`. */
export const withEntities = memoized((schema: Schema): Schema => {
  const entities = entitiesOf(schema).filter((entity) => schema.definitions.get(entity)?.kind === 'object');
  if (entities.length === 0) return schema;
  const name = rootType(schema, 'query') ?? 'Query';
  const query = schema.definitions.get(name) ?? createDefinition('object', name, {});
  const root = rootType(schema, 'query')
    ? schema.root
    : withMembers(schema.root, [createMember('query', { type: name })]);
  const definitions = new Map(schema.definitions)
    .set(name, withMembers(query, ROUTER_FIELDS))
    .set('_Service', createDefinition('object', '_Service', { members: [createMember('sdl', { type: 'String' })] }))
    .set('_Any', createDefinition('scalar', '_Any', {}))
    .set('_Entity', createDefinition('union', '_Entity', { relatedNames: entities }));
  return { ...schema, root, definitions };
});
