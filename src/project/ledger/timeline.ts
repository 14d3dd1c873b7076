import { sameEntryFinder } from '../../changelog/drafts/restore';
import type { Changelog } from '../../changelog/parse';
import { type Entry, fingerprintAfter, hasMarker, isEntry, mentionsFingerprint } from '../../changelog/text/blocks';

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
  if (entries.every(asPublished)) return [];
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
    const isCommitted = asPublished(entry) !== undefined;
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
