import {
  type Block,
  containsBlock,
  type Entry,
  fingerprintAfter,
  hasMarker,
  isEntry,
  type StartBlock,
} from '../../changelog/text/blocks';
import { joinSchemas } from '../../schema/model/join-schemas';
import type { Schema } from '../../schema/model/schema';
import { printSnapshot } from '../../schema/model/snapshot';
import { GitTree } from '../../sources/git/tree';
import { getOrCreate, unique } from '../../support/collections';
import { ignoreInputError } from '../../support/errors';
import { hasFingerprint, hasFingerprintBeside, hasThinFingerprint } from '../ledger/recorded-fingerprint';
import type { ProjectPaths } from '../project';
import type { CommitRevision, Revisions } from '../revision/revisions';
import { schemaOfSnapshot } from '../store/snapshot';
import { importedBaseline } from './missing-snapshot';

// Works out from git which schema a changelog ends at. Only a snapshot that is in doubt needs this.
//
// Say main and a maintenance line each release from the schema A, and the line is then merged into main:
//
//   A→M   main's release, the newest marker
//   A→L   the line's release, which the merge has put below it
//   start A
//
// No marker names the schema that clients now know. It is M with the changes from A to L. All three are snapshots in
// git, and A→L is known to be joined because the commit that first had A→M lacks it.

const MAX_COMMITS = 200;
const MAX_MISSES = 20;
const MAX_THIN_TRIES = 3;
const TIPS = ['HEAD', 'MERGE_HEAD', 'REBASE_HEAD', 'CHERRY_PICK_HEAD'];

export interface ChangelogEnd {
  /** As the audience sees it. Undefined if git lacks a part of it. */
  readonly schema: Schema | undefined;
  /** The entries of another line of releases, which the newest entry knew nothing of. */
  readonly joined: readonly Entry[];
}

/** The commits that changed the changelog or the snapshot, newest first. A picked release may be on any branch. */
async function commitsChanging(revisions: Revisions): Promise<CommitRevision[]> {
  const { repository, project } = revisions;
  const tips = (await Promise.all(TIPS.map(async (ref) => repository?.findCommit(ref)))).filter(
    (id) => id !== undefined,
  );
  if (!repository || tips.length === 0) return [];
  const at = (id: string): CommitRevision => revisions.at(new GitTree(repository, id));
  const list = (places: readonly ProjectPaths[], starts: readonly string[]): Promise<string[]> => {
    const paths = places.flatMap(({ output, snapshot = '' }) => [output, snapshot]);
    const inside = unique(paths.filter((path) => path.startsWith(repository.root))).map((path) =>
      repository.pathspec(path),
    );
    return repository.lines([
      'rev-list',
      '--full-history',
      '--date-order',
      `-${MAX_COMMITS}`,
      ...starts,
      '--',
      ...inside,
    ]);
  };
  // The first commit with today's paths may be a move.
  const oldest = (await list([project], tips)).at(-1);
  const earlier = await repository.findCommit(oldest ? `${oldest}^` : 'HEAD');
  const places = [project, ...(earlier ? [await at(earlier).paths()] : [])];
  const elsewhere = await list(places, ['--branches', '--remotes', '--tags', '--not', ...tips]);
  return [...(await list(places, tips)), ...elsewhere].map(at);
}

/** The commits whose changelog has this block, oldest first. The search ends soon after it has passed them. */
async function commitsWith(block: Entry | StartBlock, commits: readonly CommitRevision[]): Promise<CommitRevision[]> {
  const found: CommitRevision[] = [];
  let misses = 0;
  for (const commit of commits) {
    if (containsBlock(await commit.changelogText(), block)) {
      found.unshift(commit);
      misses = 0;
    } else if (found.length > 0 && ++misses === MAX_MISSES) break;
  }
  return found;
}

/**
 * The schema that the newest marker names, with the changes of each entry that a merge has put below it since. `stored`
 * is the snapshot in doubt.
 */
export async function findChangelogEnd(
  revisions: Revisions,
  blocks: readonly Block[],
  stored: Schema | undefined,
): Promise<ChangelogEnd> {
  const { current, project } = revisions;
  const { audience } = project.settings;
  const newest = blocks.find(hasMarker);
  if (!newest) return { schema: stored, joined: [] };
  const commits = await commitsChanging(revisions);
  const view = (schema: Schema): Schema => revisions.visible(schema, 'the snapshot');
  const parsed = new Map<string, Promise<Schema | undefined>>();
  async function snapshotAt(commit: CommitRevision): Promise<Schema | undefined> {
    const found = await commit.snapshot();
    return found && getOrCreate(parsed, found.text, () => ignoreInputError(found.schema()));
  }
  async function findSnapshot(fingerprint: string, among: readonly CommitRevision[]): Promise<Schema | undefined> {
    for (const commit of among) {
      const schema = await snapshotAt(commit);
      if (schema && hasFingerprint(schema, fingerprint, audience)) return view(schema);
    }
    return undefined;
  }

  const fingerprint = fingerprintAfter(newest);
  const since = await commitsWith(newest, commits);
  const [first] = since;
  async function schemaOfNewest(imported: readonly string[] | undefined): Promise<Schema | undefined> {
    const named = (schema: Schema | undefined): Schema | undefined =>
      schema && hasFingerprint(schema, fingerprint, audience) ? view(schema) : undefined;
    const exact = named(stored) ?? (await findSnapshot(fingerprint, [...since, ...commits]));
    if (exact) return exact;
    const earlier = commits.filter((commit) => !since.includes(commit)).slice(0, MAX_THIN_TRIES);
    const others = (await Promise.all(earlier.map(snapshotAt))).filter((schema) => schema !== undefined);
    const isThin = (schema: Schema): boolean =>
      others.some((other) => hasFingerprintBeside(schema, view(other), fingerprint)) ||
      hasThinFingerprint(schema, fingerprint);
    const written = [stored, first && (await snapshotAt(first))].filter((schema) => schema !== undefined);
    return (
      written.map(view).find(isThin) ??
      named(imported && (await ignoreInputError(importedBaseline(revisions, imported)))?.schema) ??
      named(await first?.schema())
    );
  }

  const entries = blocks.filter(isEntry).filter((entry) => entry !== newest && !entry.marker.imported);
  const known = await first?.changelogText();
  const joined = known === undefined ? [] : entries.filter((entry) => !containsBlock(known, entry));
  let schema = await schemaOfNewest((isEntry(newest) ? newest.marker : newest).imported);
  for (const entry of joined.toReversed()) {
    const from = await findSnapshot(entry.marker.from, commits);
    const to = await findSnapshot(entry.marker.to, [...(await commitsWith(entry, commits)), ...commits]);
    const text = schema && from && to && printSnapshot(joinSchemas(from, schema, to));
    schema = text
      ? await ignoreInputError(Promise.resolve().then(() => schemaOfSnapshot(text, 'the snapshot', current)))
      : undefined;
  }
  return { schema, joined };
}
