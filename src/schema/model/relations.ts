import { append, memoized } from '../../support/collections';
import { type Definition, hasFields, type Member, NONE, type Schema } from './schema';
import { namedType } from './type-ref';

export interface OwnedField {
  readonly owner: string;
  readonly field: Member;
}

/** The names of the types that a definition mentions. */
interface References {
  readonly ofMembers: readonly string[];
  readonly ofArguments: readonly string[];
  readonly all: readonly string[];
}

export const referencesOf = memoized(({ kind, relatedNames, members }: Definition): References => {
  const memberTypes = new Set<string>();
  const argumentTypes = new Set<string>();
  (kind === 'enum' ? NONE : members).forEach(({ type, args }: Member) => {
    memberTypes.add(namedType(type));
    if (args.length > 0) args.forEach((argument) => argumentTypes.add(namedType(argument.type)));
  });
  const ofMembers = [...memberTypes];
  const ofArguments = [...argumentTypes];
  return { ofMembers, ofArguments, all: ofMembers.concat(ofArguments, kind === 'directive' ? NONE : relatedNames) };
});

export function referencedTypes(definition: Definition): readonly string[] {
  return referencesOf(definition).all;
}

/**
 * The names of all types that these definitions mention. Every run calls this, so unlike `referencesOf` it allocates
 * nothing per definition.
 */
export function mentionedTypes(definitions: readonly Definition[]): Set<string> {
  const typeRefs = new Set<string>();
  const addType = ({ type, args }: Member): void => {
    typeRefs.add(type);
    if (args.length > 0) args.forEach(addType);
  };
  definitions.forEach(({ kind, relatedNames, members }) => {
    if (kind !== 'enum') members.forEach(addType);
    if (kind !== 'directive' && relatedNames.length > 0) relatedNames.forEach((link) => typeRefs.add(link));
  });
  return new Set([...typeRefs].map(namedType));
}

interface Hierarchy {
  /** The object types behind each interface and union. */
  readonly objects: Map<string, string[]>;
  /** The interfaces and unions of each object type. */
  readonly abstracts: Map<string, string[]>;
}

const hierarchyOf = memoized((definitions: Schema['definitions']): Hierarchy => {
  const hierarchy: Hierarchy = { objects: new Map(), abstracts: new Map() };
  for (const { kind, name, relatedNames } of definitions.values()) {
    if (kind !== 'object' && kind !== 'union') continue;
    for (const link of relatedNames) {
      const [object, abstract] = kind === 'object' ? [name, link] : [link, name];
      const isValid = definitions.get(link)?.kind === (kind === 'object' ? 'interface' : 'object');
      if (!isValid) continue;
      append(hierarchy.objects, abstract, object);
      append(hierarchy.abstracts, object, abstract);
    }
  }
  return hierarchy;
});

/** The object types that a value of this type can be at run time. */
export function possibleTypes(schema: Schema, type: string): readonly string[] {
  return schema.definitions.get(type)?.kind === 'object'
    ? [type]
    : (hierarchyOf(schema.definitions).objects.get(type) ?? NONE);
}

export function abstractTypesOf(schema: Schema, object: string): readonly string[] {
  return hierarchyOf(schema.definitions).abstracts.get(object) ?? NONE;
}

const asSet = memoized((names: readonly string[]) => new Set(names));

/** Whether a fragment on one type may stand in a selection on the other (spec 5.5.2.3). */
export function overlaps(schema: Schema, a: string, b: string): boolean {
  if (a === b) return schema.definitions.has(a);
  const [few, many] = possibleTypes(schema, a).length <= possibleTypes(schema, b).length ? [a, b] : [b, a];
  return possibleTypes(schema, few).some(
    (object) => object === many || asSet(abstractTypesOf(schema, object)).has(many),
  );
}

/**
 * Every other type that a fragment's type condition may name in a selection on `type`. If `follows` returns false for
 * one of its possible types, the interfaces and unions of that object type are not added.
 */
export function overlappingTypes(schema: Schema, type: string, follows?: (object: string) => boolean): string[] {
  const names = new Set<string>();
  for (const object of possibleTypes(schema, type)) {
    names.add(object);
    if (follows?.(object) !== false) for (const abstract of abstractTypesOf(schema, object)) names.add(abstract);
  }
  names.delete(type);
  return [...names];
}

/**
 * The types one step away from this one: those that it mentions and, for an interface, the objects that implement it.
 */
export function adjacentTypes(schema: Schema, name: string): readonly string[] {
  const definition = schema.definitions.get(name);
  if (!definition) return NONE;
  const mentioned = referencedTypes(definition);
  return definition.kind === 'interface' ? [...mentioned, ...possibleTypes(schema, name)] : mentioned;
}

export function fieldsOf(schema: Schema, type: string): Definition['members'] {
  const definition = schema.definitions.get(type);
  return definition && hasFields(definition.kind) ? definition.members : NONE;
}
