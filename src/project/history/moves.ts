import { posix } from 'node:path';
import { exclusionMatcher } from '../../sources/files/file-tree';
import { CODE_FILE, isOfKnownKind, JSON_FILE, SDL_FILE } from '../../sources/files/kinds';
import type { GitTree } from '../../sources/git/tree';
import { type DefinedNames, definedNames, difference, intersection } from './defined-names';
import { type FileEdit, withRenames } from './log';
import { type SchemaPlace, sharedTrailingSegments } from './place';

// Detects that a commit moved the schema between files, by comparing the types and members that the files define.

/** A commit, with the schema's files in it. */
export interface CommitFiles {
  readonly tree: GitTree;
  readonly files: readonly string[];
}

/** The schema's files before and after a commit, and all the files that the commit edited. */
export interface CommitTransition {
  /** Where the schema is after the commit. Both lists of files are those of this place. */
  readonly place: SchemaPlace;
  readonly before: CommitFiles;
  readonly after: CommitFiles;
  readonly edits: readonly FileEdit[];
}

/** The files outside the schema's paths that a commit moved definitions from or to. */
export interface SchemaMoves {
  /** Files that moved into the schema whole. `formerParts` tells which of them were a part of it before. */
  readonly sources: readonly string[];
  /** Files that were deleted or emptied, and whose definitions are now in the schema or gone. */
  readonly emptied: readonly string[];
  /** Files that lost definitions to the schema, but do not count as a former part of it. */
  readonly movedFrom: readonly string[];
  /** Files that gained definitions which the schema lost. */
  readonly movedTo: readonly string[];
}

/**
 * An edited file outside the schema's paths, with the names that it defined before (`had`) and after (`has`) the
 * commit.
 */
interface OutsideFile extends FileEdit {
  readonly had: DefinedNames;
  readonly has: DefinedNames;
}

/**
 * The edited files outside the schema's paths. Most commits edit code or JSON, so such files are read only if the
 * schema is of that kind or may have been.
 */
async function outsideFilesOf({ place, before, after, edits }: CommitTransition): Promise<OutsideFile[]> {
  const ours = [...before.files, ...after.files];
  const kinds = [SDL_FILE, ...[JSON_FILE, CODE_FILE].filter((kind) => ours.some((path) => kind.test(path)))];
  const isWorthReading = ({ path, kind, renamedTo }: FileEdit): boolean =>
    kinds.some((each) => each.test(path)) ||
    (renamedTo === undefined
      ? kind === 'deleted' && before.files.length === 0 && isOfKnownKind(path)
      : after.files.includes(renamedTo));
  const isExcluded = await exclusionMatcher(place.exclusions);
  const outsideFiles: OutsideFile[] = [];
  for (const edit of await withRenames(before.tree, after.tree, edits, after.files)) {
    if (ours.includes(edit.path) || !isWorthReading(edit)) continue;
    const has = await definedNames(after.tree, edit.kind === 'deleted' ? [] : [edit.path]);
    // The user excluded this file from the schema, so definitions that leave it are no move.
    if (!isExcluded(edit.path)) outsideFiles.push({ ...edit, has, had: await definedNames(before.tree, [edit.path]) });
    else if (edit.kind === 'added') outsideFiles.push({ ...edit, has, had: new Set() });
  }
  return outsideFiles;
}

/**
 * Orders files by how likely they were the schema: first the same file name, then the most definitions kept, then the
 * most similar path.
 */
function rankAsSource(
  candidates: readonly OutsideFile[],
  files: readonly string[],
  now: DefinedNames,
): (OutsideFile & { kept: number })[] {
  return candidates
    .map((file) => ({
      ...file,
      kept: intersection(file.had, now).length,
      shared: sharedTrailingSegments(file.path, files),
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

/**
 * Whether the members of a file and the schema mostly overlap. Then the file is an alternative copy, since a part of
 * the schema would add members.
 */
function isCopyOf(file: DefinedNames, schema: DefinedNames): boolean {
  return members(intersection(file, schema)).length * 2 > Math.min(members(file).length, members(schema).length);
}

export async function findMoves(transition: CommitTransition): Promise<SchemaMoves> {
  const { before, after } = transition;
  const outsideFiles = await outsideFilesOf(transition);
  if (!outsideFiles.some(({ kind, had, has }) => kind === 'deleted' || had.size + has.size > 0))
    return { sources: [], emptied: [], movedFrom: [], movedTo: [] };

  const now = await definedNames(after.tree, after.files);
  const earlier = new Set(await definedNames(before.tree, before.files));
  const isFirstAppearance = before.files.length === 0;
  const elsewhere = new Set(outsideFiles.flatMap(({ had, has }) => [...difference(has, had)]));
  const emptied = outsideFiles.filter(
    ({ kind, had, has }) =>
      (kind === 'deleted' || (had.size > 0 && has.size === 0)) &&
      intersection(difference(had, now), elsewhere).length === 0,
  );

  const ranked = rankAsSource(emptied, after.files, now);
  const sources: string[] = [];
  for (const { path, had, kept, renamedTo = '' } of ranked) {
    const isRenamed = after.files.includes(renamedTo);
    const addsNames = intersection(difference(had, earlier), now).length > 0;
    const isAlike = kept * 2 > (isFirstAppearance && sources.length === 0 ? Math.min(had.size, now.size) : had.size);
    // A file that does not parse has no names to compare, so only git's rename detection can match it.
    const isUnread = had.size === 0 || (isRenamed && (await definedNames(after.tree, [renamedTo])).size === 0);
    if (isUnread ? !isRenamed : isCopyOf(had, earlier) || !addsNames || !(isAlike || isRenamed)) continue;
    sources.push(path);
    for (const name of had) earlier.add(name);
  }

  const [gained, lost] = [difference(now, earlier), difference(earlier, now)];
  const hasMember = (names: readonly string[]): boolean => members(names).length > 0;
  const others = outsideFiles.filter(({ path }) => !sources.includes(path));
  const gave = ({ had, has }: OutsideFile): boolean =>
    isFirstAppearance && sources.length === 0
      ? intersection(difference(had, has), gained).length > 0
      : hasMember(intersection(difference(had, has), gained));
  const pathsOf = (files: readonly FileEdit[]): string[] => files.map(({ path }) => path);
  return {
    sources,
    emptied: pathsOf(emptied),
    movedFrom: pathsOf(others.filter(gave)),
    movedTo: pathsOf(others.filter(({ had, has }) => hasMember(intersection(difference(has, had), lost)))),
  };
}
