import { closure, memoized } from '../../support/collections';
import { abstractTypesOf, possibleTypes, referencedTypes, referencesOf } from './relations';
import { type Definition, hasFields, isComposite, kindOf, type Schema } from './schema';

/** Most ordinary first: a witness uses the first one that fits. */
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

export function isExecutableDirective({ kind, links }: Definition): boolean {
  return kind === 'directive' && links.some((location) => EXECUTABLE_LOCATIONS.includes(location));
}

/** What operations can do with each type. */
export interface Reach {
  /** An operation can select fields in it. */
  readonly selectable: ReadonlySet<string>;
  /** A selectable field has it as its type. */
  readonly returned: ReadonlySet<string>;
  /** A request can hold a value of it. */
  readonly accepted: ReadonlySet<string>;
}

export const reachOf = memoized((schema: Schema): Reach => {
  const selectable = new Set(schema.root.members.map(({ type }) => type));
  const returned = new Set<string>();
  const passed = new Set<string>();
  const select = (type: string): unknown => selectable.add(type);
  const receive = (type: string): void => {
    if (!returned.has(type) && isComposite(kindOf(schema, type))) selectable.add(type);
    returned.add(type);
  };
  for (const type of selectable) {
    const definition = schema.definitions.get(type);
    (definition?.kind === 'object' ? abstractTypesOf(schema, type) : possibleTypes(schema, type)).forEach(select);
    if (!definition || !hasFields(definition.kind)) continue;
    const { ofMembers, ofArguments } = referencesOf(definition);
    ofMembers.forEach(receive);
    ofArguments.forEach((name) => passed.add(name));
  }
  for (const definition of schema.definitions.values()) {
    if (isExecutableDirective(definition)) for (const type of referencedTypes(definition)) passed.add(type);
  }
  return { selectable, returned, accepted: carriedTypes(schema, passed) };
});

/** The input types that a value of one of these types can hold, at any depth. */
export function carriedTypes(schema: Schema, types: Iterable<string>): Set<string> {
  return closure(types, (name) => {
    const definition = schema.definitions.get(name);
    return definition?.kind === 'input' ? referencedTypes(definition) : [];
  });
}
