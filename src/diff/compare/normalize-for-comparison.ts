import { hasFormat3Details, withFormat3DetailsOf } from '../../schema/model/format-3-details';
import { mapDefinitions } from '../../schema/model/map-schema';
import { mentionedTypes } from '../../schema/model/relations';
import {
  type Definition,
  definitionKey,
  findNamed,
  type Member,
  NONE,
  type Schema,
  type SchemaFeature,
} from '../../schema/model/schema';
import { APPSYNC_SCALARS, isAddedByServers } from '../../schema/model/server-additions';

/** The definition without these features. `theirs` is its counterpart in the other schema. */
function dropFromDefinition(drops: Set<SchemaFeature>, definition: Definition, theirs?: Definition): Definition {
  if (drops.size === 0) return definition;
  const dropFromMembers = (members: readonly Member[], others: readonly Member[] = [], areInputs = true): Member[] =>
    members.flatMap((member) => {
      const counterpart = findNamed(others, member.name);
      const hidesDeprecation = areInputs && drops.has('input-deprecations');
      // Introspection leaves deprecated inputs out unless it is asked for them, so their absence says nothing.
      if (hidesDeprecation && member.deprecation !== undefined && !counterpart) return [];
      return {
        ...member,
        description: drops.has('descriptions') ? undefined : member.description,
        directives: drops.has('applied-directives') ? NONE : member.directives,
        args: member.args.length === 0 ? NONE : dropFromMembers(member.args, counterpart?.args),
        deprecation: hidesDeprecation ? undefined : member.deprecation,
      };
    });
  const { kind } = definition;
  const dropsDescription = drops.has('descriptions') || (kind === 'schema' && drops.has('schema-description'));
  return {
    ...definition,
    description: dropsDescription ? undefined : definition.description,
    directives: drops.has('applied-directives') ? NONE : definition.directives,
    members: dropFromMembers(definition.members, theirs?.members, kind === 'input' || kind === 'directive'),
    repeatable: definition.repeatable && !drops.has('repeatable'),
    oneOf: definition.oneOf && !drops.has('one-of'),
    specifiedBy: drops.has('specified-by') ? undefined : definition.specifiedBy,
  };
}

const featuresOnlyIn = (schema: Schema, other: Schema): SchemaFeature[] =>
  other.missingFeatures.filter((feature) => !schema.missingFeatures.includes(feature));

/** `schema` without the features that the source of `other` cannot express. */
function dropUnsharedFeatures(schema: Schema, other: Schema): Schema {
  const drops = featuresOnlyIn(schema, other);
  if (drops.length + schema.missingByDefinition.size + other.missingByDefinition.size === 0) return schema;
  const reduced = mapDefinitions(schema, (definition) => {
    const key = definitionKey(definition);
    const [own, theirs] = [schema.missingByDefinition.get(key), other.missingByDefinition.get(key)];
    // A definition is compared in full if it came from a limited source on both sides, or if one side is a snapshot.
    // Otherwise a change to the directives that a file adds to it would be missed.
    const missingHere = (own && theirs) || schema.isSnapshot || other.isSnapshot ? [] : (own ?? theirs ?? []);
    return dropFromDefinition(new Set([...drops, ...missingHere]), definition, other.definitions.get(definition.name));
  });
  // With `@key` dropped, entities can be compared only if the other side lists them. A subgraph's introspection does,
  // and a gateway's does not.
  const entities = drops.includes('applied-directives') && !other.entities ? undefined : schema.entities;
  return { ...reduced, entities, missingFeatures: [...schema.missingFeatures, ...drops].sort() };
}

/** Few servers tell by introspection of deprecated types and directives, and such a directive is left out unasked. */
function withoutUntoldDeprecations(schema: Schema, other: Schema): Schema {
  // A query that did not ask for deprecated inputs, as codegen's does not, did not ask for these either.
  const unasked = featuresOnlyIn(schema, other);
  const askedLess = unasked.includes('applied-directives') || unasked.includes('input-deprecations');
  if (!askedLess || !hasFormat3Details(schema)) return schema;
  const told = new Set([...other.definitions.values()].map((each) => each.deprecation !== undefined && each.kind));
  return mapDefinitions(schema, (definition) => {
    const { kind, name, deprecation } = definition;
    if (deprecation === undefined || told.has(kind)) return definition;
    return kind === 'directive' && !other.definitions.has(name) ? undefined : { ...definition, deprecation: undefined };
  });
}

const isIntrospected = ({ missingFeatures }: Schema): boolean => missingFeatures.includes('applied-directives');

/** When an introspected schema is compared with SDL, removes what the server added by itself, such as `@defer`. */
function withoutServerAdditions(schema: Schema, other: Schema): Schema {
  if (!isIntrospected(schema) || isIntrospected(other)) return schema;
  const added = [...schema.definitions.keys()].filter(isAddedByServers);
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

/**
 * Reduces both schemas to the features that both sources can express. Without this, comparing SDL with an introspection
 * result would report every applied directive as removed.
 */
export function normalizeForComparison(before: Schema, after: Schema): [before: Schema, after: Schema] {
  const reduce = (schema: Schema, other: Schema): Schema =>
    dropUnsharedFeatures(withoutUntoldDeprecations(withoutServerAdditions(schema, other), other), other);
  const [old, current] = [reduce(before, after), reduce(after, before)];
  return [withFormat3DetailsOf(current, old), withFormat3DetailsOf(old, current)];
}
