import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Schema } from '../../schema/model/schema';
import { sourceTextsOf, wholeFilesOf } from '../../schema/model/summary';
import { DISK } from '../../sources/files/file-tree';
import { readText } from '../../sources/files/found-file';
import { CODE_FILE } from '../../sources/files/kinds';
import { displayPath, realPath } from '../../sources/files/paths';
import { findRepositoryRoot, type Repository } from '../../sources/git/repository';
import { GitTree } from '../../sources/git/tree';
import { type FileSearch, findFiles, isAtRef } from '../../sources/load/find-files';
import {
  isExclusion,
  isInline,
  isOnDisk,
  isRemote,
  type ParsedPointer,
  type PointerOptions,
} from '../../sources/load/pointers';
import type { SchemaLoader } from '../../sources/load/schema-loader';
import { unique } from '../../support/collections';
import { ignoreInputError } from '../../support/errors';
import type { CommittedSchema } from './baseline';
import type { BaselineConfig } from './config';

// Reads the project's own `schema` pointers at an earlier commit, so that git can provide the baseline.

/** Rewrites file pointers to `git:<commit>:<path>`, and drops those that match nothing at that commit. */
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

async function isTracked(repository: Repository, head: GitTree | undefined, path: string): Promise<boolean> {
  if (findRepositoryRoot(path) !== repository.root) return false;
  return (await head?.kindOf(path)) === 'file' || !(await repository.ignores(path));
}

/**
 * Whether the schema can be read from a commit: it comes from no endpoint, no executed module and no git-ignored file.
 */
export async function isSchemaInGit(
  { base, repositories, warn }: FileSearch,
  { pointers, current, output }: BaselineConfig,
): Promise<boolean> {
  const sources = pointers.schema.filter((pointer) => !isExclusion(pointer) && !isInline(pointer.text));
  if (sources.length === 0 || !sources.every(isOnDisk)) return false;
  const imported = [...sourceNames(current.schema)].map((name) => resolve(base, name)).filter(existsSync);
  const repository = repositories.containing(output);
  const id = await repository?.findCommit('HEAD');
  const head = repository && id ? new GitTree(repository, id) : undefined;
  const options = Object.assign({}, ...sources.map((pointer) => pointer.options)) as PointerOptions;
  for (const path of unique([...current.files, ...imported]).map((file) => realPath(file))) {
    if (repository && !(await isTracked(repository, head, path))) return false;
    if (!CODE_FILE.test(path) || options.noRequire) continue;
    const file = { tree: DISK, path, name: displayPath(base, path), isNamed: false };
    const { pluck } = await import('../../sources/load/code-files');
    if (options.noPluck || (await pluck(file, await readText(warn, file), options)).length === 0) return false;
  }
  return true;
}

export const sourceNames = (schema: Schema): Set<string> =>
  new Set(sourceTextsOf(schema).flatMap(({ file }) => file ?? []));

/** Whether these pointers give the very files that the schema was made of, so that they need no second reading. */
async function givesSameFiles(
  search: FileSearch,
  pointers: readonly ParsedPointer[],
  schema: Schema,
): Promise<boolean> {
  const sources = wholeFilesOf(schema);
  const given = pointers.filter((pointer) => !isExclusion(pointer));
  if (!sources || !given.every(({ text, options }) => text.startsWith('git:') && options.loader === undefined))
    return false;
  const files = (await Promise.all(given.map((pointer) => findFiles(search, pointer, pointers)))).flat();
  const bodies = new Map(sources.map(({ file, body }) => [file, body]));
  if (files.length !== sources.length) return false;
  for (const file of files) {
    if (bodies.get(file.name) !== (await readText(search.warn, file))) return false;
    bodies.delete(file.name);
  }
  return true;
}

/** The project's own `schema` pointers at a commit. Nothing if it has none of their files. */
export async function loadSchemaAtCommit(
  loader: SchemaLoader,
  pointers: readonly ParsedPointer[],
  commit: GitTree,
  current: Schema,
): Promise<CommittedSchema | undefined> {
  const atCommit = await pointersAt(loader.search, pointers, commit);
  if (!atCommit.some(({ text }) => text.startsWith(`git:${commit.id}:`))) return undefined;
  const isSame = await givesSameFiles(loader.search, atCommit, current);
  const schema = isSame ? current : (await loader.load(atCommit)).schema;
  return { name: `the schema${commit.where}`, schema, commit };
}

/** Like `loadSchemaAtCommit`, but undefined if the schema is remote, or is invalid at that commit. */
export async function tryLoadSchemaAtCommit(
  loader: SchemaLoader,
  pointers: readonly ParsedPointer[],
  commit: GitTree,
  current: Schema,
): Promise<CommittedSchema | undefined> {
  if (pointers.some(isRemote)) return undefined;
  const found = await ignoreInputError(loadSchemaAtCommit(loader, pointers, commit, current));
  if (!found) commit.assertFiltersRan();
  return found;
}
