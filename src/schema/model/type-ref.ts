// A type reference is its GraphQL spelling, such as `[ID!]!`.

export function namedType(type: string): string {
  let start = 0;
  let end = type.length;
  while (type[start] === '[') start++;
  while (type[end - 1] === '!' || type[end - 1] === ']') end--;
  return end - start === type.length ? type : type.slice(start, end);
}

export const isNonNull = (type: string): boolean => type.endsWith('!');
export const isList = (type: string): boolean => type.startsWith('[');
export const nullable = (type: string): string => (isNonNull(type) ? type.slice(0, -1) : type);
export const itemType = (listType: string): string => nullable(listType).slice(1, -1);

/** The type with null allowed at every level: `[ID]` for `[ID!]!`. */
export const withoutNonNulls = (type: string): string => type.replaceAll('!', '');

/** The list and non-null wrappers alone: `[!]!` for `[ID!]!`. */
export function wrappers(type: string): string {
  return type.replace(/\w+/, '');
}

/** Whether every value of `narrow` is a value of `wide`: they differ at most by a `!` that `narrow` adds. */
export function isNarrowerOrEqual(narrow: string, wide: string): boolean {
  let position = 0;
  for (const character of narrow) {
    if (character === wide[position]) position++;
    else if (character !== '!') return false;
  }
  return position === wide.length;
}
