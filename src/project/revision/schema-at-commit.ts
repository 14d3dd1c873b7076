import { resolve } from 'node:path';
import type { Schema } from '../../schema/model/schema';
import { wholeFilesOf } from '../../schema/model/summary';
import { readText } from '../../sources/files/found-file';
import { displayPath, realPath } from '../../sources/files/paths';
import type { GitTree } from '../../sources/git/tree';
import { type FileAccess, findFiles, isAtRef } from '../../sources/load/find-files';
import { isExclusion, isOnDisk, type ParsedPointer } from '../../sources/load/pointers';
import type { SchemaLoader } from '../../sources/load/schema-loader';
import { unique } from '../../support/collections';

// Reads the project's own pointers at an earlier commit.

/**
 * Rewrites file pointers to `git:<commit>:<path>`, and drops those that match nothing at that commit. A link that the
 * commit lacks, as in `node_modules`, is followed as it is today.
 */
export async function pointersAt(
  access: FileAccess,
  pointers: readonly ParsedPointer[],
  commit: GitTree,
): Promise<ParsedPointer[]> {
  const moved = pointers.map(async (pointer): Promise<ParsedPointer[]> => {
    if (!isOnDisk(pointer)) return [pointer];
    const written = resolve(access.base, pointer.text);
    for (const path of unique([written, realPath(written)]).map((each) => displayPath(access.base, each))) {
      const atCommit = { ...pointer, text: `git:${commit.id}:${path.startsWith('../') ? '' : './'}${path}` };
      if (await isAtRef(access, atCommit, pointers)) return [atCommit];
    }
    return [];
  });
  return (await Promise.all(moved)).flat();
}

/** Whether these pointers give the very files that the schema was made of, so that they need no second reading. */
async function givesSameFiles(
  access: FileAccess,
  pointers: readonly ParsedPointer[],
  schema: Schema,
): Promise<boolean> {
  const sources = wholeFilesOf(schema);
  const given = pointers.filter((pointer) => !isExclusion(pointer));
  if (!sources || !given.every(({ text, options }) => text.startsWith('git:') && options.loader === undefined))
    return false;
  const files = (await Promise.all(given.map((pointer) => findFiles(access, pointer, pointers)))).flat();
  const bodies = new Map(sources.map(({ file, body }) => [file, body]));
  if (files.length !== sources.length) return false;
  for (const file of files) {
    if (bodies.get(file.name) !== (await readText(access.warn, file))) return false;
    bodies.delete(file.name);
  }
  return true;
}

/** The schema that these pointers give at a commit. Undefined if it has none of their files. */
export async function loadSchemaAtCommit(
  loader: SchemaLoader,
  pointers: readonly ParsedPointer[],
  commit: GitTree,
  current: Schema,
): Promise<Schema | undefined> {
  const atCommit = await pointersAt(loader.access, pointers, commit);
  if (!atCommit.some(({ text }) => text.startsWith(`git:${commit.id}:`))) return undefined;
  return (await givesSameFiles(loader.access, atCommit, current)) ? current : (await loader.load(atCommit)).schema;
}
