import { existsSync } from 'node:fs';
import { basename, extname, join } from 'node:path';
import type { Changelog } from '../../changelog/parse';
import { containsBlock, hasMarker, isEntry, mentionsFingerprint } from '../../changelog/text/blocks';
import { sharesMarkerWith } from '../../changelog/text/marker';
import { resolveCoordinate } from '../../schema/model/coordinate';
import { schemaFingerprint } from '../../schema/model/fingerprint';
import type { Schema } from '../../schema/model/schema';
import { SNAPSHOT_COMMENT } from '../../schema/model/snapshot';
import { SDL_FILE } from '../../sources/files/kinds';
import { filesNamed, goneFiles } from '../../sources/git/gone-files';
import type { GitTree } from '../../sources/git/tree';
import type { FileAccess } from '../../sources/load/find-files';
import type { ProjectPaths } from '../project';
import { usualSnapshotPath } from '../store/snapshot';
import { readCommitted } from '../store/stored-files';
import { readSnapshot } from './stored-snapshot';

// Finds where a commit has the project's files, which a branch may have moved since. Say it ran `git mv * api/`:
//
//   today                                    at the commit                          found by
//   api/CHANGELOG.md                         CHANGELOG.md                           a marker that both have
//   api/.graphql-changelog/CHANGELOG.graphql .graphql-changelog/CHANGELOG.graphql   its place beside the changelog
//
// Notes and approvals are always beside the changelog. A snapshot with a name of its own is found by its content.

/** What identifies the project after a move. */
interface ProjectToday {
  readonly project: ProjectPaths;
  readonly access: FileAccess;
  readonly changelog: Changelog;
  readonly current: Schema;
}

const USUAL_CHANGELOG_NAME = /(^|\/)[^/.]*(change|history|release|news)[^/.]*(\.(mdx?|markdown|txt))?$/i;
const OTHER_SNAPSHOT_NAME = /(schema|snapshot|baseline)[^/.]*(\.(txt|snap|snapshot|lock))?$|\.(schema|snapshot)$/i;

type TextTest = (text: string) => boolean;

/** The files whose text at that commit passes the test. */
async function filesWithText(commit: GitTree, paths: readonly string[], isOurs: TextTest): Promise<string[]> {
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
  isOurs: TextTest,
  later?: GitTree,
): Promise<string | undefined> {
  const guesses = [
    (file: string) => basename(file) === basename(path),
    (file: string) => USUAL_CHANGELOG_NAME.test(file),
    (file: string) => /\.(mdx?|markdown)$/i.test(file) || extname(file) === extname(path),
  ];
  for (const isLikely of guesses) {
    const [file, other] = await filesWithText(commit, await goneFiles(commit, isLikely, later), isOurs);
    if (file) return other ? undefined : file;
  }
  return undefined;
}

async function findChangelog(commit: GitTree, { project, changelog }: ProjectToday): Promise<string | undefined> {
  if (await commit.kindOf(project.output)) return project.output;
  const oldest = changelog.blocks.findLast(hasMarker);
  if (!oldest) return undefined;
  const moved = await formerChangelog(commit, project.output, sharesMarkerWith(changelog.storedText));
  if (moved ?? !isEntry(oldest)) return moved;
  // The entries may have left a changelog that is still there, such as one that a release tool keeps.
  const kept = (await filesNamed(commit, (file) => USUAL_CHANGELOG_NAME.test(file))).filter(existsSync);
  const [file, other] = await filesWithText(commit, kept, (text) => containsBlock(text, oldest));
  return other ? undefined : file;
}

/** The share of the old schema's members that the new one has too. */
function similarity({ definitions }: Schema, current: Schema): number {
  const coordinates = [...definitions.values()].flatMap(({ name, members }) =>
    members.map((member) => `${name}.${member.name}`),
  );
  const kept = coordinates.filter((coordinate) => resolveCoordinate(current, coordinate));
  return kept.length / Math.max(coordinates.length, 1);
}

/**
 * Among the snapshots that the commit has and the work tree lacks, finds this project's: one whose fingerprint the
 * changelog mentions, or else the one most like the current schema.
 */
async function findSnapshotByContent(
  commit: GitTree,
  now: string,
  { access, changelog, current }: ProjectToday,
): Promise<string | undefined> {
  const isLikely = (path: string): boolean =>
    basename(path) === basename(now) || /(^|\/)\.graphql-changelog\/[^/]*\.graphql$/.test(path);
  // The option `snapshot` can give it any name. A project that has not run yet has none to look for.
  const hasRun = changelog.blocks.some(hasMarker) || existsSync(now);
  const isPossible = (path: string): boolean =>
    !isLikely(path) && (SDL_FILE.test(path) || extname(path) === extname(now) || OTHER_SNAPSHOT_NAME.test(path));
  const ranked: { path: string; rank: number }[] = [];
  for (const isWanted of hasRun ? [isLikely, isPossible] : [isLikely]) {
    for (const path of await goneFiles(commit, (file) => isWanted(file) && !file.endsWith('.head.graphql'))) {
      const snapshot = await readSnapshot(access, commit, path, current);
      if (!snapshot?.text.trimStart().startsWith(SNAPSHOT_COMMENT)) continue;
      const schema = await snapshot.schema();
      const isKnown = mentionsFingerprint(changelog.blocks, schemaFingerprint(schema));
      if (isKnown || schema.isForAudience === current.isForAudience)
        ranked.push({ path, rank: Number(isKnown) + similarity(schema, current) });
    }
    if (ranked.some(({ rank }) => rank > 1)) break;
  }
  return ranked.sort((a, b) => b.rank - a.rank).find(({ rank }) => rank >= 0.5)?.path;
}

/** Today's path stands in for a file that the commit does not have. */
export async function findProjectPaths(commit: GitTree, today: ProjectToday): Promise<ProjectPaths> {
  const { output, snapshot } = today.project;
  const changelog = await findChangelog(commit, today);
  if (snapshot === undefined || (await commit.kindOf(snapshot))) return { output: changelog ?? output, snapshot };
  const beside = usualSnapshotPath(changelog ?? output);
  const isBeside = changelog !== output && !existsSync(beside) && (await commit.kindOf(beside));
  const moved = changelog && isBeside ? beside : await findSnapshotByContent(commit, snapshot, today);
  // A changelog is also found by its snapshot: if it has kept none of its markers, or if a merge has left the old file.
  const isNamed = (file: string): boolean => usualSnapshotPath(join(commit.repository.root, file)) === moved;
  const named = moved && !changelog ? await filesNamed(commit, isNamed) : [];
  const [leftOver] = await filesWithText(commit, named, sharesMarkerWith(today.changelog.storedText));
  const found = changelog ?? leftOver ?? named.find((file) => !existsSync(file));
  return { output: found ?? output, snapshot: moved ?? snapshot };
}
