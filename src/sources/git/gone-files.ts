import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Repository } from './repository';
import type { GitTree } from './tree';

// Lists where a moved file may have been. Only names are read, so a partial clone downloads no file for it.

/** The commit's files whose path from the repository's root passes the test, as absolute paths. */
export async function filesNamed({ repository, id }: GitTree, isWanted: (path: string) => boolean): Promise<string[]> {
  const entries = await repository.lines(['ls-tree', '-r', '-z', id], '\0');
  // The mode of a plain file starts with 100.
  return entries
    .flatMap((entry) => (entry.startsWith('100') ? entry.slice(entry.indexOf('\t') + 1) : []))
    .filter(isWanted)
    .map((path) => join(repository.root, path));
}

/** The files that a sparse checkout leaves out: all of them, or those at or below these paths. */
export async function sparseFiles(repository: Repository, paths: readonly string[] = []): Promise<string[]> {
  const index = await repository.lines(
    ['ls-files', '-t', '-z', '--', ...paths.map((path) => repository.pathspec(path))],
    '\0',
  );
  return index.flatMap((line) => (line.startsWith('S ') ? join(repository.root, line.slice(2)) : []));
}

/** Those of the commit's files that the `later` commit lacks, or else the work tree. What a sparse checkout leaves out is not gone. */
export async function goneFiles(
  commit: GitTree,
  isWanted: (path: string) => boolean,
  later?: GitTree,
): Promise<string[]> {
  const { repository } = commit;
  const files = await filesNamed(commit, isWanted);
  if (later) {
    const kept = new Set(await filesNamed(later, isWanted));
    return files.filter((path) => !kept.has(path));
  }
  const absent = files.filter((path) => !existsSync(path));
  if (absent.length === 0) return [];
  const leftOut = new Set(await sparseFiles(repository));
  return absent.filter((path) => !leftOut.has(path));
}
