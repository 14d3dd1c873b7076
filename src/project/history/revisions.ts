import { join } from 'node:path';
import { SDL_FILE } from '../../sources/files/kinds';
import { displayPath } from '../../sources/files/paths';
import type { Repository } from '../../sources/git/repository';
import { GitTree } from '../../sources/git/tree';
import { Contents, orElse } from './contents';
import { findForerunners } from './forerunners';
import { formerPlace } from './former-place';
import { type Commit, editsBetween, editsUpTo, listCommits } from './log';
import { findMoves, type Side, type Transition } from './moves';
import { filesAt, mayMatch, type Place } from './place';

export interface Revision extends Commit {
  /** Where the schema was then. */
  readonly place: Place;
  readonly touchesSchema: boolean;
  /** What the user has to know if the history includes this commit. */
  readonly warnings: readonly string[];
}

export function showCommit({ commit, date, tags }: Commit): string {
  return `${commit.slice(0, 7)} (${[date, ...tags].join(', ')})`;
}

/** Follows a schema back through its moves. */
export class Tracer {
  private readonly contents: Contents;

  constructor(
    readonly repository: Repository,
    private readonly base: string,
  ) {
    this.contents = new Contents(repository.root);
  }

  /** Every first parent of `head`, oldest first. */
  async listRevisions(head: string, today: Place): Promise<Revision[]> {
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

      const after = await this.side(current.commit, place);
      revision.touchesSchema = after.files.length > 0;
      if (parent === undefined) continue;
      const transition = { before: await this.side(parent, place), after, edits };
      revision.touchesSchema = await this.touches(transition);
      if (!revision.touchesSchema || after.files.length === 0) continue;

      const former = await this.stepBack(current, place, transition, revision.warnings);
      if (former === place) continue;
      place = former;
      log = await editsUpTo(this.repository, parent, place);
      matchers = await Promise.all(place.patterns.map(mayMatch));
    }
    revisions.reverse();

    const birth = revisions.findIndex(({ touchesSchema }) => touchesSchema);
    const first = revisions[birth];
    if (!first || first.warnings.length > 0) return revisions;
    const older = new Set(revisions.slice(0, birth).map(({ commit }) => commit));
    const past = [...log].filter(([commit]) => older.has(commit));
    const forerunners = await findForerunners(this.contents, await this.side(first.commit, first.place), past);
    if (forerunners.length === 0) return revisions;
    return revisions.with(birth, { ...first, warnings: [this.startsShort(first, forerunners)] });
  }

  /** A commit of a branch, on which the schema may have been elsewhere than in the merge. */
  async onBranch(commit: Commit, merge: Revision): Promise<Revision> {
    const transition = {
      before: await this.side(commit.commit, merge.place),
      after: await this.side(merge.commit, merge.place),
      edits: await editsBetween(this.repository, commit.commit, merge.commit),
    };
    return {
      ...commit,
      place: await this.stepBack(merge, merge.place, transition, []),
      touchesSchema: true,
      warnings: [],
    };
  }

  private async side(commit: string, place: Place): Promise<Side> {
    const tree = new GitTree(this.repository, commit);
    return { tree, files: await filesAt(tree, place).catch(orElse([])) };
  }

  private async touches({ before, after }: Transition): Promise<boolean> {
    // By content, since a link stays the same while its target changes.
    const state = async ({ tree, files }: Side): Promise<string> => {
      const entries = await Promise.all(files.map((path) => tree.entry(join(this.repository.root, path))));
      return JSON.stringify([files, entries]);
    };
    return (await state(before)) !== (await state(after)) || this.contents.reachOut(after.tree, after.files);
  }

  /** The place before a commit. What cannot be followed goes into `warnings`. */
  private async stepBack(commit: Commit, place: Place, transition: Transition, warnings: string[]): Promise<Place> {
    const moves = await findMoves(this.contents, place, transition);
    const { sources, givers, takers } = moves;
    const moved = (direction: string, paths: readonly string[], verb: string): string =>
      `In ${showCommit(commit)}, definitions moved ${direction} ${this.show(paths)}, and count as ${verb}. ` +
      'If that is a part of the schema, add it to the list of paths.';
    const isStart = transition.before.files.length + sources.length === 0;
    if (givers.length > 0)
      warnings.push(isStart ? this.startsShort(commit, givers) : moved('here from', givers, 'added'));
    if (takers.length > 0) warnings.push(moved('away to', takers, 'removed'));
    return sources.length > 0 ? formerPlace(place, transition, moves) : place;
  }

  private startsShort(commit: Commit, paths: readonly string[]): string {
    return (
      `The history of these paths starts at ${showCommit(commit)}, but the schema may have been in ${this.show(paths)} before. ` +
      'If so, add that to the list of paths.'
    );
  }

  private show(paths: readonly string[]): string {
    return paths.map((path) => displayPath(this.base, join(this.repository.root, path))).join(', ');
  }
}
