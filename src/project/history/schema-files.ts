import { join } from 'node:path';
import type { ParsedSource } from '../../schema/model/schema';
import { DefinitionStore } from '../../schema/parse/definition-store';
import { type FoundFile, readText } from '../../sources/files/found-file';
import { displayPath } from '../../sources/files/paths';
import type { GitTree } from '../../sources/git/tree';
import { hasImports } from '../../sources/load/imports';
import { sourcesFromFile } from '../../sources/load/schema-file';
import { getOrCreate } from '../../support/collections';
import { ignoreInputError } from '../../support/errors';
import type { Warn } from '../../support/logging';

/** The id of a file's content. For a symbolic link, that is its target's. */
export const blobAt = async (tree: GitTree, path: string): Promise<string | undefined> =>
  (await tree.entry(join(tree.repository.root, path)))?.id;

/** Reads the schema's files at one commit after another. Paths are relative to the repository's root. */
export class SchemaFileReader {
  private readonly definitions = new DefinitionStore(true);
  /** The version of each file that was parsed last. History is walked in one direction, so one version is enough. */
  private readonly latest = new Map<string, { readonly blob: string; readonly sources: readonly ParsedSource[] }>();
  private readonly importsByBlob = new Map<string | undefined, Promise<boolean | undefined>>();

  /** Messages take their paths from `base`. */
  constructor(
    private readonly base: string,
    private readonly warn: Warn,
  ) {}

  /** What a file holds, with the files that it imports. */
  async parse(tree: GitTree, path: string): Promise<readonly ParsedSource[]> {
    const blob = await blobAt(tree, path);
    if (blob === undefined) return [];
    const known = this.latest.get(path);
    if (known?.blob === blob) return known.sources;
    const { base, warn, definitions } = this;
    const file = this.file(tree, path);
    const text = await readText(warn, file);
    const sources = await sourcesFromFile({ base, warn, definitions }, { ...file, text }, {});
    // What a file imports can change while the file does not.
    if (!hasImports(text)) this.latest.set(path, { blob, sources });
    return sources;
  }

  /** Whether any of the files imports another, so that an edit elsewhere can change what it defines. */
  async haveImports(tree: GitTree, paths: readonly string[]): Promise<boolean> {
    for (const path of paths) {
      const read = (): Promise<boolean | undefined> =>
        ignoreInputError(readText(this.warn, this.file(tree, path)).then(hasImports));
      if (await getOrCreate(this.importsByBlob, await blobAt(tree, path), read)) return true;
    }
    return false;
  }

  private file(tree: GitTree, inside: string): FoundFile {
    const path = join(tree.repository.root, inside);
    return { tree, path, name: displayPath(this.base, path), isNamed: false };
  }
}
