import type { DraftSplit } from '../../changelog/drafts/join-notes';
import { restorePublishedEntries, sameEntryFinder } from '../../changelog/drafts/restore';
import { withDefaultTitle } from '../../changelog/drafts/update';
import type { Changelog } from '../../changelog/parse';
import { type Entry, fingerprintAfter, hasMarker, isEntry, mentionsFingerprint } from '../../changelog/text/blocks';
import { InputError } from '../../support/errors';

// Decides which entries of a changelog are published, as seen from one baseline.
//
// Write an entry as the two schemas that it joins. A branch has added C→D, and the baseline is the schema C:
//
//   on the branch    at the baseline's commit
//   C→D              -                           unpublished
//   B→C              -                           published: the trunk got C without a run, and this fills the gap
//   A→B              A→B                         published
//   Z→A              -                           published: the trunk has pruned it, but it leads up to A→B
//
// Without a commit to ask, the fingerprint of C alone gives the same result: what stands above it is unpublished.

/** A changelog's entries, each list newest first. */
export interface Timeline {
  readonly published: readonly Entry[];
  readonly unpublished: readonly Entry[];
}

/** The entries that the commits' changelogs lack, except those that lead up to the baseline. */
function entriesSinceCommits(
  entries: readonly Entry[],
  published: readonly Changelog[],
  fingerprint: () => string,
): Entry[] {
  const publishedEntries = published.flatMap(({ blocks }) => blocks.filter(isEntry));
  const asPublished = sameEntryFinder(publishedEntries);
  // Two trunks that make the same change write entries with one id, but each has its own approvals.
  const isInCommits = (entry: Entry): boolean => {
    const { marker } = asPublished(entry) ?? {};
    return (
      marker !== undefined &&
      (marker.id !== entry.marker.id || marker.approvals.join() === entry.marker.approvals.join())
    );
  };
  if (entries.every(isInCommits)) return [];
  const baseline = fingerprint();
  const reachedByPublished = new Set(publishedEntries.map(({ marker }) => marker.to));
  const newest = published.flatMap(({ blocks }) => blocks.find(hasMarker) ?? []);
  const commitReachesBaseline = newest.some((block) => fingerprintAfter(block) === baseline);
  const lastFromBaseline = entries.findLastIndex(({ marker }) => marker.from === baseline);

  const unpublished: Entry[] = [];
  let isBelowGap = false;
  let publishedAbove: Entry | undefined;
  for (const [index, entry] of entries.entries()) {
    const { to, imported } = entry.marker;
    const isCommitted = isInCommits(entry);
    isBelowGap ||= !isCommitted && to === baseline && (!commitReachesBaseline || imported !== undefined);
    const wasPruned = to === publishedAbove?.marker.from && !reachedByPublished.has(to);
    const isImportedPast = imported !== undefined && index > lastFromBaseline;
    if (isCommitted || isBelowGap || wasPruned || isImportedPast) publishedAbove = entry;
    else unpublished.push(entry);
  }
  if (newest.length > 0 || isBelowGap || unpublished.length < 2) return unpublished;
  // The commit has no changelog to go by. Entries from before the baseline must not be lost.
  return unpublished.filter((entry) => entries.indexOf(entry) <= lastFromBaseline);
}

/** The entries above the newest marker that names the baseline. During a conflict, those of each side. */
function entriesSinceSchema({ blocks, oneSided }: Changelog, baseline: string): Entry[] {
  const marked = blocks.filter(hasMarker);
  const index = marked.findIndex((block) => mentionsFingerprint([block], baseline));
  const found = marked[index];
  if (!found) return [];
  if (!oneSided.some((ids) => ids.length > 0))
    return marked.slice(0, fingerprintAfter(found) === baseline ? index : index + 1).filter(isEntry);
  return oneSided.flatMap((ids) => {
    const side = marked.filter(isEntry).filter(({ marker }) => ids.includes(marker.id));
    const reached = side.findIndex(({ marker }) => marker.to === baseline);
    return reached < 0 ? side : side.slice(0, reached);
  });
}

/**
 * `committed` holds the changelog at each commit that the baseline stands for, and is empty if git cannot tell.
 * `fingerprint` is the baseline's, which is worked out only if it is needed.
 */
export function timelineOf(changelog: Changelog, committed: readonly Changelog[], fingerprint: () => string): Timeline {
  const entries = changelog.blocks.filter(isEntry);
  const unpublished =
    committed.length > 0 || entries.length === 0
      ? entriesSinceCommits(entries, committed, fingerprint)
      : entriesSinceSchema(changelog, fingerprint());
  return { published: entries.filter((entry) => !unpublished.includes(entry)), unpublished };
}

/**
 * Under `writeOn: change`, the entries that are not published are drafts. Published ones that the file has lost are put
 * back. `atCommits` is as for `timelineOf`.
 */
export function splitDrafts(
  changelog: Changelog,
  atCommits: readonly Changelog[],
  baseline: { readonly name: string; readonly isFixedRef?: boolean },
  fingerprint: string,
): DraftSplit & { readonly published: readonly Entry[] } {
  // A fixed ref may be stale, so its changelog is asked only if it has begun and no marker on disk names its schema.
  const committed = atCommits.filter(
    ({ blocks }) =>
      !baseline.isFixedRef || (blocks.some(hasMarker) && !mentionsFingerprint(changelog.blocks, fingerprint)),
  );
  const blocks = restorePublishedEntries({ ...changelog, blocks: withDefaultTitle(changelog) }, committed);
  const { published, unpublished } = timelineOf({ ...changelog, blocks }, committed, () => fingerprint);
  // One run writes one draft. Only git or a conflict can show that several are this branch's.
  const isExplained = committed.length > 0 || changelog.oneSided.some((ids) => ids.length > 0);
  if (isExplained || unpublished.length < 2) return { blocks, drafts: unpublished, published };
  throw new InputError(
    `The baseline ${baseline.name} is out of date: ${changelog.file} has ${unpublished.length} entries after it, and a new one would repeat them. ` +
      'Update the baseline (for a git ref, run `git fetch`), or use a merge base such as git:origin/main...HEAD:schema.graphql. Nothing was written.',
  );
}
