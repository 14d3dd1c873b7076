import { existsSync } from 'node:fs';
import { displayPath } from '../../sources/files/paths';
import { GitTree } from '../../sources/git/tree';
import { findBranchPoints } from '../../sources/git/trunk';
import { isRemote, type ParsedPointer, rebased } from '../../sources/load/pointers';
import type { SchemaLoader } from '../../sources/load/schema-loader';
import { asList, once } from '../../support/collections';
import { InputError, unlessUnreadable } from '../../support/errors';
import { movingSnapshotPath, recordedSources } from '../store/release-snapshot';
import { readCommitted, readStored } from '../store/stored-files';
import { atHead, type Baseline, type Committed } from './baseline';
import { loadOwnSchema } from './own-schema';
import type { BaselineQuestion } from './question';
import { committedSnapshot, type Identity, readSnapshot, snapshotOnDisk } from './snapshot-baseline';

/** The recorded pointers, with the options that the project has today. */
function withTodaysOptions(
  recorded: readonly ParsedPointer[],
  { pointers }: BaselineQuestion,
  base: string,
): ParsedPointer[] {
  const today = rebased(pointers.schema, base, '');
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
  question: BaselineQuestion,
  identity: Identity,
): Promise<Committed | undefined> {
  const { base, warn } = loader.search;
  const released = once(() => committedSnapshot(loader, commit, snapshot, identity));
  const path = (await commit.kindOf(snapshot)) ? snapshot : (await released())?.path;
  if (path === undefined)
    return question.pointers.schema.some(isRemote)
      ? undefined
      : unlessUnreadable(loadOwnSchema(loader, question.pointers.schema, commit, identity.current));

  const recorded = recordedSources((await readCommitted(commit, path)) ?? '', path);
  if (recorded.length === 0) {
    const moving = movingSnapshotPath(path);
    const schema = await readSnapshot(loader, commit, moving, identity.current);
    return schema ? { name: displayPath(base, moving) + commit.where, schema, commit } : released();
  }
  // The branch that mends a broken trunk must be able to run.
  const own = await loadOwnSchema(loader, withTodaysOptions(recorded, question, base), commit, identity.current).catch(
    (error: unknown) => {
      if (!(error instanceof InputError)) throw error;
      warn(`The schema${commit.where} cannot be read, so the last release stands in for it. ${error.message}`);
    },
  );
  return own ?? released();
}

/** Under `writeOn: release`: the schema where this branch left the trunk, else at `HEAD`, else in a snapshot on disk. */
export async function loadBranchBaseline(
  loader: SchemaLoader,
  snapshot: string,
  question: BaselineQuestion,
  identity: Identity,
): Promise<Baseline> {
  const { base, repositories, warn } = loader.search;
  async function onDisk(): Promise<Baseline> {
    const moving = movingSnapshotPath(snapshot);
    const isMoving = existsSync(moving) && recordedSources(readStored(base, snapshot) ?? '', snapshot).length === 0;
    return snapshotOnDisk(loader, isMoving ? moving : snapshot, identity);
  }
  const repository = repositories.around(snapshot);
  const head = await repository?.findCommit('HEAD');
  if (!repository || !head) return onDisk();

  const at = (commit: GitTree): Promise<Committed | undefined> =>
    schemaAt(loader, commit, snapshot, question, identity);
  const { trunk, target } = await findBranchPoints(repository, head, question.options.trunk, warn);
  const others = asList(target && (await at(target)));
  const published = trunk && (await at(trunk));
  if (published) return { ...published, files: [], commits: [trunk], others };
  const found = await atHead(
    repository,
    head,
    async (id) => (await at(new GitTree(repository, id, id === head ? 'HEAD' : undefined)))?.schema,
  );
  return found.schema ? { name: 'the schema at HEAD', files: [], ...found, others } : { ...(await onDisk()), others };
}
