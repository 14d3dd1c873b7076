import { type Block, type Entry, fingerprintAfter, hasMarker, isEntry } from '../../changelog/text/blocks';
import { printEndMarker } from '../../changelog/text/marker';
import { visibleSchema } from '../../schema/audience/visible-schema';
import { joinSchemas } from '../../schema/model/join-schemas';
import type { Schema } from '../../schema/model/schema';
import { printSnapshot } from '../../schema/model/snapshot';
import { displayPath } from '../../sources/files/paths';
import { GitTree } from '../../sources/git/tree';
import type { SchemaLoader } from '../../sources/load/schema-loader';
import { getOrCreate } from '../../support/collections';
import { ignoreInputError } from '../../support/errors';
import { schemaOfSnapshot } from '../store/snapshot';
import { readCommitted } from '../store/stored-files';
import type { BaselineConfig } from './config';
import { importedBaseline } from './imported-baseline';
import { hasFingerprint, hasFingerprintBeside, hasThinFingerprint } from './recorded-schema';
import { tryLoadSchemaAtCommit } from './schema-at-commit';
import { readSnapshot } from './snapshot-baseline';

// Works out from git which schema a changelog ends at. Only a snapshot that is in doubt needs this.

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
async function revisionsOf({ search }: SchemaLoader, { output, snapshot = '' }: BaselineConfig): Promise<GitTree[]> {
  const repository = search.repositories.containing(output);
  if (!repository) return [];
  const tips = (await Promise.all(TIPS.map((ref) => repository.findCommit(ref)))).filter((id) => id !== undefined);
  const paths = [output, snapshot].map((path) => displayPath(repository.root, path));
  const inside = paths.filter((path) => !path.startsWith('../')).map((path) => `:(top,literal)${path}`);
  const list = (...starts: string[]): Promise<string[]> =>
    repository.lines(['rev-list', '--full-history', '--date-order', `-${MAX_COMMITS}`, ...starts, '--', ...inside]);
  if (tips.length === 0) return [];
  const ids = [...(await list(...tips)), ...(await list('--branches', '--remotes', '--tags', '--not', ...tips))];
  return ids.map((id) => new GitTree(repository, id));
}

const holds = (changelog: string, block: Block): boolean =>
  changelog.includes(isEntry(block) ? printEndMarker(block.marker.id) : block.text.trim());

/** The revisions whose changelog has this block, oldest first. The search ends soon after it has passed them. */
async function revisionsHolding(block: Block, revisions: readonly GitTree[], output: string): Promise<GitTree[]> {
  const found: GitTree[] = [];
  let misses = 0;
  for (const commit of revisions) {
    if (holds((await readCommitted(commit, output)) ?? '', block)) {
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
  loader: SchemaLoader,
  project: BaselineConfig,
  blocks: readonly Block[],
  stored: Schema | undefined,
  current: Schema,
): Promise<ChangelogEnd> {
  const { settings, output, snapshot = '', pointers } = project;
  const newest = blocks.find(hasMarker);
  if (!newest) return { schema: stored, joined: [] };
  const revisions = await revisionsOf(loader, project);
  const view = (schema: Schema): Schema => visibleSchema(schema, settings.audience, 'the snapshot');
  const parsed = new Map<string | undefined, Promise<Schema | undefined>>();
  const snapshotAt = async (commit: GitTree): Promise<Schema | undefined> =>
    getOrCreate(parsed, await readCommitted(commit, snapshot), () =>
      ignoreInputError(readSnapshot(loader.search, commit, snapshot, current)),
    );
  async function findSnapshot(fingerprint: string, among: readonly GitTree[]): Promise<Schema | undefined> {
    for (const revision of among) {
      const schema = await snapshotAt(revision);
      if (schema && hasFingerprint(schema, fingerprint, settings)) return view(schema);
    }
    return undefined;
  }
  const holding = (block: Block): Promise<GitTree[]> => revisionsHolding(block, revisions, output);

  const fingerprint = fingerprintAfter(newest);
  const since = await holding(newest);
  const [first] = since;
  async function schemaOfNewest(imported: readonly string[] | undefined): Promise<Schema | undefined> {
    const named = (schema: Schema | undefined): Schema | undefined =>
      schema && hasFingerprint(schema, fingerprint, settings) ? view(schema) : undefined;
    const exact = named(stored) ?? (await findSnapshot(fingerprint, [...since, ...revisions]));
    if (exact) return exact;
    const earlier = revisions.filter((revision) => !since.includes(revision)).slice(0, MAX_THIN_TRIES);
    const others = (await Promise.all(earlier.map(snapshotAt))).filter((schema) => schema !== undefined);
    const isThin = (schema: Schema): boolean =>
      others.some((other) => hasFingerprintBeside(schema, view(other), fingerprint)) ||
      hasThinFingerprint(schema, fingerprint);
    const written = [stored, first && (await snapshotAt(first))].filter((schema) => schema !== undefined);
    return (
      written.map(view).find(isThin) ??
      named(imported && (await ignoreInputError(importedBaseline(loader, imported)))?.schema) ??
      named(first && (await tryLoadSchemaAtCommit(loader, pointers.schema, first, current))?.schema)
    );
  }

  const entries = blocks.filter(isEntry).filter((entry) => entry !== newest && !entry.marker.imported);
  const known = await readCommitted(first, output);
  const joined = known === undefined ? [] : entries.filter((entry) => !holds(known, entry));
  let schema = await schemaOfNewest((isEntry(newest) ? newest.marker : newest).imported);
  for (const entry of joined.toReversed()) {
    const from = await findSnapshot(entry.marker.from, revisions);
    const to = await findSnapshot(entry.marker.to, [...(await holding(entry)), ...revisions]);
    const text = schema && from && to && printSnapshot(joinSchemas(from, schema, to));
    schema = text
      ? await ignoreInputError(Promise.resolve().then(() => schemaOfSnapshot(text, snapshot, current)))
      : undefined;
  }
  return { schema, joined };
}
