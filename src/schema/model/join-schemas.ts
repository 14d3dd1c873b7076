import type { Definition, Member, Schema } from './schema';

// A three-way merge of schemas, for two lines of releases that meet. Where both changed one detail, `ours` wins.

type Join<T> = (base: T | undefined, ours: T, theirs: T) => T;

const asText = (value: unknown): string => JSON.stringify(value ?? null);
const nameOf = ({ name }: { readonly name: string }): string => name;

/** Keeps what either side added, and drops what either side removed. */
function joinLists<T>(
  base: readonly T[] | undefined,
  ours: readonly T[],
  theirs: readonly T[],
  keyOf: (item: T) => string = asText,
  join: Join<T> = (_, item) => item,
): T[] {
  const byKey = (items: readonly T[] = []): Map<string, T> => new Map(items.map((item) => [keyOf(item), item]));
  const [inBase, inOurs, inTheirs] = [byKey(base), byKey(ours), byKey(theirs)];
  return [...ours, ...theirs.filter((item) => !inOurs.has(keyOf(item)))].flatMap((item) => {
    const key = keyOf(item);
    const other = inOurs.has(key) ? inTheirs.get(key) : undefined;
    if (other !== undefined) return [join(inBase.get(key), item, other)];
    return inBase.has(key) ? [] : [item];
  });
}

function joinDetails<T extends Definition | Member>(base: T | undefined, ours: T, theirs: T): T {
  const keys = Object.keys({ ...ours, ...theirs }) as (keyof T)[];
  const untouched = base ? keys.filter((key) => asText(base[key]) === asText(ours[key])) : [];
  return {
    ...ours,
    ...Object.fromEntries(untouched.map((key) => [key, theirs[key]])),
    directives: joinLists(base?.directives, ours.directives, theirs.directives),
  };
}

const joinMembers: Join<Member> = (base, ours, theirs) => ({
  ...joinDetails(base, ours, theirs),
  args: joinLists(base?.args, ours.args, theirs.args, nameOf, joinMembers),
});

const joinDefinitions: Join<Definition> = (base, ours, theirs) => {
  if (ours.kind !== theirs.kind) return base?.kind === ours.kind ? theirs : ours;
  return {
    ...joinDetails(base, ours, theirs),
    members: joinLists(base?.members, ours.members, theirs.members, nameOf, joinMembers),
    relatedNames: joinLists(base?.relatedNames, ours.relatedNames, theirs.relatedNames),
  };
};

/** `ours` with the changes from `base` to `theirs`. It is unsorted and unchecked, so print it and read that. */
export function joinSchemas(base: Schema, ours: Schema, theirs: Schema): Schema {
  const listed = ({ definitions }: Schema): Definition[] => [...definitions.values()];
  const definitions = joinLists(listed(base), listed(ours), listed(theirs), nameOf, joinDefinitions);
  return {
    ...ours,
    root: joinDefinitions(base.root, ours.root, theirs.root),
    definitions: new Map(definitions.map((definition) => [definition.name, definition])),
    entities:
      ours.entities && theirs.entities ? joinLists(base.entities, ours.entities, theirs.entities) : ours.entities,
  };
}
