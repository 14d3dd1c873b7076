import { join } from 'node:path';
import type { ParsedSource, Schema } from '../../schema/model/schema';
import { assembleSchema } from '../../schema/parse/assemble';
import { readText } from '../../sources/files/found-file';
import { displayPath } from '../../sources/files/paths';
import type { Repository } from '../../sources/git/repository';
import { GitTree } from '../../sources/git/tree';
import { hasImports } from '../../sources/load/imports';
import type { ReadContext } from '../../sources/load/read-context';
import { sourcesFromFile } from '../../sources/load/schema-file';
import { InputError } from '../../support/errors';
import { filesAt, pointersTo } from './place';
import type { Revision } from './revisions';

export interface RevisionSchema {
  readonly schema: Schema;
  /** Pointers that load this revision's schema again. */
  readonly pointers: readonly string[];
}

/** Returns a reader for one revision after another. It parses only the files that differ from the previous revision. */
export function revisionReader(
  reading: ReadContext,
  repository: Repository,
): (revision: Revision) => Promise<RevisionSchema> {
  const { base, warn } = reading;
  let previousFiles = new Map<string, ParsedSource[]>();
  return async ({ commit, place }) => {
    const tree = new GitTree(repository, commit);
    const current = new Map<string, ParsedSource[]>();
    for (const inside of await filesAt(tree, place)) {
      const path = join(repository.root, inside);
      const key = `${path} ${(await tree.entry(path))?.id}`;
      const file = { tree, path, name: displayPath(base, path), isNamed: false };
      const text = previousFiles.has(key) ? '' : await readText(warn, file);
      // What a file imports can change while the file does not.
      current.set(
        hasImports(text) ? path : key,
        previousFiles.get(key) ?? (await sourcesFromFile(reading, file, text)),
      );
    }
    previousFiles = current;
    const name = place.patterns.map((pattern) => displayPath(base, join(repository.root, pattern))).join(', ');
    if (current.size === 0)
      throw new InputError(`${name} does not exist.`, 'Restore it, or give the path that it has now.');
    return { schema: assembleSchema([...current.values()].flat(), name), pointers: await pointersTo(tree, place) };
  };
}
