import { resolve } from 'node:path';
import { displayPath } from '../files/paths';
import type { GitTree } from '../git/tree';
import { type FileSearch, isAtRef } from '../load/find-files';
import { isOnDisk, type ParsedPointer } from '../load/pointers';
import type { SchemaLoader } from '../load/schema-loader';
import type { Committed } from './baseline';

/** These pointers as a commit has them. What it does not have yet is left out. */
export async function pointersAt(
  search: FileSearch,
  pointers: readonly ParsedPointer[],
  commit: GitTree,
): Promise<ParsedPointer[]> {
  const moved = pointers.map(async (pointer): Promise<ParsedPointer[]> => {
    if (!isOnDisk(pointer)) return [pointer];
    const path = displayPath(search.base, resolve(search.base, pointer.text));
    const atCommit = { ...pointer, text: `git:${commit.id}:${path.startsWith('../') ? '' : './'}${path}` };
    return (await isAtRef(search, atCommit, pointers)) ? [atCommit] : [];
  });
  return (await Promise.all(moved)).flat();
}

/** The project's own `schema` pointers at a commit. Nothing if it has none of their files. */
export async function loadOwnSchema(
  loader: SchemaLoader,
  pointers: readonly ParsedPointer[],
  commit: GitTree,
): Promise<Committed | undefined> {
  const atCommit = await pointersAt(loader.search, pointers, commit);
  if (!atCommit.some(({ text }) => text.startsWith(`git:${commit.id}:`))) return undefined;
  return { name: `the schema${commit.where}`, schema: (await loader.load(atCommit)).schema, commit };
}
