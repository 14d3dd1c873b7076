import { unique } from '../support/collections';
import { mapDefinitions } from './map-schema';
import { type Definition, findNamed, type Member, NONE, type Schema } from './schema';

/** `schema` without the details that `other` cannot tell. */
function reduce(schema: Schema, other: Schema): Schema {
  const drops = new Set(other.lacks.filter((detail) => !schema.lacks.includes(detail)));
  if (drops.size === 0) return schema;

  const reduceMembers = (
    members: readonly Member[],
    theirs: readonly Member[] | undefined,
    areInputs: boolean,
  ): Member[] =>
    members.flatMap((member) => {
      const counterpart = findNamed(theirs, member.name);
      const hidesDeprecation = areInputs && drops.has('input-deprecations');
      // Introspection leaves deprecated inputs out unless it is asked for them, so their absence says nothing.
      if (hidesDeprecation && member.deprecation !== undefined && !counterpart) return [];
      return {
        ...member,
        description: drops.has('descriptions') ? undefined : member.description,
        directives: drops.has('applied-directives') ? NONE : member.directives,
        args: member.args.length === 0 ? NONE : reduceMembers(member.args, counterpart?.args, true),
        deprecation: hidesDeprecation ? undefined : member.deprecation,
      };
    });

  const reduced = mapDefinitions(schema, (definition): Definition => {
    const { kind, name } = definition;
    const dropsDescription = drops.has('descriptions') || (kind === 'schema' && drops.has('schema-description'));
    const theirs = other.definitions.get(name)?.members;
    return {
      ...definition,
      description: dropsDescription ? undefined : definition.description,
      directives: drops.has('applied-directives') ? NONE : definition.directives,
      members: reduceMembers(definition.members, theirs, kind === 'input' || kind === 'directive'),
      repeatable: definition.repeatable && !drops.has('repeatable'),
      oneOf: definition.oneOf && !drops.has('one-of'),
      specifiedBy: drops.has('specified-by') ? undefined : definition.specifiedBy,
    };
  });
  // Without keys, only a subgraph's own introspection tells its entities. Its gateway's does not.
  const entities = drops.has('applied-directives') && !other.entities ? undefined : schema.entities;
  return { ...reduced, entities, lacks: unique([...schema.lacks, ...drops]).sort() };
}

/** Both schemas, reduced to what both can carry. A detail that one side cannot tell is no change. */
export function commonGround(before: Schema, after: Schema): [before: Schema, after: Schema] {
  return [reduce(before, after), reduce(after, before)];
}
