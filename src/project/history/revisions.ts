import type { Repository } from '../../sources/git/repository';
import { GitTree } from '../../sources/git/tree';
import { ignoreInputError } from '../../support/errors';
import { silentReader } from './defined-names';
import { formerParts } from './former-parts';
import { formerPlace } from './former-place';
import { likelyPreviousPaths } from './likely-previous-paths';
import { type Commit, editsBetween, editsUpTo, listCommits } from './log';
import { type CommitFiles, type CommitTransition, findMoves } from './moves';
import { filesAt, type SchemaPlace, showPaths } from './place';
import { blobAt } from './schema-files';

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

async function mayChangeSchema({ before, after }: CommitTransition): Promise<boolean> {
  // Compare the ids of the resolved files, since a symbolic link stays the same while its target changes.
  const state = async ({ tree, files }: CommitFiles): Promise<string> =>
    JSON.stringify([files, await Promise.all(files.map((path) => blobAt(tree, path)))]);
  if ((await state(before)) !== (await state(after))) return true;
  return silentReader(after.tree.repository).haveImports(after.tree, after.files);
}

/** Follows a schema back through its moves. */
export class SchemaTracer {
  constructor(
    readonly repository: Repository,
    private readonly base: string,
  ) {}

  /** A revision for each first-parent commit of `head`, oldest first. `today` is where the schema is at `head`. */
  async listRevisions(head: GitTree, today: SchemaPlace): Promise<Revision[]> {
    const commits = await listCommits(this.repository, ['--first-parent', head.id]);
    const revisions: Revision[] = [];
    let place = today;
    let log = new Map(await editsUpTo(head, place.patterns));
    for (const [index, current] of commits.entries()) {
      const parent = commits[index + 1]?.commit;
      const edits = log.get(current.commit);
      const revision = { ...current, place, touchesSchema: false, warnings: [] as string[] };
      revisions.push(revision);
      if (!edits) continue;

      const after = await this.filesAtCommit(current.commit, place);
      revision.touchesSchema = after.files.length > 0;
      if (parent === undefined) continue;
      const transition = { place, before: await this.filesAtCommit(parent, place), after, edits };
      revision.touchesSchema = await mayChangeSchema(transition);
      if (!revision.touchesSchema || after.files.length === 0) continue;

      const former = await this.placeBefore(current, transition, revision.warnings);
      if (former === place) continue;
      place = former;
      log = new Map(await editsUpTo(transition.before.tree, place.patterns));
    }
    revisions.reverse();

    const firstWithSchema = revisions.findIndex(({ touchesSchema }) => touchesSchema);
    const first = revisions[firstWithSchema];
    if (!first || first.warnings.length > 0) return revisions;
    const older = new Set(revisions.slice(0, firstWithSchema).map(({ commit }) => commit));
    const past = [...log].filter(([commit]) => older.has(commit));
    const previousPaths = await likelyPreviousPaths(await this.filesAtCommit(first.commit, first.place), past);
    if (previousPaths.length === 0) return revisions;
    return revisions.with(firstWithSchema, { ...first, warnings: [this.earlierPathsWarning(first, previousPaths)] });
  }

  /** The revision for a commit on a merged branch, where the schema may have had other paths than in `merge`. */
  async onBranch(commit: Commit, merge: Revision): Promise<Revision> {
    const transition = {
      place: merge.place,
      before: await this.filesAtCommit(commit.commit, merge.place),
      after: await this.filesAtCommit(merge.commit, merge.place),
      edits: await editsBetween(this.repository, commit.commit, merge.commit),
    };
    return { ...commit, place: await this.placeBefore(merge, transition, []), touchesSchema: true, warnings: [] };
  }

  private async filesAtCommit(commit: string, place: SchemaPlace): Promise<CommitFiles> {
    const tree = new GitTree(this.repository, commit);
    return { tree, files: (await ignoreInputError(filesAt(tree, place))) ?? [] };
  }

  /** Where the schema was before a commit. Moves that cannot be followed are added to `warnings`. */
  private async placeBefore(commit: Commit, transition: CommitTransition, warnings: string[]): Promise<SchemaPlace> {
    const moves = await findMoves(transition);
    const sources = await formerParts(moves.sources, transition);
    const movedFrom = [...moves.movedFrom, ...moves.sources.filter((path) => !sources.includes(path))];
    const moved = (direction: string, paths: readonly string[], verb: string): string =>
      `In ${describeCommit(commit)}, definitions moved ${direction} ${showPaths(this.repository, this.base, paths)}, and count as ${verb}. ` +
      'If that is a part of the schema, add it to the list of paths.';
    const isStart = transition.before.files.length + sources.length === 0;
    if (movedFrom.length > 0)
      warnings.push(isStart ? this.earlierPathsWarning(commit, movedFrom) : moved('here from', movedFrom, 'added'));
    if (moves.movedTo.length > 0) warnings.push(moved('away to', moves.movedTo, 'removed'));
    return sources.length > 0 ? formerPlace(transition, { ...moves, sources }) : transition.place;
  }

  private earlierPathsWarning(commit: Commit, paths: readonly string[]): string {
    return (
      `The history of these paths starts at ${describeCommit(commit)}, but the schema may have been in ${showPaths(this.repository, this.base, paths)} before. ` +
      'If so, add that to the list of paths.'
    );
  }
}
