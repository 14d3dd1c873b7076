import { existsSync } from 'node:fs';
import { visibleSchema } from '../../schema/audience/visible-schema';
import { schemaFingerprint } from '../../schema/model/fingerprint';
import { displayPath } from '../../sources/files/paths';
import type { GitTree } from '../../sources/git/tree';
import { type ParsedPointer, rebasePointers } from '../../sources/load/pointers';
import type { SchemaLoader } from '../../sources/load/schema-loader';
import { once } from '../../support/collections';
import { InputError, isInvalidInput } from '../../support/errors';
import { headSnapshotPath, recordedSources } from '../store/release-snapshot';
import { readCommitted, readStored } from '../store/stored-files';
import type { Baseline, CommittedSchema } from './baseline';
import type { BaselineConfig } from './config';
import { isSchemaInGit, loadSchemaAtCommit, sourceNames, tryLoadSchemaAtCommit } from './schema-at-commit';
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

  const name = displayPath(base, path) + commit.where;
  const recorded = recordedSources((await readCommitted(commit, path)) ?? '', path);
  const texts = (pointers: readonly ParsedPointer[]): string => pointers.map(({ text }) => text).join('\n');
  const isAsToday = texts(recorded) === texts(rebasePointers(config.pointers.schema, base, ''));
  const ofTodaysPointers = async (): Promise<CommittedSchema | undefined> =>
    isAsToday ? undefined : tryLoadSchemaAtCommit(loader, config.pointers.schema, commit, hints.current);
  const instead = (found: CommittedSchema): CommittedSchema => {
    warn(`The \`source\` lines of ${name} are out of date, so the schema there is read from today's \`schema\`.`);
    return found;
  };
  const isAlike = (a: CommittedSchema, b: CommittedSchema): boolean =>
    new Set([a, b].map(({ schema }) => schemaFingerprint(visibleSchema(schema, config.settings.audience, name))))
      .size === 1;

  if (recorded.length === 0) {
    const headSnapshot = headSnapshotPath(path);
    const schema = await readSnapshot(search, commit, headSnapshot, hints.current);
    if (schema) return { name: displayPath(base, headSnapshot) + commit.where, schema, commit };
    const [last, todays] = [await released(), (await isSchemaInGit(search, config)) && (await ofTodaysPointers())];
    return last && todays && !isAlike(last, todays) ? instead(todays) : last;
  }
  let own: CommittedSchema | undefined;
  try {
    own = await loadSchemaAtCommit(loader, withTodaysOptions(recorded, config, base), commit, hints.current);
  } catch (error) {
    if (!isInvalidInput(error)) throw error;
    commit.assertFiltersRan();
    const todays = await ofTodaysPointers();
    if (todays) return instead(todays);
    // An invalid schema on the trunk is only a warning, or the branch that fixes it could not run.
    warn(`The schema${commit.where} cannot be read, so the last release stands in for it. ${error.message}`);
    return released();
  }
  const todays = await ofTodaysPointers();
  if (!own) {
    if (todays) return instead(todays);
    throw new InputError(
      `The \`source\` lines of ${name} name no file there, and neither does \`schema\`, so a break could not be seen. ` +
        'Set `baseline` to the previous schema until this branch is merged.',
    );
  }
  if (!todays || isAlike(own, todays)) return own;
  // Either this branch has changed `schema`, or the trunk did so without a run. More files hide no removal.
  const files = sourceNames(todays.schema);
  if ([...sourceNames(own.schema)].every((file) => files.has(file))) return instead(todays);
  warn(
    `The \`source\` lines of ${name} name other files than \`schema\`, and the gate goes by those lines. ` +
      'If this branch did not change `schema`, run codegen on the trunk and commit the snapshot.',
  );
  return own;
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
