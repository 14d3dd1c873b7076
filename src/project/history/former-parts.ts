import { posix } from 'node:path';
import { GitTree } from '../../sources/git/tree';
import { getOrCreate } from '../../support/collections';
import { type DefinedNamesReader, difference, intersection } from './defined-names';
import { editsUpTo, type FileEdit } from './log';
import { type CommitFiles, type CommitTransition, sharedTrailingSegments } from './moves';
import { filesAt, mayMatch, type SchemaPlace } from './place';

type Origin = readonly [commit: string, edits: readonly FileEdit[]];

/** The folder that a file moved out of, above the part of its path that one of the schema's files still has. */
function formerRoot(path: string, files: readonly string[]): string {
  const kept = files.reduce((most, file) => Math.max(most, sharedTrailingSegments(path, file)), 1);
  return path.split('/').slice(0, -kept).join('/');
}

/**
 * Tells a part of the schema that moved from a file that joined it, such as a draft. Only the earlier edits of a part
 * are changes of the schema.
 */
export class FormerParts {
  private readonly origins = new Map<string, Promise<Origin>>();

  constructor(private readonly contents: DefinedNamesReader) {}

  /** Of the files whose definitions a commit moved into the schema's paths, those that were the schema's already. */
  async among(
    sources: readonly string[],
    place: SchemaPlace,
    transition: CommitTransition,
  ): Promise<readonly string[]> {
    const { before, after } = transition;
    if (before.files.length === 0) return sources;
    const isNear = (a: string, b: string): boolean =>
      posix.dirname(a) === posix.dirname(b) || formerRoot(a, after.files) === formerRoot(b, after.files);

    const parts = new Set<string>();
    for (const source of sources) if (await this.movedWithPattern(source, place, transition, isNear)) parts.add(source);
    // What the schema could not do without was a part of it, and so were the files that moved along with that.
    for (let count = -1; count < parts.size && parts.size < sources.length;) {
      count = parts.size;
      const { lacking } = await this.contents.types(before.tree, [...before.files, ...parts]);
      for (const source of sources) {
        const { defined } = await this.contents.types(before.tree, [source]);
        if (intersection(defined, lacking).length > 0 || [...parts].some((part) => isNear(part, source)))
          parts.add(source);
      }
    }
    return sources.filter((source) => parts.has(source));
  }

  /** Whether one of the schema's patterns shows that the schema was in the folder of `source`. */
  private async movedWithPattern(
    source: string,
    { patterns, exclusions }: SchemaPlace,
    { before, after }: CommitTransition,
    isNear: (a: string, b: string) => boolean,
  ): Promise<boolean> {
    const folders = new Set(before.files.map((file) => posix.dirname(file)));
    const ours = new Set([...before.files, ...after.files]);
    for (const pattern of patterns) {
      const alone = { patterns: [pattern], exclusions };
      // A list of files changes when one is renamed, or joined with its neighbour.
      if (ours.has(pattern) && posix.dirname(pattern) === posix.dirname(source)) return true;
      const files = await filesAt(after.tree, alone);
      // A file that is put beside the schema's others joins them, even if it has a pattern of its own.
      const isNew = (await filesAt(before.tree, alone)).length === 0;
      if (isNew && files.every((file) => folders.has(posix.dirname(file)))) continue;
      // The commit that first filled the pattern may have begun a move that takes several.
      const [commit, edits] = await getOrCreate(this.origins, pattern, () => originOf(pattern, after));
      const hasLeft = ({ path, kind }: FileEdit): boolean =>
        kind === 'deleted' && posix.extname(path) === posix.extname(source) && isNear(path, source);
      if (edits.some(hasLeft)) return true;
      const wasEdited = edits.some(({ path, kind }) => path === source && kind === 'changed');
      if (wasEdited && (await this.wasSplit(source, new GitTree(after.tree.repository, commit), alone))) return true;
    }
    return false;
  }

  /** Whether the commit of `tree` moved some definitions of `source` to `place`. */
  private async wasSplit(source: string, tree: GitTree, place: SchemaPlace): Promise<boolean> {
    const parent = new GitTree(tree.repository, await tree.repository.commit(`${tree.id}^`, 'history'));
    const lost = difference(await this.contents.names(parent, [source]), await this.contents.names(tree, [source]));
    return intersection(lost, await this.contents.names(tree, await filesAt(tree, place))).length > 0;
  }
}

/** The first commit that added a file of a pattern. */
async function originOf(pattern: string, { tree }: CommitFiles): Promise<Origin> {
  const isMatch = await mayMatch(pattern);
  const log = await editsUpTo(tree.repository, tree.id, { patterns: [pattern], exclusions: [] });
  return (
    [...log].findLast(([, edits]) => edits.some(({ path, kind }) => kind === 'added' && isMatch(path))) ?? [tree.id, []]
  );
}
