import { posix } from 'node:path';
import { exclusionMatcher } from '../../sources/files/file-tree';
import { CODE_FILE, isOfKnownKind, JSON_FILE, SDL_FILE } from '../../sources/files/kinds';
import type { GitTree } from '../../sources/git/tree';
import { among, type Contents, type Names, without } from './contents';
import type { Edit } from './log';
import type { Place } from './place';

/** A commit, with the files that the place has in it. */
export interface Side {
  readonly tree: GitTree;
  readonly files: readonly string[];
}

export interface Transition {
  readonly before: Side;
  readonly after: Side;
  readonly edits: readonly Edit[];
}

/** What files outside the place have to do with a change inside it. */
export interface Moves {
  /** They were the schema, or a part of it. */
  readonly sources: readonly string[];
  /** What they held is gone, or is in the schema now. */
  readonly dissolved: readonly string[];
  /** They gave definitions to the schema, but were more than a part of it. */
  readonly givers: readonly string[];
  /** They took definitions from the schema. */
  readonly takers: readonly string[];
}

interface Outsider extends Edit {
  readonly had: Names;
  readonly has: Names;
}

/** How many segments two paths share at their ends. */
export function sharedEnd(a: string, b: string): number {
  const [left, right] = [a.split('/').reverse(), b.split('/').reverse()];
  const index = left.findIndex((segment, at) => segment !== right[at]);
  return index < 0 ? left.length : index;
}

/** Most commits edit code or JSON, so those are read only if the schema is of that kind or may have been. */
async function outsidersOf(contents: Contents, place: Place, transition: Transition): Promise<Outsider[]> {
  const { before, after, edits } = transition;
  const ours = [...before.files, ...after.files];
  const kinds = [SDL_FILE, ...[JSON_FILE, CODE_FILE].filter((kind) => ours.some((path) => kind.test(path)))];
  const isWorthReading = ({ path, kind, renamedTo }: Edit): boolean =>
    kinds.some((each) => each.test(path)) ||
    (renamedTo === undefined
      ? kind === 'deleted' && before.files.length === 0 && isOfKnownKind(path)
      : after.files.includes(renamedTo));
  const isExcluded = await exclusionMatcher(place.exclusions);
  const outsiders: Outsider[] = [];
  for (const edit of edits) {
    if (ours.includes(edit.path) || !isWorthReading(edit)) continue;
    const has = await contents.names(after.tree, edit.kind === 'deleted' ? [] : [edit.path]);
    // What leaves an excluded file was not in the schema, by the user's own word.
    if (!isExcluded(edit.path)) outsiders.push({ ...edit, has, had: await contents.names(before.tree, [edit.path]) });
    else if (edit.kind === 'added') outsiders.push({ ...edit, has, had: new Set() });
  }
  return outsiders;
}

/** Of several copies, one that kept its name comes first, then the fullest, then the one with the likest path. */
function rank(candidates: readonly Outsider[], files: readonly string[], now: Names): (Outsider & { kept: number })[] {
  return candidates
    .map((file) => ({
      ...file,
      kept: among(file.had, now).length,
      shared: Math.max(0, ...files.map((path) => sharedEnd(file.path, path))),
      isSameKind: Number(files.some((path) => posix.extname(path) === posix.extname(file.path))),
    }))
    .sort(
      (a, b) =>
        Math.sign(b.shared) - Math.sign(a.shared) ||
        b.kept - a.kept ||
        b.shared - a.shared ||
        b.isSameKind - a.isSameKind,
    );
}

const members = (names: Iterable<string>): string[] => [...names].filter((name) => name.includes('.'));

/** A draft that replaces the schema repeats its members, while a part adds to them. */
function repeats(file: Names, schema: Names): boolean {
  return members(among(file, schema)).length * 2 > Math.min(members(file).length, members(schema).length);
}

export async function findMoves(contents: Contents, place: Place, transition: Transition): Promise<Moves> {
  const { before, after } = transition;
  const outsiders = await outsidersOf(contents, place, transition);
  if (!outsiders.some(({ kind, had, has }) => kind === 'deleted' || had.size + has.size > 0))
    return { sources: [], dissolved: [], givers: [], takers: [] };

  const now = await contents.names(after.tree, after.files);
  const earlier = new Set(await contents.names(before.tree, before.files));
  const isBirth = before.files.length === 0;
  const elsewhere = new Set(outsiders.flatMap(({ had, has }) => [...without(has, had)]));
  const dissolved = outsiders.filter(
    ({ kind, had, has }) =>
      (kind === 'deleted' || (had.size > 0 && has.size === 0)) && among(without(had, now), elsewhere).length === 0,
  );

  const ranked = rank(dissolved, after.files, now);
  const sources: string[] = [];
  for (const { path, had, kept, renamedTo = '' } of ranked) {
    const isRenamed = after.files.includes(renamedTo);
    const bringsNews = among(without(had, earlier), now).length > 0;
    const isAlike = kept * 2 > (isBirth && sources.length === 0 ? Math.min(had.size, now.size) : had.size);
    // Only git can match a file that does not parse.
    const isUnread = had.size === 0 || (isRenamed && (await contents.names(after.tree, [renamedTo])).size === 0);
    if (isUnread ? !isRenamed : repeats(had, earlier) || !bringsNews || !(isAlike || isRenamed)) continue;
    sources.push(path);
    for (const name of had) earlier.add(name);
  }

  const [gained, lost] = [without(now, earlier), without(earlier, now)];
  const hasMember = (names: readonly string[]): boolean => members(names).length > 0;
  const others = outsiders.filter(({ path }) => !sources.includes(path));
  const gave = ({ had, has }: Outsider): boolean =>
    isBirth && sources.length === 0
      ? among(without(had, has), gained).length > 0
      : hasMember(among(without(had, has), gained));
  const pathsOf = (files: readonly Edit[]): string[] => files.map(({ path }) => path);
  return {
    sources,
    dissolved: pathsOf(dissolved),
    givers: pathsOf(others.filter(gave)),
    takers: pathsOf(others.filter(({ had, has }) => hasMember(among(without(has, had), lost)))),
  };
}
