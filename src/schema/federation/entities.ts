import { compareText, memoized, unique } from '../../support/collections';
import { hasResolvableKey } from '../model/federation-keys';
import {
  type AppliedDirective,
  createDefinition,
  createMember,
  type Definition,
  type ElementBase,
  NONE,
  rootType,
  type Schema,
} from '../model/schema';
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

/** A connector makes an entity of the type that it is on, that it reads as `$this`, or that it returns as one. */
function connectedTypes(schema: Schema): readonly string[] {
  const connectorsOf = connectorFinder(schema);
  if (!connectorsOf) return NONE;
  return [...schema.definitions.values()].flatMap((definition) => [
    ...(hasConnector(schema, definition) || definition.members.flatMap(connectorsOf).some(readsParent)
      ? [definition.name]
      : []),
    ...definition.members
      .filter((field) => connectorsOf(field).some(({ args }) => fieldText(args, 'entity') === 'true'))
      .map(({ type }) => namedType(type)),
  ]);
}

const isEntityInterface = (type: Definition): boolean => type.kind === 'interface' && hasResolvableKey(type);

/**
 * Every type that a router can reach from another subgraph. `Schema.entities` has only the object types with a key, and
 * must stay so, since stored fingerprints cover it.
 */
export const entitiesOf = memoized((schema: Schema): readonly string[] => {
  const interfaces = schema.entities ? [...schema.definitions.values()].filter(isEntityInterface) : NONE;
  return unique([
    ...(schema.entities ?? NONE),
    ...interfaces.map(({ name }) => name),
    ...connectedTypes(schema),
  ]).sort();
});

/** The schema as a subgraph serves it: a router reaches each entity through `_entities`. */
export const withEntities = memoized((schema: Schema): Schema => {
  const entities = entitiesOf(schema).filter((entity) => schema.definitions.get(entity)?.kind === 'object');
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
    .set('_Entity', createDefinition('union', '_Entity', { relatedNames: entities }));
  return { ...schema, root: { ...schema.root, members: roots }, definitions };
});
