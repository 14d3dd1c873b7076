import { join } from 'node:path';
import { mentionedTypes } from '../../schema/model/relations';
import { DEFAULT_ROOT_NAMES } from '../../schema/model/schema';
import { DefinitionStore } from '../../schema/parse/definition-store';
import { type FoundFile, readText } from '../../sources/files/found-file';
import type { GitTree } from '../../sources/git/tree';
import { hasImports } from '../../sources/load/imports';
import type { ReadContext } from '../../sources/load/read-context';
import { sourcesFromFile } from '../../sources/load/schema-file';
import { isInvalidInput } from '../../support/errors';

/** The names of types, and of their members as `Type.member`. */
export type DefinedNames = ReadonlySet<string>;

export const intersection = (names: DefinedNames, others: DefinedNames): string[] =>
  [...names].filter((name) => others.has(name));
export const difference = (names: DefinedNames, others: DefinedNames): DefinedNames =>
  new Set([...names].filter((name) => !others.has(name)));

/**
 * A `catch` handler that turns an InputError into `fallback`. An unreadable file is reported later, when its revision
 * is read.
 */
export function onInputError<T>(fallback: T): (error: unknown) => T {
  return (error) => {
    if (isInvalidInput(error)) return fallback;
    throw error;
  };
}

/**
 * Reads which types and members files define. Moves are detected from these, since git sees neither a join nor a split
 * of files.
 */
export class DefinedNamesReader {
  private readonly reading: ReadContext;
  /**
   * The names in the version of each file that was read last. History is walked in one direction, so one version is
   * enough.
   */
  private readonly latest = new Map<string, { readonly id: string; readonly names: DefinedNames }>();
  private readonly importing = new Map<string, boolean>();

  constructor(private readonly root: string) {
    this.reading = { base: root, warn: () => undefined, definitions: new DefinitionStore(true) };
  }

  /** The names that the files define, including those in the files that they import. */
  async names(tree: GitTree, paths: readonly string[]): Promise<DefinedNames> {
    const each = await Promise.all(paths.map((path) => this.namesIn(this.file(tree, path)).catch(onInputError([]))));
    return new Set(each.flatMap((names) => [...names]));
  }

  /** The types that the files define, and those that they use, extend or need as a query root but do not define. */
  async types(tree: GitTree, paths: readonly string[]): Promise<{ defined: DefinedNames; lacking: DefinedNames }> {
    const sources = await Promise.all(
      paths.map((path) => {
        const file = this.file(tree, path);
        return readText(this.reading.warn, file)
          .then((text) => sourcesFromFile(this.reading, file, text))
          .catch(onInputError([]));
      }),
    );
    const parts = sources.flat().flatMap((source) => source.parts);
    const definitions = parts.map(({ definition }) => definition);
    const defined = new Set(parts.flatMap(({ definition, isExtension }) => (isExtension ? [] : definition.name)));
    const needed = new Set([...mentionedTypes(definitions), ...definitions.map(({ name }) => name)]);
    if (!parts.some(({ definition, isExtension }) => definition.kind === 'schema' && !isExtension))
      needed.add(DEFAULT_ROOT_NAMES.query);
    return { defined, lacking: difference(needed, defined) };
  }

  /** Whether any of the files imports another, so that an edit elsewhere can change what it defines. */
  async haveImports(tree: GitTree, paths: readonly string[]): Promise<boolean> {
    for (const file of paths.map((path) => this.file(tree, path))) {
      const id = (await tree.entry(file.path))?.id ?? '';
      if (!this.importing.has(id))
        this.importing.set(id, await readText(this.reading.warn, file).then(hasImports, onInputError(false)));
      if (this.importing.get(id)) return true;
    }
    return false;
  }

  private file(tree: GitTree, name: string): FoundFile & { readonly tree: GitTree } {
    return { tree, path: join(this.root, name), name, isNamed: false };
  }

  private async namesIn(file: FoundFile & { readonly tree: GitTree }): Promise<Iterable<string>> {
    const id = (await file.tree.entry(file.path))?.id;
    if (id === undefined) return [];
    const known = this.latest.get(file.path);
    if (known?.id === id) return known.names;
    const text = await readText(this.reading.warn, file);
    const names = new Set(
      (await sourcesFromFile(this.reading, file, text))
        // A snapshot repeats the schema, and is never a part of it.
        .flatMap(({ parts, isSnapshot }) => (isSnapshot ? [] : parts))
        .flatMap(({ definition: { name, members } }) => [name, ...members.map((member) => `${name}.${member.name}`)]),
    );
    if (!hasImports(text)) this.latest.set(file.path, { id, names });
    return names;
  }
}
