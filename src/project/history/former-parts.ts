import { posix } from 'node:path';
import type { Repository } from '../../sources/git/repository';
import { GitTree } from '../../sources/git/tree';
import { getOrCreate, memoized } from '../../support/collections';
import { definedNames, definedTypes, difference, intersection } from './defined-names';
import { type CommitEdits, type FileEdit, originOf } from './log';
import type { CommitFiles, CommitTransition } from './moves';
import { filesAt, type SchemaPlace, sharedTrailingSegments } from './place';

// Tells a part of the schema that moved from a file that joined it, such as a draft. Only the earlier edits of a part
// are changes of the schema.

/** By pattern. Each takes a walk through the whole history. */
const originsIn = memoized<Repository, Map<string, Promise<CommitEdits | undefined>>>(() => new Map());

/** Whether two files were in one folder, or moved out of one: that above the part of each path which the schema kept. */
function wereTogether(a: string, b: string, { files }: CommitFiles): boolean {
  const keptSegments = (path: string): number => Math.max(1, sharedTrailingSegments(path, files));
  const formerRoot = (path: string): string => path.split('/').slice(0, -keptSegments(path)).join('/');
  return posix.dirname(a) === posix.dirname(b) || formerRoot(a) === formerRoot(b);
}

/** Whether the commit of `tree` moved some definitions of `source` to `place`. */
async function wasSplit(source: string, tree: GitTree, place: SchemaPlace): Promise<boolean> {
  const parent = new GitTree(tree.repository, await tree.repository.commit(`${tree.id}^`, 'history'));
  const lost = difference(await definedNames(parent, [source]), await definedNames(tree, [source]));
  return intersection(lost, await definedNames(tree, await filesAt(tree, place))).length > 0;
}

/** Whether one of the schema's patterns shows that the schema was in the folder of `source`. */
async function movedWithPattern(source: string, { place, before, after }: CommitTransition): Promise<boolean> {
  const { repository } = after.tree;
  const folders = new Set(before.files.map((file) => posix.dirname(file)));
  const ours = new Set([...before.files, ...after.files]);
  for (const pattern of place.patterns) {
    const alone = { ...place, patterns: [pattern] };
    // A list of files changes when one is renamed, or joined with its neighbour.
    if (ours.has(pattern) && posix.dirname(pattern) === posix.dirname(source)) return true;
    const files = await filesAt(after.tree, alone);
    // A file that is put beside the schema's others joins them, even if it has a pattern of its own.
    const isNew = (await filesAt(before.tree, alone)).length === 0;
    if (isNew && files.every((file) => folders.has(posix.dirname(file)))) continue;
    // The commit that first filled the pattern may have begun a move that takes several.
    const origin = await getOrCreate(originsIn(repository), pattern, () => originOf(pattern, after.tree));
    if (!origin) continue;
    const [commit, edits] = origin;
    const hasLeft = ({ path, kind }: FileEdit): boolean =>
      kind === 'deleted' && posix.extname(path) === posix.extname(source) && wereTogether(path, source, after);
    if (edits.some(hasLeft)) return true;
    const wasEdited = edits.some(({ path, kind }) => path === source && kind === 'changed');
    if (wasEdited && (await wasSplit(source, new GitTree(repository, commit), alone))) return true;
  }
  return false;
}

/** Of the files whose definitions a commit moved into the schema's paths, those that were the schema's already. */
export async function formerParts(
  sources: readonly string[],
  transition: CommitTransition,
): Promise<readonly string[]> {
  const { before, after } = transition;
  if (before.files.length === 0) return sources;
  const parts = new Set<string>();
  for (const source of sources) if (await movedWithPattern(source, transition)) parts.add(source);
  // What the schema could not do without was a part of it, and so were the files that moved along with that.
  for (let count = -1; count < parts.size && parts.size < sources.length;) {
    count = parts.size;
    const { lacking } = await definedTypes(before.tree, [...before.files, ...parts]);
    for (const source of sources) {
      const { defined } = await definedTypes(before.tree, [source]);
      if (intersection(defined, lacking).length > 0 || [...parts].some((part) => wereTogether(part, source, after)))
        parts.add(source);
    }
  }
  return sources.filter((source) => parts.has(source));
}
