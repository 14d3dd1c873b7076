import { publishedFactsOf } from '../../changelog/drafts/past';
import type { Entry } from '../../changelog/text/blocks';
import { diff } from '../../gate/assess';
import { compareVersions, versionNumbers } from '../../schema/deprecation/versions';
import { type Branch, mergeBasesWith } from '../../sources/git/branches';
import { GitTree } from '../../sources/git/tree';
import { trunkBranches } from '../../sources/git/trunk';
import { InputError } from '../../support/errors';
import { shellQuote } from '../../support/strings';
import { assertNoLostReleases, lostReleases } from '../ledger/lost-releases';
import type { ReleasePlan, ReleaseRequest } from '../plan/release';
import type { CommitRevision, Revisions } from '../revision/revisions';

// Stops a run or a release whose changelog lacks a release that is published.

export async function assertKeepsReleasesOf({ project, changelog }: Revisions, at: CommitRevision): Promise<void> {
  assertNoLostReleases(changelog, project, await at.changelog(), { ...at.commit, ...(await at.paths()) });
}

/** Negative if `version` is older than the newest of the entries, and zero if that cannot be told. */
function compareWithNewest(version: string | undefined, entries: readonly Entry[]): number {
  const newest = publishedFactsOf(entries, entries).version;
  return version && newest && versionNumbers(version).length > 0 ? compareVersions(version, newest) : 0;
}

/**
 * Throws if the trunk has a release that this branch lacks. A maintenance line may lack it: it is told by having no
 * higher version, and by repeating nothing of that release.
 */
export async function assertHasLastRelease(
  revisions: Revisions,
  { version, allowsExisting }: ReleaseRequest,
  { assessment, consumed }: ReleasePlan,
): Promise<void> {
  const { project, changelog, repository } = revisions;
  const { settings } = project;
  const head = (await revisions.head())?.commit.id;
  if (!repository || !head) return;
  const branch = await repository.currentBranch();
  if (branch === undefined && allowsExisting) return;
  const trunks = await trunkBranches(repository, settings.trunk);
  const names = ['', ...(await repository.remotes()).map((remote) => `${remote}/`)].map((prefix) => prefix + branch);
  const own = trunks.filter(({ name }) => names.includes(name));
  const forks = await mergeBasesWith(repository, head, own.length > 0 ? own : trunks);
  for (const { commit } of forks) await assertKeepsReleasesOf(revisions, revisions.at(commit));

  async function isMaintenance(missing: readonly Entry[], at: GitTree): Promise<boolean> {
    const order = compareWithNewest(version, missing);
    if (order > 0 || missing.some(({ marker }) => consumed.some(({ key }) => marker.used.includes(key)))) return false;
    const shared = await revisions.at(at).schema();
    if (!shared) return order < 0;
    // What was unreleased where the branch left the trunk is in the trunk's release.
    const told = diff(assessment.before, revisions.visible(shared, `the schema${at.where}`)).changes;
    const places = new Set(told.map(({ rule, coordinate }) => `${rule} ${coordinate}`));
    return !assessment.changes.some(({ rule, coordinate }) => places.has(`${rule} ${coordinate}`));
  }

  const ahead: { trunk: Branch; entry: Entry }[] = [];
  for (const trunk of own.length > 0 ? own : trunks) {
    const fork = forks.find(({ branches }) => branches.includes(trunk))?.commit;
    if (own.length === 0 && !fork) continue;
    const tip = revisions.at(new GitTree(repository, trunk.commit, trunk.name));
    const missing = lostReleases(changelog, await tip.changelog());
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
