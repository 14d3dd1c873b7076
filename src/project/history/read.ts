import type { ParsedSource, Schema } from '../../schema/model/schema';
import { assembleSchema } from '../../schema/parse/assemble';
import type { Repository } from '../../sources/git/repository';
import { GitTree } from '../../sources/git/tree';
import { InputError } from '../../support/errors';
import type { Warn } from '../../support/logging';
import { filesAt, pointersTo, showPaths } from './place';
import type { Revision } from './revisions';
import { SchemaFileReader } from './schema-files';

/** Gives a revision's schema, and the pointers that load it again. */
export type ReadRevision = (revision: Revision) => Promise<{ schema: Schema; pointers: readonly string[] }>;

/** Returns a reader for one revision after another. It parses only the files that differ from the previous revision. */
export function revisionReader(repository: Repository, base: string, warn: Warn): ReadRevision {
  const reader = new SchemaFileReader(base, warn);
  return async ({ commit, place }) => {
    const tree = new GitTree(repository, commit);
    const name = showPaths(repository, base, place.patterns);
    const files = await filesAt(tree, place);
    if (files.length === 0)
      throw new InputError(`${name} does not exist.`, 'Restore it, or give the path that it has now.');
    const sources: ParsedSource[] = [];
    for (const path of files) sources.push(...(await reader.parse(tree, path)));
    return { schema: assembleSchema(sources, name), pointers: await pointersTo(tree, place) };
  };
}
