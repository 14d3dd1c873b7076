import { InputError } from '../../support/errors';
import type { Changelog } from '../parse';
import { type Block, type Entry, fingerprintAfter, hasMarker, isEntry } from '../text/blocks';
import { restorePublishedEntries, sameEntryFinder } from './restore';

/** A changelog's entries, split into history, which must stay as it is, and drafts, which a run may rewrite. */
export interface DraftSplit {
  /** The whole changelog, including published entries that the file had lost. */
  readonly blocks: readonly Block[];
  /** All drafts are replaced by one entry from the baseline to the current schema. */
  readonly drafts: readonly Entry[];
  /** Newest first. */
  readonly history: readonly Entry[];
  /** The changelog has markers outside the drafts, but no marker has the baseline's fingerprint. */
  readonly isGap: boolean;
}

export interface BaselineFingerprint {
  readonly fingerprint: string;
  readonly name: string;
}

/**
 * The drafts when the baseline is a merge base or `HEAD`: the entries that the commit's changelog lacks, except those
 * that lead up to the baseline.
 */
function draftsSinceCommit(entries: readonly Entry[], published: readonly Changelog[], baseline: string): Entry[] {
  const publishedEntries = published.flatMap(({ blocks }) => blocks.filter(isEntry));
  const asPublished = sameEntryFinder(publishedEntries);
  const reachedByPublished = new Set(publishedEntries.map(({ marker }) => marker.to));
  const newest = published.flatMap(({ blocks }) => blocks.find(hasMarker) ?? []);
  const commitReachesBaseline = newest.some((block) => fingerprintAfter(block) === baseline);
  const lastFromBaseline = entries.findLastIndex(({ marker }) => marker.from === baseline);

  const drafts: Entry[] = [];
  let hasReachedBaseline = false;
  let lastHistoryEntry: Entry | undefined;
  for (const [index, entry] of entries.entries()) {
    const { to, imported } = entry.marker;
    const isPublished = asPublished(entry) !== undefined;
    // The commit's schema can be ahead of its changelog. An entry that fills that gap is history, as all below it are.
    const fillsGap = !isPublished && to === baseline && (!commitReachesBaseline || imported !== undefined);
    hasReachedBaseline ||= fillsGap;
    const leadsToHistory = to === lastHistoryEntry?.marker.from && !reachedByPublished.has(to);
    const isImportedPast = imported !== undefined && index > lastFromBaseline;
    if (isPublished || hasReachedBaseline || leadsToHistory || isImportedPast) lastHistoryEntry = entry;
    else drafts.push(entry);
  }
  if (newest.length > 0 || hasReachedBaseline || drafts.length < 2) return drafts;
  // The commit has no changelog to go by, as after a rename. Entries from before the baseline must not be lost.
  return drafts.filter((entry) => entries.indexOf(entry) <= lastFromBaseline);
}

/** The drafts during a merge conflict: on each side, the entries newer than the one that leads to the baseline. */
function draftsOfConflict(entries: readonly Entry[], oneSided: Changelog['oneSided'], baseline: string): Entry[] {
  if (!entries.some(({ marker }) => marker.from === baseline || marker.to === baseline)) return [];
  return oneSided.flatMap((ids) => {
    const side = entries.filter(({ marker }) => ids.includes(marker.id));
    const reached = side.findIndex(({ marker }) => marker.to === baseline);
    return reached < 0 ? side : side.slice(0, reached);
  });
}

/**
 * The drafts when git cannot say what is published: the one entry after the baseline. Several mean a stale baseline,
 * which is an error.
 */
function newestAfterBaseline(blocks: readonly Block[], baseline: BaselineFingerprint, file: string): Entry[] {
  const marked = blocks.filter(hasMarker);
  const { fingerprint } = baseline;
  const index = marked.findIndex(
    (block) => fingerprintAfter(block) === fingerprint || (isEntry(block) && block.marker.from === fingerprint),
  );
  const found = marked[index];
  const later = found
    ? marked.slice(0, fingerprintAfter(found) === fingerprint ? index : index + 1).filter(isEntry)
    : [];
  if (later.length < 2) return later;
  throw new InputError(
    `The baseline ${baseline.name} is out of date: ${file} has ${later.length} entries after it, and a new one would repeat them. ` +
      'Update the baseline (for a git ref, run `git fetch`), or use a merge base such as git:origin/main...HEAD:schema.graphql. Nothing was written.',
  );
}

function findDrafts(
  { blocks, oneSided, file }: Changelog,
  published: readonly Changelog[],
  baseline: BaselineFingerprint,
): Entry[] {
  const entries = blocks.filter(isEntry);
  if (published.length > 0) return draftsSinceCommit(entries, published, baseline.fingerprint);
  const isConflicted = oneSided.some((ids) => ids.length > 0);
  return isConflicted
    ? draftsOfConflict(entries, oneSided, baseline.fingerprint)
    : newestAfterBaseline(blocks, baseline, file);
}

/**
 * Decides which entries are drafts. If the baseline comes from a merge base or `HEAD`, `published` holds the changelog
 * at each commit that it stands for. Otherwise it is empty.
 */
export function splitDraftsFromPublished(
  changelog: Changelog,
  published: readonly Changelog[],
  baseline: BaselineFingerprint,
): DraftSplit {
  const { fingerprint } = baseline;
  const blocks = restorePublishedEntries(changelog, published);
  const drafts = findDrafts({ ...changelog, blocks }, published, baseline);
  const settled = blocks.filter(hasMarker).filter((block) => !drafts.includes(block as Entry));
  const isKnown = mentionsFingerprint(settled, fingerprint) || drafts.some(({ marker }) => marker.from === fingerprint);
  return { blocks, drafts, history: settled.filter(isEntry), isGap: settled.length > 0 && !isKnown };
}

export function mentionsFingerprint(blocks: readonly Block[], fingerprint: string): boolean {
  return blocks
    .filter(hasMarker)
    .some((block) => fingerprintAfter(block) === fingerprint || (isEntry(block) && block.marker.from === fingerprint));
}
