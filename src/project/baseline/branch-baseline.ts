import { existsSync } from 'node:fs';
import { displayPath } from '../../sources/files/paths';
import type { GitTree } from '../../sources/git/tree';
import { type ParsedPointer, rebasePointers } from '../../sources/load/pointers';
import type { SchemaLoader } from '../../sources/load/schema-loader';
import { once } from '../../support/collections';
import { isInvalidInput } from '../../support/errors';
import { headSnapshotPath, recordedSources } from '../store/release-snapshot';
import { readCommitted, readStored } from '../store/stored-files';
import type { Baseline, CommittedSchema } from './baseline';
import type { BaselineConfig } from './config';
import { loadSchemaAtCommit, tryLoadSchemaAtCommit } from './schema-at-commit';
import { committedSnapshot, readSnapshot, type SnapshotHints, snapshotOnDisk } from './snapshot-baseline';
import { loadTrunkBaseline } from './trunk-baseline';

/** A snapshot records pointers without their loader options, so these are taken from the current `schema` config. */
function withTodaysOptions(
  recorded: readonly ParsedPointer[],
  { pointers }: BaselineConfig,
  base: string,
): ParsedPointer[] {
  const today = rebasePointers(pointers.schema, base, '');
  return recorded.map(({ text }) => ({
    text,
    options: (today.find((pointer) => pointer.text === text) ?? today[0])?.options ?? {},
  }));
}

/** The schema as it was at a commit, from wherever the project kept it then. */
async function schemaAt(
  loader: SchemaLoader,
  commit: GitTree,
  snapshot: string,
  config: BaselineConfig,
  hints: SnapshotHints,
): Promise<CommittedSchema | undefined> {
  const { search } = loader;
  const { base, warn } = search;
  const released = once(() => committedSnapshot(search, commit, snapshot, hints));
  const path = (await commit.kindOf(snapshot)) ? snapshot : (await released())?.path;
  if (path === undefined) return tryLoadSchemaAtCommit(loader, config.pointers.schema, commit, hints.current);

  const recorded = recordedSources((await readCommitted(commit, path)) ?? '', path);
  if (recorded.length === 0) {
    const headSnapshot = headSnapshotPath(path);
    const schema = await readSnapshot(search, commit, headSnapshot, hints.current);
    return schema ? { name: displayPath(base, headSnapshot) + commit.where, schema, commit } : released();
  }
  // An invalid schema on the trunk is only a warning, or the branch that fixes it could not run.
  const own = await loadSchemaAtCommit(loader, withTodaysOptions(recorded, config, base), commit, hints.current).catch(
    (error: unknown) => {
      if (!isInvalidInput(error)) throw error;
      commit.assertFiltersRan();
      warn(`The schema${commit.where} cannot be read, so the last release stands in for it. ${error.message}`);
    },
  );
  return own ?? released();
}

/** Under `writeOn: release`: the schema where this branch left the trunk, else at `HEAD`, else in a snapshot on disk. */
export function loadBranchBaseline(
  loader: SchemaLoader,
  snapshot: string,
  config: BaselineConfig,
  hints: SnapshotHints,
): Promise<Baseline> {
  const { search } = loader;
  return loadTrunkBaseline(search, snapshot, config.settings.trunk, {
    nameAtHead: 'the schema at HEAD',
    atCommit: (commit) => schemaAt(loader, commit, snapshot, config, hints),
    onDisk() {
      const headSnapshot = headSnapshotPath(snapshot);
      const usesHeadSnapshot =
        existsSync(headSnapshot) && recordedSources(readStored(search.base, snapshot) ?? '', snapshot).length === 0;
      return snapshotOnDisk(search, usesHeadSnapshot ? headSnapshot : snapshot, hints);
    },
  });
}
