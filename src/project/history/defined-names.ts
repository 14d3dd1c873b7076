import { mentionedTypes } from '../../schema/model/relations';
import { DEFAULT_ROOT_NAMES, type ParsedSource } from '../../schema/model/schema';
import type { Repository } from '../../sources/git/repository';
import type { GitTree } from '../../sources/git/tree';
import { memoized } from '../../support/collections';
import { ignoreInputError } from '../../support/errors';
import { SchemaFileReader } from './schema-files';

// Reads which types and members files define. Moves are detected from these, since git sees neither a join nor a split
// of files.

/** The names of types, and of their members as `Type.member`. */
export type DefinedNames = ReadonlySet<string>;

export const intersection = (names: DefinedNames, others: DefinedNames): string[] =>
  [...names].filter((name) => others.has(name));
export const difference = (names: DefinedNames, others: DefinedNames): DefinedNames =>
  new Set([...names].filter((name) => !others.has(name)));

/** It gives no warning, since a faulty file is reported later, when its revision is read. */
export const silentReader = memoized(({ root }: Repository) => new SchemaFileReader(root, () => undefined));

/** A file that does not parse defines nothing. */
async function sourcesIn(tree: GitTree, paths: readonly string[]): Promise<ParsedSource[]> {
  const reader = silentReader(tree.repository);
  const each = await Promise.all(paths.map((path) => ignoreInputError(reader.parse(tree, path))));
  return each.flatMap((sources) => sources ?? []);
}

const namesIn = memoized(({ parts }: ParsedSource): string[] =>
  parts.flatMap(({ definition: { name, members } }) => [name, ...members.map((member) => `${name}.${member.name}`)]),
);

/** The names that the files define, including those in the files that they import. */
export async function definedNames(tree: GitTree, paths: readonly string[]): Promise<DefinedNames> {
  // A snapshot repeats the schema, and is never a part of it.
  return new Set((await sourcesIn(tree, paths)).filter(({ isSnapshot }) => !isSnapshot).flatMap(namesIn));
}

/** The types that the files define, and those that they use, extend or need as a query root but do not define. */
export async function definedTypes(
  tree: GitTree,
  paths: readonly string[],
): Promise<{ defined: DefinedNames; lacking: DefinedNames }> {
  const parts = (await sourcesIn(tree, paths)).flatMap((source) => source.parts);
  const definitions = parts.map(({ definition }) => definition);
  const defined = new Set(parts.flatMap(({ definition, isExtension }) => (isExtension ? [] : definition.name)));
  const needed = new Set([...mentionedTypes(definitions), ...definitions.map(({ name }) => name)]);
  if (!parts.some(({ definition, isExtension }) => definition.kind === 'schema' && !isExtension))
    needed.add(DEFAULT_ROOT_NAMES.query);
  return { defined, lacking: difference(needed, defined) };
}
