import { SDL_FILE } from '../../sources/files/kinds';
import { GitTree } from '../../sources/git/tree';
import { definedNames, intersection } from './defined-names';
import type { CommitEdits } from './log';
import type { CommitFiles } from './moves';

/**
 * Finds files that held most of the schema before its paths first appear, as when it was copied, or deleted and added
 * in two commits. That is no proof of a move, so they are only named in a warning. `past` has the edits of the earlier
 * commits, newest first.
 */
export async function likelyPreviousPaths(
  { tree, files }: CommitFiles,
  past: readonly CommitEdits[],
): Promise<string[]> {
  const lastSeen = new Map<string, string>();
  for (const [commit, edits] of past) {
    for (const { path, kind } of edits)
      if (kind !== 'deleted' && SDL_FILE.test(path) && !lastSeen.has(path)) lastSeen.set(path, commit);
  }
  if (lastSeen.size === 0) return [];
  const ours = await definedNames(tree, files);
  const [paths, found] = [[] as string[], new Set<string>()];
  for (const [path, commit] of lastSeen) {
    const names = await definedNames(new GitTree(tree.repository, commit), [path]);
    const shared = intersection(names, ours);
    if (shared.length * 2 <= Math.min(names.size, ours.size) || shared.every((name) => found.has(name))) continue;
    paths.push(path);
    for (const name of shared) found.add(name);
  }
  return found.size * 2 > ours.size ? paths : [];
}
