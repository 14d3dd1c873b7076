import type { Past } from '../policy/past';
import { InputError } from '../support/errors';
import { type Block, type Entry, isEntry, isMarked, reachedBy } from './blocks';
import { insertAtTop, replace } from './edit';
import { notesOf } from './notes';
import type { Changelog } from './parse';

/** Which entries are history and which are the draft. */
export interface Survey {
  /** With the published entries that the file had lost. */
  readonly blocks: readonly Block[];
  /** Together they are replaced by one entry from the baseline to the current schema. */
  readonly drafts: readonly Entry[];
  /** Newest first. */
  readonly history: readonly Entry[];
  /** The changelog has markers, and none of them knows the baseline. */
  readonly isGap: boolean;
}

export interface BaselineMark {
  readonly fingerprint: string;
  readonly name: string;
}

/** `history` may have imported, under another id, what a run had written before. */
function isSameEntry({ marker: a }: Entry, { marker: b }: Entry): boolean {
  return a.id === b.id || (Boolean(a.imported ?? b.imported) && a.from === b.from && a.to === b.to);
}

/** Puts back the newest published entries if the file lost them. A person may prune the old ones. */
function restore(changelog: Changelog, published: readonly Changelog[]): readonly Block[] {
  const { eol, contested } = changelog;
  let { blocks } = changelog;
  for (const version of published) {
    const entries = version.blocks
      .filter(isEntry)
      .map((entry) => ({ ...entry, text: entry.text.replace(/\r?\n/g, eol) }));
    const inFile = (entry: Entry): Entry | undefined =>
      blocks.filter(isEntry).find((other) => isSameEntry(entry, other));
    // `history` tells the same story in other entries.
    const isRetold = ({ marker }: Entry): boolean =>
      blocks
        .filter(isEntry)
        .some(
          (other) =>
            other.marker.imported &&
            other.marker.to === marker.to &&
            !entries.some((known) => isSameEntry(known, other)),
        );
    const newestKept = entries.findIndex((entry) => inFile(entry) !== undefined || isRetold(entry));
    for (const entry of (newestKept < 0 ? entries : entries.slice(0, newestKept)).toReversed())
      blocks = insertAtTop(blocks, entry, eol);
    for (const entry of entries.filter(({ marker }) => contested.has(marker.id))) {
      const twin = inFile(entry);
      if (twin && notesOf(entry).includes(notesOf(twin))) blocks = replace(blocks, twin, entry, eol);
    }
  }
  return blocks;
}

/** Under a merge base or `HEAD`: what that commit's changelog lacks is the draft, unless it leads up to the baseline. */
function unpublished(entries: readonly Entry[], published: readonly Changelog[], baseline: string): Entry[] {
  const known = published.flatMap(({ blocks }) => blocks.filter(isEntry));
  const newest = published.flatMap(({ blocks }) => blocks.find(isMarked) ?? []);
  const isAccountedFor = newest.some((block) => reachedBy(block) === baseline);
  const lastFromBaseline = entries.findLastIndex(({ marker }) => marker.from === baseline);

  const drafts: Entry[] = [];
  let hasReachedBaseline = false;
  let newer: Entry | undefined;
  for (const [index, entry] of entries.entries()) {
    const { to, imported } = entry.marker;
    const isPublished = known.some((other) => isSameEntry(entry, other));
    hasReachedBaseline ||= !isPublished && to === baseline && (!isAccountedFor || imported !== undefined);
    const isOlder = to === newer?.marker.from || (imported !== undefined && index > lastFromBaseline);
    if (isPublished || hasReachedBaseline || isOlder) newer = entry;
    else drafts.push(entry);
  }
  if (newest.length > 0 || hasReachedBaseline || drafts.length < 2) return drafts;
  // The commit has no changelog to go by, as after a rename. Entries from before the baseline must not be lost.
  return drafts.filter((entry) => entries.indexOf(entry) <= lastFromBaseline);
}

/** In a conflict: each side's entries above the one that reaches the baseline. */
function draftsOfConflict(entries: readonly Entry[], oneSided: Changelog['oneSided'], baseline: string): Entry[] {
  if (!entries.some(({ marker }) => marker.from === baseline || marker.to === baseline)) return [];
  return oneSided.flatMap((ids) => {
    const side = entries.filter(({ marker }) => ids.includes(marker.id));
    const reached = side.findIndex(({ marker }) => marker.to === baseline);
    return reached < 0 ? side : side.slice(0, reached);
  });
}

/** With nothing else to go by: the newest entry is the draft while it is the only one after the baseline. */
function newestAfterBaseline(blocks: readonly Block[], baseline: BaselineMark, file: string): Entry[] {
  const marked = blocks.filter(isMarked);
  const { fingerprint } = baseline;
  const index = marked.findIndex(
    (block) => reachedBy(block) === fingerprint || (isEntry(block) && block.marker.from === fingerprint),
  );
  const found = marked[index];
  const later = found ? marked.slice(0, reachedBy(found) === fingerprint ? index : index + 1).filter(isEntry) : [];
  if (later.length < 2) return later;
  throw new InputError(
    `The baseline ${baseline.name} is out of date: ${file} has ${later.length} entries after it, and a new one would repeat them. ` +
      'Update the baseline (for a git ref, run `git fetch`), or use a merge base such as git:origin/main...HEAD:schema.graphql. Nothing was written.',
  );
}

/** `published` holds the changelog at each commit that the baseline stands for, and is empty for any other baseline. */
export function survey(changelog: Changelog, published: readonly Changelog[], baseline: BaselineMark): Survey {
  const { fingerprint } = baseline;
  const blocks = restore(changelog, published);
  const entries = blocks.filter(isEntry);
  const isConflicted = changelog.oneSided.some((ids) => ids.length > 0);
  const drafts =
    published.length > 0
      ? unpublished(entries, published, fingerprint)
      : isConflicted
        ? draftsOfConflict(entries, changelog.oneSided, fingerprint)
        : newestAfterBaseline(blocks, baseline, changelog.file);
  const settled = blocks.filter(isMarked).filter((block) => !drafts.includes(block as Entry));
  const isKnown = knows(settled, fingerprint) || drafts.some(({ marker }) => marker.from === fingerprint);
  return { blocks, drafts, history: settled.filter(isEntry), isGap: settled.length > 0 && !isKnown };
}

export function knows(blocks: readonly Block[], fingerprint: string): boolean {
  return blocks
    .filter(isMarked)
    .some((block) => reachedBy(block) === fingerprint || (isEntry(block) && block.marker.from === fingerprint));
}

export function pastOf(history: readonly Entry[]): Past {
  const past = { approvals: new Map<string, string>(), deprecations: new Map<string, string>() };
  for (const { marker } of history.toReversed()) {
    for (const key of marker.approvals) past.approvals.set(key, marker.date);
    for (const coordinate of marker.undeprecated) past.deprecations.delete(coordinate);
    for (const coordinate of marker.deprecated) past.deprecations.set(coordinate, marker.date);
  }
  return past;
}
