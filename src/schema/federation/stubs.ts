import type { SchemaElement } from '../model/coordinate';
import { hasResolvableKey, isKey } from '../model/federation-keys';
import { hasAppliedDirective, mapDefinitions, withMembers } from '../model/map-schema';
import { referencedTypes } from '../model/relations';
import {
  type AppliedDirective,
  type Definition,
  type ElementBase,
  findNamed,
  type Member,
  type Schema,
} from '../model/schema';
import { fieldText } from '../model/value';
import { isLinkTo, usualNameResolver } from './links';

// A stub is what a subgraph declares only to get a value from another one: an `@external` field, a type with nothing
// else, or an argument with `@fromContext`. Clients neither gain nor lose anything with it.

/** A snapshot of a subgraph without keys looks like any schema, so one side is enough to tell. */
export const areSubgraphs = (a: Schema, b: Schema): boolean => (a.entities ?? b.entities) !== undefined;

const isExternal = ({ directives }: ElementBase): boolean => directives.some(({ name }) => name === '@external');
const isFromContext = ({ name }: AppliedDirective): boolean => name === '@fromContext';
const isContextArgument = ({ directives }: Member): boolean => directives.some(isFromContext);

const namesInFieldSets = (directives: readonly AppliedDirective[]): string[] =>
  directives.flatMap(({ args }) => fieldText(args, 'fields')?.match(/\w+/g) ?? []);

export const isKeyField = ({ directives }: Definition, field: string): boolean =>
  namesInFieldSets(directives.filter(isKey)).includes(field);

/** The definitions and extensions of a type that are written without `@external`. */
function servedBlocks({ parts }: Schema, type: string): Definition[] {
  const links = (parts.get('') ?? []).flatMap(({ definition }) => definition.directives);
  const usualName = usualNameResolver(links.find((link) => isLinkTo(link, 'federation')));
  return (parts.get(type) ?? [])
    .map(({ definition }) => definition)
    .filter(({ directives }) => !directives.some(({ name }) => usualName(name) === '@external'));
}

/** On a type, `@external` covers only the fields of the block that it stands on. */
function isBorrowed(schema: Schema, other: Schema, owner: Definition, field: Member): boolean {
  if (isExternal(field)) return true;
  if (!isExternal(owner)) return false;
  if (!schema.isSnapshot)
    return !servedBlocks(schema, owner.name).some(({ members }) => members.some(({ name }) => name === field.name));
  // A snapshot has joined the blocks, so the field counts as served wherever there is a sign of a second block.
  const counterpart = other.definitions.get(owner.name);
  return counterpart && isExternal(counterpart)
    ? servedBlocks(other, owner.name).every(({ members }) => members.length === 0)
    : !schema.entities?.includes(owner.name);
}

function isStubType(schema: Schema, other: Schema, type: Definition): boolean {
  if (type.kind !== 'object' || type.relatedNames.length > 0 || type.members.length === 0) return false;
  const isOnlyReferredTo = !hasResolvableKey(type);
  return type.members.every(
    (field) => isBorrowed(schema, other, type, field) || (isOnlyReferredTo && isKeyField(type, field.name)),
  );
}

/** Whether this element of `schema` is a stub. `other` is the schema that it is compared with. */
export function isStub(schema: Schema, other: Schema, { definition, member, argument }: SchemaElement): boolean {
  if (!areSubgraphs(schema, other)) return false;
  if (argument) return isContextArgument(argument);
  if (!member) return isStubType(schema, other, definition);
  return definition.kind === 'object' && isBorrowed(schema, other, definition, member);
}

/** Whether a `@key` or `@requires` of the type names the field, so that the subgraph cannot do without it. */
export function isNeeded(type: Definition | undefined, field: string): boolean {
  if (!type) return false;
  const requirements = type.members.flatMap(({ directives }) => directives.filter(({ name }) => name === '@requires'));
  return isKeyField(type, field) || namesInFieldSets(requirements).includes(field);
}

/** The schema without the arguments that the router fills, which composition leaves out of the API. */
export function withoutContextArguments(schema: Schema): Schema {
  const hasSome = hasAppliedDirective(isFromContext);
  if (![...schema.definitions.values()].some(hasSome)) return schema;
  const strip = (field: Member): Member => ({
    ...field,
    args: field.args.filter((argument) => !isContextArgument(argument)),
  });
  return mapDefinitions(schema, (type) => (hasSome(type) ? { ...type, members: type.members.map(strip) } : type));
}

/** `after` with the stubs that it has dropped and their types, since another subgraph still serves them to clients. */
export function withDroppedStubs(before: Schema, after: Schema): Schema {
  const restored = new Map<string, Definition>();
  for (const definition of before.definitions.values()) {
    const current = after.definitions.get(definition.name);
    if (!current && isStub(before, after, { definition })) restored.set(definition.name, definition);
    if (current?.kind !== 'object' || current === definition) continue;
    const dropped = definition.members.filter(
      (member) =>
        !findNamed(current.members, member.name) &&
        isStub(before, after, { definition, member }) &&
        !isNeeded(current, member.name),
    );
    if (dropped.length > 0) restored.set(definition.name, withMembers(current, dropped));
  }
  if (restored.size === 0) return after;
  // The loop also meets the types that it adds.
  for (const definition of restored.values()) {
    for (const name of referencedTypes(definition)) {
      const lost = after.definitions.has(name) ? undefined : before.definitions.get(name);
      if (lost) restored.set(name, lost);
    }
  }
  return { ...after, definitions: new Map([...after.definitions, ...restored]) };
}
