import { basename, extname } from 'node:path';
import { goneFiles } from '../../sources/git/gone-files';
import type { GitTree } from '../../sources/git/tree';
import { readCommitted } from '../store/stored-files';

export const USUAL_CHANGELOG_NAME = /(^|\/)[^/.]*(change|history|release|news)[^/.]*(\.(mdx?|markdown|txt))?$/i;

/** The files whose text at that commit passes the test. */
export async function filesHolding(
  commit: GitTree,
  paths: readonly string[],
  isOurs: (text: string) => boolean,
): Promise<string[]> {
  const found: string[] = [];
  for (const path of paths) if (isOurs((await readCommitted(commit, path)) ?? '')) found.push(path);
  return found;
}

/**
 * Where `commit` has the changelog that is at `path` in the `later` commit, or else in the work tree. Only files that
 * have gone since are read, and those with the likeliest names first.
 */
export async function formerChangelog(
  commit: GitTree,
  path: string,
  isOurs: (text: string) => boolean,
  later?: GitTree,
): Promise<string | undefined> {
  const guesses = [
    (file: string) => basename(file) === basename(path),
    (file: string) => USUAL_CHANGELOG_NAME.test(file),
    (file: string) => /\.(mdx?|markdown)$/i.test(file) || extname(file) === extname(path),
  ];
  for (const isLikely of guesses) {
    const [file, other] = await filesHolding(commit, await goneFiles(commit, isLikely, later), isOurs);
    if (file) return other ? undefined : file;
  }
  return undefined;
}
