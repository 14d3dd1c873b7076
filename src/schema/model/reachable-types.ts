import { memoized, reachableFrom } from '../../support/collections';
import { abstractTypesOf, possibleTypes, referencedTypes, referencesOf } from './relations';
import { type Definition, hasFields, isComposite, kindOf, type Schema } from './schema';

/** The directive locations in operations, most common first: an example operation uses the first one that fits. */
export const EXECUTABLE_LOCATIONS: readonly string[] = [
  'FIELD',
  'QUERY',
  'INLINE_FRAGMENT',
  'MUTATION',
  'FRAGMENT_SPREAD',
  'FRAGMENT_DEFINITION',
  'SUBSCRIPTION',
  'VARIABLE_DEFINITION',
];

export function isExecutableDirective({ kind, relatedNames }: Definition): boolean {
  return kind === 'directive' && relatedNames.some((location) => EXECUTABLE_LOCATIONS.includes(location));
}

/** The names of the types that operations can reach, by how they reach them. */
export interface ReachableTypes {
  /** Types on which an operation can have a selection set, directly or through a fragment. */
  readonly selectable: ReadonlySet<string>;
  /** Types that a field of a selectable type returns. */
  readonly returned: ReadonlySet<string>;
  /** Input types that a request can pass a value of, at any depth of an argument. */
  readonly accepted: ReadonlySet<string>;
}

export const reachableTypesOf = memoized((schema: Schema): ReachableTypes => {
  const selectable = new Set(schema.root.members.map(({ type }) => type));
  const returned = new Set<string>();
  const passed = new Set<string>();
  const select = (type: string): unknown => selectable.add(type);
  const addReturned = (type: string): void => {
    if (!returned.has(type) && isComposite(kindOf(schema, type))) selectable.add(type);
    returned.add(type);
  };
  for (const type of selectable) {
    const definition = schema.definitions.get(type);
    (definition?.kind === 'object' ? abstractTypesOf(schema, type) : possibleTypes(schema, type)).forEach(select);
    if (!definition || !hasFields(definition.kind)) continue;
    const { ofMembers, ofArguments } = referencesOf(definition);
    ofMembers.forEach(addReturned);
    ofArguments.forEach((name) => passed.add(name));
  }
  for (const definition of schema.definitions.values()) {
    if (isExecutableDirective(definition)) for (const type of referencedTypes(definition)) passed.add(type);
  }
  return { selectable, returned, accepted: nestedInputTypes(schema, passed) };
});

/** The input types that a value of one of these types can hold, at any depth. */
export function nestedInputTypes(schema: Schema, types: Iterable<string>): Set<string> {
  return reachableFrom(types, (name) => {
    const definition = schema.definitions.get(name);
    return definition?.kind === 'input' ? referencedTypes(definition) : [];
  });
}
