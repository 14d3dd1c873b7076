import { publishedFactsOf } from '../../changelog/drafts/past';
import { lostEntries } from '../../changelog/drafts/restore';
import { printChangelog } from '../../changelog/drafts/update';
import { type Changelog, needsRebuilding, parseChangelog } from '../../changelog/parse';
import { type Entry, isEntry } from '../../changelog/text/blocks';
import { type Assessment, diff } from '../../gate/assess';
import { visibleSchema } from '../../schema/audience/visible-schema';
import { displayPath } from '../../sources/files/paths';
import { type Branch, mergeBasesWith } from '../../sources/git/branches';
import { GitTree } from '../../sources/git/tree';
import { trunkBranches } from '../../sources/git/trunk';
import type { SchemaLoader } from '../../sources/load/schema-loader';
import { InputError } from '../../support/errors';
import { shellQuote } from '../../support/strings';
import { tryLoadSchemaAtCommit } from '../baseline/schema-at-commit';
import { readCommitted } from '../store/stored-files';
import type { Project } from './project';

// Stops a run or a release whose changelog lacks a release that is published.

/** The entries that the commit's changelog has and this one lacks, newest first. */
async function entriesOnlyAt(commit: GitTree, output: string, changelog: Changelog): Promise<Entry[]> {
  const text = await readCommitted(commit, output);
  if (text === undefined || text === printChangelog(changelog, changelog.blocks) || needsRebuilding(text)) return [];
  return lostEntries(changelog.blocks, parseChangelog(text, changelog.file + commit.where).blocks.filter(isEntry));
}

/**
 * Throws if the changelog lacks a published entry. Restoring just the entry would not do, since its release also
 * changed the snapshot.
 */
export async function assertNoLostReleases(
  { base, output, snapshot = '' }: Project,
  changelog: Changelog,
  commits: readonly GitTree[],
): Promise<void> {
  for (const commit of commits) {
    const [lost] = await entriesOnlyAt(commit, output, changelog);
    if (!lost) continue;
    const files = [output, snapshot].map((path) => shellQuote(displayPath(base, path)));
    throw new InputError(
      `${changelog.file} lacks the entry of ${lost.marker.date}, which is published${commit.where}. ` +
        `Restore it with \`git checkout ${commit.id.slice(0, 12)} -- ${files.join(' ')}\`. To take only its text out, keep its two markers.`,
    );
  }
}

/** The release that is about to be written. */
interface NewRelease {
  readonly version: string | undefined;
  readonly assessment: Assessment;
  /** The keys of its note and approval files. */
  readonly used: readonly string[];
  /** `--allow-existing`, with which a job releases a tag and then takes the result to the trunk itself. */
  readonly allowsExisting: boolean;
}

/** Negative if `version` is older than the newest of the entries, and zero if that cannot be told. */
function compareWithNewest(version: string | undefined, entries: readonly Entry[]): number {
  const own = /\d+(\.\d+)*/.exec(version?.replace(/^\S+@/, '') ?? '')?.[0];
  const newest = publishedFactsOf(entries, entries).version;
  return own && newest ? own.localeCompare(newest, 'en', { numeric: true }) : 0;
}

/**
 * Throws if the trunk has a release that this branch lacks. A maintenance line may lack it: it is told by having no
 * higher version, and by repeating nothing of that release.
 */
export async function assertHasLastRelease(
  loader: SchemaLoader,
  project: Project,
  changelog: Changelog,
  { version, assessment, used, allowsExisting }: NewRelease,
): Promise<void> {
  const { output, settings, pointers } = project;
  const repository = loader.search.repositories.containing(output);
  const head = await repository?.findCommit('HEAD');
  if (!repository || !head) return;
  const branch = await repository.currentBranch();
  if (branch === undefined && allowsExisting) return;
  const trunks = await trunkBranches(repository, settings.trunk);
  const names = ['', ...(await repository.remotes()).map((remote) => `${remote}/`)].map((prefix) => prefix + branch);
  const own = trunks.filter(({ name }) => names.includes(name));
  const forks = await mergeBasesWith(repository, head, own.length > 0 ? own : trunks);
  await assertNoLostReleases(
    project,
    changelog,
    forks.map(({ commit }) => commit),
  );

  async function isMaintenance(missing: readonly Entry[], at: GitTree): Promise<boolean> {
    const order = compareWithNewest(version, missing);
    if (order > 0 || missing.some(({ marker }) => marker.used.some((key) => used.includes(key)))) return false;
    const shared = await tryLoadSchemaAtCommit(loader, pointers.schema, at, assessment.after);
    if (!shared) return order < 0;
    // What was unreleased where the branch left the trunk is in the trunk's release.
    const told = diff(assessment.before, visibleSchema(shared.schema, settings.audience, shared.name)).changes;
    const places = new Set(told.map(({ rule, coordinate }) => `${rule} ${coordinate}`));
    return !assessment.changes.some(({ rule, coordinate }) => places.has(`${rule} ${coordinate}`));
  }

  const ahead: { trunk: Branch; entry: Entry }[] = [];
  for (const trunk of own.length > 0 ? own : trunks) {
    const fork = forks.find(({ branches }) => branches.includes(trunk))?.commit;
    if (own.length === 0 && !fork) continue;
    const missing = await entriesOnlyAt(new GitTree(repository, trunk.commit, trunk.name), output, changelog);
    const [entry] = missing;
    if (own.length === 0 && fork && entry && (await isMaintenance(missing, fork))) return;
    if (entry) ahead.push({ trunk, entry });
    // A branch that may belong to several trunks need only be up to date with one. A fork's stale copy is no such trunk.
    else if (own.length === 0 && settings.trunk.length > 1) return;
  }
  const [first] = ahead;
  if (!first) return;
  throw new InputError(
    `This branch lacks the release of ${first.entry.marker.date}, which ${changelog.file} has on ${first.trunk.name}. ` +
      `Run \`git merge ${shellQuote(first.trunk.name)}\`, then release again. ` +
      (own.length > 0 ? '' : 'If it is a maintenance line, push it and name it in `trunk`. ') +
      'Nothing was written.',
  );
}
