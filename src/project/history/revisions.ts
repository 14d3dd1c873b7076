import { join } from 'node:path';
import { SDL_FILE } from '../../sources/files/kinds';
import { displayPath } from '../../sources/files/paths';
import type { Repository } from '../../sources/git/repository';
import { GitTree } from '../../sources/git/tree';
import { DefinedNamesReader, onInputError } from './defined-names';
import { FormerParts } from './former-parts';
import { formerPlace } from './former-place';
import { likelyPreviousPaths } from './likely-previous-paths';
import { type Commit, editsBetween, editsUpTo, listCommits, withRenames } from './log';
import { type CommitFiles, type CommitTransition, findMoves } from './moves';
import { filesAt, mayMatch, type SchemaPlace } from './place';

export interface Revision extends Commit {
  /** Where the schema's files were at this commit. */
  readonly place: SchemaPlace;
  readonly touchesSchema: boolean;
  /** What the user has to know if the history includes this commit. */
  readonly warnings: readonly string[];
}

export function describeCommit({ commit, date, tags }: Commit): string {
  return `${commit.slice(0, 7)} (${[date, ...tags].join(', ')})`;
}

/** Follows a schema back through its moves. */
export class SchemaTracer {
  private readonly contents: DefinedNamesReader;
  private readonly formerParts: FormerParts;

  constructor(
    readonly repository: Repository,
    private readonly base: string,
  ) {
    this.contents = new DefinedNamesReader(repository.root);
    this.formerParts = new FormerParts(this.contents);
  }

  /** A revision for each first-parent commit of `head`, oldest first. `today` is where the schema is at `head`. */
  async listRevisions(head: string, today: SchemaPlace): Promise<Revision[]> {
    const commits = await listCommits(this.repository, ['--first-parent', head]);
    const revisions: Revision[] = [];
    let place = today;
    let log = await editsUpTo(this.repository, head, place);
    let matchers = await Promise.all(place.patterns.map(mayMatch));
    for (const [index, current] of commits.entries()) {
      const parent = commits[index + 1]?.commit;
      const edits = log.get(current.commit) ?? [];
      const revision = { ...current, place, touchesSchema: false, warnings: [] as string[] };
      revisions.push(revision);
      if (!edits.some(({ path }) => SDL_FILE.test(path) || matchers.some((isMatch) => isMatch(path)))) continue;

      const after = await this.filesAtCommit(current.commit, place);
      revision.touchesSchema = after.files.length > 0;
      if (parent === undefined) continue;
      const transition = { before: await this.filesAtCommit(parent, place), after, edits };
      revision.touchesSchema = await this.touches(transition);
      if (!revision.touchesSchema || after.files.length === 0) continue;

      const former = await this.placeBefore(current, place, transition, revision.warnings);
      if (former === place) continue;
      place = former;
      log = await editsUpTo(this.repository, parent, place);
      matchers = await Promise.all(place.patterns.map(mayMatch));
    }
    revisions.reverse();

    const firstWithSchema = revisions.findIndex(({ touchesSchema }) => touchesSchema);
    const first = revisions[firstWithSchema];
    if (!first || first.warnings.length > 0) return revisions;
    const older = new Set(revisions.slice(0, firstWithSchema).map(({ commit }) => commit));
    const past = [...log].filter(([commit]) => older.has(commit));
    const previousPaths = await likelyPreviousPaths(
      this.contents,
      await this.filesAtCommit(first.commit, first.place),
      past,
    );
    if (previousPaths.length === 0) return revisions;
    return revisions.with(firstWithSchema, { ...first, warnings: [this.earlierPathsWarning(first, previousPaths)] });
  }

  /** The revision for a commit on a merged branch, where the schema may have had other paths than in `merge`. */
  async onBranch(commit: Commit, merge: Revision): Promise<Revision> {
    const transition = {
      before: await this.filesAtCommit(commit.commit, merge.place),
      after: await this.filesAtCommit(merge.commit, merge.place),
      edits: await editsBetween(this.repository, commit.commit, merge.commit),
    };
    return {
      ...commit,
      place: await this.placeBefore(merge, merge.place, transition, []),
      touchesSchema: true,
      warnings: [],
    };
  }

  private async filesAtCommit(commit: string, place: SchemaPlace): Promise<CommitFiles> {
    const tree = new GitTree(this.repository, commit);
    return { tree, files: await filesAt(tree, place).catch(onInputError([])) };
  }

  private async touches({ before, after }: CommitTransition): Promise<boolean> {
    // Compare the ids of the resolved files, since a symbolic link stays the same while its target changes.
    const state = async ({ tree, files }: CommitFiles): Promise<string> => {
      const entries = await Promise.all(files.map((path) => tree.entry(join(this.repository.root, path))));
      return JSON.stringify([files, entries]);
    };
    return (await state(before)) !== (await state(after)) || this.contents.haveImports(after.tree, after.files);
  }

  /** Where the schema was before a commit. Moves that cannot be followed are added to `warnings`. */
  private async placeBefore(
    commit: Commit,
    place: SchemaPlace,
    transition: CommitTransition,
    warnings: string[],
  ): Promise<SchemaPlace> {
    const { before, after } = transition;
    const edits = await withRenames(before.tree, after.tree, transition.edits, after.files);
    const moves = await findMoves(this.contents, place, { before, after, edits });
    const { movedTo } = moves;
    const sources = await this.formerParts.among(moves.sources, place, transition);
    const movedFrom = [...moves.movedFrom, ...moves.sources.filter((path) => !sources.includes(path))];
    const moved = (direction: string, paths: readonly string[], verb: string): string =>
      `In ${describeCommit(commit)}, definitions moved ${direction} ${this.displayPaths(paths)}, and count as ${verb}. ` +
      'If that is a part of the schema, add it to the list of paths.';
    const isStart = before.files.length + sources.length === 0;
    if (movedFrom.length > 0)
      warnings.push(isStart ? this.earlierPathsWarning(commit, movedFrom) : moved('here from', movedFrom, 'added'));
    if (movedTo.length > 0) warnings.push(moved('away to', movedTo, 'removed'));
    return sources.length > 0 ? formerPlace(place, transition, { ...moves, sources }) : place;
  }

  private earlierPathsWarning(commit: Commit, paths: readonly string[]): string {
    return (
      `The history of these paths starts at ${describeCommit(commit)}, but the schema may have been in ${this.displayPaths(paths)} before. ` +
      'If so, add that to the list of paths.'
    );
  }

  private displayPaths(paths: readonly string[]): string {
    return paths.map((path) => displayPath(this.base, join(this.repository.root, path))).join(', ');
  }
}
