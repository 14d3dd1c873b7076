import { existsSync } from 'node:fs';
import { basename, extname } from 'node:path';
import { mentionsFingerprint } from '../../changelog/drafts/split-drafts';
import type { Changelog } from '../../changelog/parse';
import { hasMarker } from '../../changelog/text/blocks';
import { resolveCoordinate } from '../../schema/model/coordinate';
import { schemaFingerprint } from '../../schema/model/fingerprint';
import type { Schema } from '../../schema/model/schema';
import { SNAPSHOT_COMMENT } from '../../schema/model/snapshot';
import { DISK, type FileTree } from '../../sources/files/file-tree';
import { readText, withRevisionInErrors } from '../../sources/files/found-file';
import { SDL_FILE } from '../../sources/files/kinds';
import { displayPath } from '../../sources/files/paths';
import { goneFiles } from '../../sources/git/gone-files';
import type { GitTree } from '../../sources/git/tree';
import type { FileSearch } from '../../sources/load/find-files';
import type { SchemaLoader } from '../../sources/load/schema-loader';
import { InputError, isInvalidInput } from '../../support/errors';
import { headSnapshotPath, recordedSources } from '../store/release-snapshot';
import { schemaOfSnapshot } from '../store/snapshot';
import { readCommitted } from '../store/stored-files';
import type { Baseline, CommittedSchema } from './baseline';
import type { BaselineConfig } from './config';
import { tryLoadSchemaAtCommit } from './schema-at-commit';
import { loadTrunkBaseline } from './trunk-baseline';

export async function readSnapshot(
  search: FileSearch,
  tree: FileTree,
  path: string,
  current: Schema,
): Promise<Schema | undefined> {
  if ((await tree.kindOf(path)) !== 'file') return undefined;
  const name = displayPath(search.base, path);
  try {
    return await withRevisionInErrors(tree, async () =>
      schemaOfSnapshot(await readText(search.warn, { tree, path, name, isNamed: true }), name, current),
    );
  } catch (error) {
    if (!isInvalidInput(error)) throw error;
    throw new InputError(
      `The snapshot is damaged. ${error.message} If it cannot be restored, set \`baseline\` to the previous schema until a new one is committed.`,
    );
  }
}

function coordinatesIn({ definitions }: Schema): string[] {
  return [...definitions.values()].flatMap(({ name, members }) => members.map((member) => `${name}.${member.name}`));
}

/** The share of the old schema's members that the new one has too. */
function similarity(old: Schema, current: Schema): number {
  const coordinates = coordinatesIn(old);
  return (
    coordinates.filter((coordinate) => resolveCoordinate(current, coordinate)).length / Math.max(coordinates.length, 1)
  );
}

const OTHER_SNAPSHOT_NAME = /(schema|snapshot|baseline)[^/.]*(\.(txt|snap|snapshot|lock))?$|\.(schema|snapshot)$/i;

/** What identifies a project's snapshot after it has been moved or renamed. */
export interface SnapshotHints {
  readonly changelog: Changelog;
  readonly current: Schema;
}

/**
 * Among the snapshots that the commit has and the work tree lacks, finds this project's: one whose fingerprint the
 * changelog mentions, or else the one most like the current schema.
 */
async function findMovedSnapshot(
  search: FileSearch,
  commit: GitTree,
  now: string,
  { changelog, current }: SnapshotHints,
): Promise<{ path: string; schema: Schema } | undefined> {
  const isLikely = (path: string): boolean =>
    basename(path) === basename(now) || /(^|\/)\.graphql-changelog\/[^/]*\.graphql$/.test(path);
  // The option `snapshot` can give it any name. A project that has not run yet has none to look for.
  const hasRun = changelog.blocks.some(hasMarker) || existsSync(now);
  const isPossible = (path: string): boolean =>
    !isLikely(path) && (SDL_FILE.test(path) || extname(path) === extname(now) || OTHER_SNAPSHOT_NAME.test(path));
  const ranked: { path: string; schema: Schema; rank: number }[] = [];
  for (const isWanted of hasRun ? [isLikely, isPossible] : [isLikely]) {
    for (const path of await goneFiles(commit, (file) => isWanted(file) && !file.endsWith('.head.graphql'))) {
      const isSnapshot = (await readCommitted(commit, path))?.trimStart().startsWith(SNAPSHOT_COMMENT);
      const schema = isSnapshot && (await readSnapshot(search, commit, path, current));
      if (!schema) continue;
      const isKnown = mentionsFingerprint(changelog.blocks, schemaFingerprint(schema));
      if (isKnown || schema.isForAudience === current.isForAudience)
        ranked.push({ path, schema, rank: Number(isKnown) + similarity(schema, current) });
    }
    if (ranked.some(({ rank }) => rank > 1)) break;
  }
  return ranked.sort((a, b) => b.rank - a.rank).find(({ rank }) => rank >= 0.5);
}

/** The snapshot at a commit, also if the branch has moved the project since. */
export async function committedSnapshot(
  search: FileSearch,
  commit: GitTree,
  path: string,
  hints: SnapshotHints,
): Promise<(CommittedSchema & { readonly path: string }) | undefined> {
  const schema = await readSnapshot(search, commit, path, hints.current);
  const found = schema ? { path, schema } : await findMovedSnapshot(search, commit, path, hints);
  if (!found) return undefined;
  const isLastRelease = async (): Promise<boolean> =>
    (await commit.kindOf(headSnapshotPath(found.path))) !== undefined ||
    recordedSources((await readCommitted(commit, found.path)) ?? '', found.path).length > 0;
  return { name: displayPath(search.base, found.path) + commit.where, ...found, commit, isLastRelease };
}

export async function snapshotOnDisk(search: FileSearch, path: string, { current }: SnapshotHints): Promise<Baseline> {
  const schema = await readSnapshot(search, DISK, path, current);
  return { name: displayPath(search.base, path), schema, files: [path], commits: [] };
}

/** The preset's default: its own snapshot, from the merge base with the trunk, else `HEAD`, else the disk. */
export function loadSnapshotBaseline(
  loader: SchemaLoader,
  path: string,
  { settings, pointers }: BaselineConfig,
  hints: SnapshotHints,
): Promise<Baseline> {
  const { search } = loader;
  return loadTrunkBaseline(search, path, settings.trunk, {
    nameAtHead: `${displayPath(search.base, path)} at HEAD`,
    atCommit: (commit) => committedSnapshot(search, commit, path, hints),
    // A branch that starts the changelog, or starts it anew, can break the schema too.
    forGateOnly: (commit) => tryLoadSchemaAtCommit(loader, pointers.schema, commit, hints.current),
    onDisk: () => snapshotOnDisk(search, path, hints),
  });
}
