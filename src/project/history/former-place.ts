import { posix } from 'node:path';
import { isGlob } from '../../sources/files/file-tree';
import { groupBy, unique } from '../../support/collections';
import type { CommitTransition, SchemaMoves } from './moves';
import { filesAt, globBase, type SchemaPlace, sharedTrailingSegments } from './place';

/** A move between folders: the path prefix after the move, and the one before. */
type FolderMove = readonly [now: string, then: string];

/** The folders that a file may have moved between with its name kept, such as `packages/api/` and the root. */
function folderMovesOf(source: string, files: readonly string[]): FolderMove[] {
  const shared = sharedTrailingSegments(source, files);
  if (shared === 0) return [];
  const start = (path: string): string => [...path.split('/').slice(0, -shared), ''].join('/');
  const likeliest = files.filter((file) => sharedTrailingSegments(source, [file]) === shared);
  return likeliest.map((file) => [start(file), start(source)]);
}

function beforeFolderMoves(patterns: readonly string[], folderMoves: readonly FolderMove[]): string[] {
  return unique(
    folderMoves.flatMap(([now, then]) =>
      patterns.flatMap((pattern) => (`${pattern}/`.startsWith(now) ? then + pattern.slice(now.length) || '.' : [])),
    ),
  ).map((pattern) => pattern.replace(/\/$/, ''));
}

/** Where the schema was before a move. Globs are preferred, since they find the files that were deleted earlier. */
export async function formerPlace(
  { place, before, after }: CommitTransition,
  { sources, emptied }: SchemaMoves,
): Promise<SchemaPlace> {
  const arrived = after.files.filter((file) => !before.files.includes(file));
  const folderMoves = sources.flatMap((source) => folderMovesOf(source, arrived));
  const exclusions = unique([...place.exclusions, ...beforeFolderMoves(place.exclusions, folderMoves)]);
  const matches = (pattern: string, { tree } = before): Promise<string[]> =>
    filesAt(tree, { patterns: [pattern], exclusions });

  const patterns: string[] = [];
  for (const pattern of place.patterns) {
    // Drop a pattern that first matches with this commit. Any older file at that path was something else.
    if ((await matches(pattern)).length > 0 || (await matches(pattern, after)).length === 0) patterns.push(pattern);
  }
  const siblings = [...groupBy(sources, (path) => posix.join(posix.dirname(path), `*${posix.extname(path)}`))];
  const guesses = [
    ...beforeFolderMoves(place.patterns, folderMoves),
    ...siblings.flatMap(([glob, files]) => (files.length > 1 ? glob : [])),
  ];
  const covered = new Set(before.files);
  for (const guess of guesses) {
    // A guess at the repository's root would take in unrelated files.
    if (guess === '.' || (isGlob(guess) && globBase(guess) === '' && sources.length < 2)) continue;
    const files = (await matches(guess)).filter((file) => !covered.has(file));
    // A former folder may have held more than the schema.
    if (files.length === 0 || !files.every((file) => emptied.includes(file))) continue;
    patterns.push(guess);
    for (const file of files) covered.add(file);
  }
  return { patterns: unique([...patterns, ...sources.filter((path) => !covered.has(path))]), exclusions };
}
