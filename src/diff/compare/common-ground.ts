import { APPSYNC_SCALARS, isAddedByEngines } from '../../schema/model/engines';
import { mapDefinitions } from '../../schema/model/map-schema';
import { mentionedTypes } from '../../schema/model/relations';
import {
  type Definition,
  type Detail,
  findNamed,
  type Member,
  NONE,
  partKey,
  type Schema,
} from '../../schema/model/schema';

function reduceMembers(
  drops: ReadonlySet<Detail>,
  members: readonly Member[],
  theirs: readonly Member[] | undefined,
  areInputs: boolean,
): Member[] {
  return members.flatMap((member) => {
    const counterpart = findNamed(theirs, member.name);
    const hidesDeprecation = areInputs && drops.has('input-deprecations');
    // Introspection leaves deprecated inputs out unless it is asked for them, so their absence says nothing.
    if (hidesDeprecation && member.deprecation !== undefined && !counterpart) return [];
    return {
      ...member,
      description: drops.has('descriptions') ? undefined : member.description,
      directives: drops.has('applied-directives') ? NONE : member.directives,
      args: member.args.length === 0 ? NONE : reduceMembers(drops, member.args, counterpart?.args, true),
      deprecation: hidesDeprecation ? undefined : member.deprecation,
    };
  });
}

function reduceDefinition(
  drops: ReadonlySet<Detail>,
  definition: Definition,
  theirs: Definition | undefined,
): Definition {
  if (drops.size === 0) return definition;
  const { kind } = definition;
  const dropsDescription = drops.has('descriptions') || (kind === 'schema' && drops.has('schema-description'));
  return {
    ...definition,
    description: dropsDescription ? undefined : definition.description,
    directives: drops.has('applied-directives') ? NONE : definition.directives,
    members: reduceMembers(drops, definition.members, theirs?.members, kind === 'input' || kind === 'directive'),
    repeatable: definition.repeatable && !drops.has('repeatable'),
    oneOf: definition.oneOf && !drops.has('one-of'),
    specifiedBy: drops.has('specified-by') ? undefined : definition.specifiedBy,
  };
}

/** `schema` without the details that `other` cannot tell. */
function reduce(schema: Schema, other: Schema): Schema {
  const drops = other.lacks.filter((detail) => !schema.lacks.includes(detail));
  if (drops.length + schema.lacksInPart.size + other.lacksInPart.size === 0) return schema;
  const reduced = mapDefinitions(schema, (definition) => {
    const [own, theirs] = [schema, other].map(({ lacksInPart }) => lacksInPart.get(partKey(definition)));
    // If both sides came by it that way, as a snapshot did, it is compared whole: a file's directives on it count.
    const inPart = (own && theirs) || schema.isSnapshot || other.isSnapshot ? [] : (own ?? theirs ?? []);
    return reduceDefinition(new Set([...drops, ...inPart]), definition, other.definitions.get(definition.name));
  });
  // Without keys, only a subgraph's own introspection tells its entities. Its gateway's does not.
  const entities = drops.includes('applied-directives') && !other.entities ? undefined : schema.entities;
  return { ...reduced, entities, lacks: [...schema.lacks, ...drops].sort() };
}

const isIntrospected = ({ lacks }: Schema): boolean => lacks.includes('applied-directives');

/** What a server tells of itself, without what its engine adds to the SDL that it is compared with. */
function withoutEngineParts(schema: Schema, other: Schema): Schema {
  if (!isIntrospected(schema) || isIntrospected(other)) return schema;
  const added = [...schema.definitions.keys()].filter(isAddedByEngines);
  if (added.length === 0) return schema;
  const isOnlyHere = (name: string): boolean => added.includes(name) && !other.definitions.has(name);
  const needed = mentionedTypes([...schema.definitions.values()].filter(({ name }) => !isOnlyHere(name)));
  return mapDefinitions(schema, (definition) => {
    const { name } = definition;
    if (isOnlyHere(name) && !needed.has(name)) return undefined;
    const isUndescribed = APPSYNC_SCALARS.has(name) && other.definitions.get(name)?.description === undefined;
    return isUndescribed ? { ...definition, description: undefined } : definition;
  });
}

/** Both schemas, reduced to what both can carry. A detail that one side cannot tell is no change. */
export function commonGround(before: Schema, after: Schema): [before: Schema, after: Schema] {
  return [reduce(withoutEngineParts(before, after), after), reduce(withoutEngineParts(after, before), before)];
}
