import { existsSync, lstatSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Schema } from '../../schema/model/schema';
import { sourceTextsOf } from '../../schema/model/summary';
import { DISK } from '../../sources/files/file-tree';
import { readText } from '../../sources/files/found-file';
import { CODE_FILE } from '../../sources/files/kinds';
import { ancestors, displayPath, realPath } from '../../sources/files/paths';
import { findRepositoryRoot, type Repository } from '../../sources/git/repository';
import type { GitTree } from '../../sources/git/tree';
import { isExclusion, isOnDisk, type PointerOptions } from '../../sources/load/pointers';
import { memoized, unique } from '../../support/collections';
import type { Revisions } from './revisions';

export const sourceNames = (schema: Schema): Set<string> =>
  new Set(sourceTextsOf(schema).flatMap(({ file }) => file ?? []));

/** Whether a commit has the file by this very path, or would have it after `git add`. */
async function isTracked(repository: Repository, head: GitTree | undefined, path: string): Promise<boolean> {
  if (findRepositoryRoot(path) !== repository.root) return false;
  if ((await head?.kindOf(path)) === 'file') return true;
  // Both a link and what it leads to must be committed. A workspace's link in `node_modules` never is.
  const link = [...ancestors(path)].findLast((each) => lstatSync(each, { throwIfNoEntry: false })?.isSymbolicLink());
  for (const each of unique([link ?? path, realPath(path)]))
    if (!each.startsWith(repository.root) || (await repository.ignores(each))) return false;
  return true;
}

/**
 * Whether a commit can stand for the schema: each source is a file that git tracks and that is read, not run. Inline
 * text is none, since the config may have built it from code.
 */
export const gitHoldsSchema = memoized(async (revisions: Revisions): Promise<boolean> => {
  const { repository, access, project } = revisions;
  const { base, pointers, current } = project;
  const sources = pointers.schema.filter((pointer) => !isExclusion(pointer));
  if (sources.length === 0 || !sources.every(isOnDisk)) return false;
  const imported = [...sourceNames(current.schema)].map((name) => resolve(base, name)).filter(existsSync);
  const head = (await revisions.head())?.commit;
  const options = Object.assign({}, ...sources.map((pointer) => pointer.options)) as PointerOptions;
  for (const path of unique([...current.files, ...imported])) {
    if (repository && !(await isTracked(repository, head, path))) return false;
    if (!CODE_FILE.test(path) || options.noRequire) continue;
    const file = { tree: DISK, path, name: displayPath(base, path), isNamed: false };
    const { pluck } = await import('../../sources/load/code-files');
    if (options.noPluck || (await pluck({ ...file, text: await readText(access.warn, file) }, options)).length === 0)
      return false;
  }
  return true;
});
