import { join } from 'node:path';
import { DefinitionStore } from '../../schema/parse/definition-store';
import { type FoundFile, readText } from '../../sources/files/found-file';
import type { GitTree } from '../../sources/git/tree';
import { hasImports } from '../../sources/load/imports';
import type { Reading } from '../../sources/load/reading';
import { partsFromFile } from '../../sources/load/schema-file';
import { InputError } from '../../support/errors';

/** The names of types, and of their members as `Type.member`. */
export type Names = ReadonlySet<string>;

export const among = (names: Names, others: Names): string[] => [...names].filter((name) => others.has(name));
export const without = (names: Names, others: Names): Names => new Set([...names].filter((name) => !others.has(name)));

/** What cannot be read tells nothing here. It is reported when its revision is read. */
export function orElse<T>(fallback: T): (error: unknown) => T {
  return (error) => {
    if (error instanceof InputError) return fallback;
    throw error;
  };
}

/** What files define. A move is known by this, since git sees neither a join nor a split. */
export class Contents {
  private readonly reading: Reading;
  /** One version of each file is enough for a walk in one direction. */
  private readonly latest = new Map<string, { readonly id: string; readonly names: Names }>();
  private readonly importing = new Map<string, boolean>();

  constructor(private readonly root: string) {
    this.reading = { base: root, warn: () => undefined, definitions: new DefinitionStore(true) };
  }

  /** With what the files import. */
  async names(tree: GitTree, paths: readonly string[]): Promise<Names> {
    const each = await Promise.all(paths.map((path) => this.namesIn(this.file(tree, path)).catch(orElse([]))));
    return new Set(each.flatMap((names) => [...names]));
  }

  /** Whether an edit to some other file can change what these hold. */
  async reachOut(tree: GitTree, paths: readonly string[]): Promise<boolean> {
    for (const file of paths.map((path) => this.file(tree, path))) {
      const id = (await tree.entry(file.path))?.id ?? '';
      if (!this.importing.has(id))
        this.importing.set(id, await readText(this.reading.warn, file).then(hasImports, orElse(false)));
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
      (await partsFromFile(this.reading, file, text))
        // A snapshot repeats the schema, and is never a part of it.
        .flatMap(({ parts, isSnapshot }) => (isSnapshot ? [] : parts))
        .flatMap(({ definition: { name, members } }) => [name, ...members.map((member) => `${name}.${member.name}`)]),
    );
    if (!hasImports(text)) this.latest.set(file.path, { id, names });
    return names;
  }
}
