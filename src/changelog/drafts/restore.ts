import { groupBy } from '../../support/collections';
import { InputError } from '../../support/errors';
import type { Changelog } from '../parse';
import { type Block, type Entry, isEntry, prose } from '../text/blocks';
import { insertAfter, insertAtTop, replaceBlock } from '../text/edit';
import { printEntryMarker } from '../text/marker';
import { normalizedPieces, removeNotePieces } from '../text/note-pieces';
import { notesOf } from '../text/notes';

// Protects published entries: puts back those that a merge lost, and stops a run that would change one.

/**
 * Entries are the same by id, or by their two schemas if one is imported: the `history` command may give an existing
 * entry a new id.
 */
function isSameEntry({ marker: a }: Entry, { marker: b }: Entry): boolean {
  return a.id === b.id || (Boolean(a.imported ?? b.imported) && a.from === b.from && a.to === b.to);
}

/** Returns a function that finds, among `blocks`, the same entry as the one it is given. */
export function sameEntryFinder(blocks: readonly Block[]): (entry: Entry) => Entry | undefined {
  const bySteps = groupBy(blocks.filter(isEntry), ({ marker }) => marker.from + marker.to);
  return (entry) => bySteps.get(entry.marker.from + entry.marker.to)?.find((other) => isSameEntry(entry, other));
}

/**
 * The published entries that the file lacks although it has an older one. Missing oldest entries do not count, since a
 * person may prune those.
 */
export function lostEntries(blocks: readonly Block[], published: readonly Entry[]): Entry[] {
  const [inFile, asPublished] = [sameEntryFinder(blocks), sameEntryFinder(published)];
  const own = blocks.filter(isEntry).filter((entry) => !asPublished(entry));
  // Entries imported by the `history` command replace the published ones, from the one that ends at the same schema
  // back to the oldest.
  const firstReimported = published.findIndex((entry) =>
    own.some(({ marker }) => marker.imported && marker.to === entry.marker.to),
  );
  const candidates = firstReimported < 0 ? published : published.slice(0, firstReimported);
  // A branch stacked on another has rewritten that branch's entry as its own draft.
  const isRewritten = (entry: Entry): boolean =>
    own.some(({ marker }) => !marker.imported && marker.from === entry.marker.from);
  const keepsAny = published.some((entry) => inFile(entry));
  const oldest =
    keepsAny && firstReimported < 0
      ? candidates.findLastIndex((entry) => inFile(entry) ?? isRewritten(entry))
      : candidates.length;
  return candidates.slice(0, oldest + 1).filter((entry) => !inFile(entry));
}

/**
 * Two branches made the same change, so their entries share an id. The published `entry` replaces `duplicate`, whose
 * other notes are kept as plain text.
 */
function replaceDuplicate(blocks: readonly Block[], duplicate: Entry, entry: Entry, eol: string): readonly Block[] {
  const said = new Set(normalizedPieces(notesOf(entry)));
  const rest = removeNotePieces(notesOf(duplicate), (piece) => said.has(piece));
  const replaced = replaceBlock(blocks, duplicate, entry, eol);
  return rest === '' ? replaced : insertAtTop(replaced, prose(rest + eol), eol);
}

/** Puts back the published entries that the file lost, or that a conflict has touched. */
export function restorePublishedEntries(
  { blocks: given, eol, contested }: Changelog,
  published: readonly Changelog[],
): readonly Block[] {
  let blocks = given;
  for (const version of published) {
    const entries = version.blocks
      .filter(isEntry)
      .map((entry) => ({ ...entry, text: entry.text.replace(/\r?\n/g, eol) }));
    for (const entry of lostEntries(blocks, entries)) {
      const inFile = sameEntryFinder(blocks);
      const above = entries
        .slice(0, entries.indexOf(entry))
        .flatMap((newer) => inFile(newer) ?? [])
        .at(-1);
      blocks = above ? insertAfter(blocks, blocks.indexOf(above), entry, eol) : insertAtTop(blocks, entry, eol);
    }
    const twinOf = sameEntryFinder(blocks);
    for (const entry of entries) {
      const twin = twinOf(entry);
      // People edit only an entry's text, so a different marker under the same id comes from another branch's run.
      const isDuplicate =
        twin?.marker.id === entry.marker.id && printEntryMarker(twin.marker) !== printEntryMarker(entry.marker);
      if (isDuplicate && !twin.marker.imported && blocks.includes(twin))
        blocks = replaceDuplicate(blocks, twin, entry, eol);
    }
    for (const entry of entries.filter(({ marker }) => contested.has(marker.id))) {
      const twin = sameEntryFinder(blocks)(entry);
      const said = normalizedPieces(notesOf(entry));
      const losesNoNote =
        twin &&
        (notesOf(entry).includes(notesOf(twin)) ||
          removeNotePieces(notesOf(twin), (piece) => said.includes(piece)) === '');
      if (losesNoNote) blocks = replaceBlock(blocks, twin, entry, eol);
    }
  }
  return blocks;
}

/**
 * Throws if the blocks to be written lack or alter an entry of `history`. A last safeguard: a run may change only
 * drafts.
 */
export function assertHistoryKept(file: string, history: readonly Entry[], written: readonly Block[]): void {
  const texts = new Set(written.map(({ text }) => text.trimEnd()));
  const lost = history.find(({ text }) => !texts.has(text.trimEnd()));
  if (!lost) return;
  throw new InputError(
    `This run would change the published entry of ${lost.marker.date} in ${file}, so nothing was written. Restore the file from the trunk, then run again.`,
  );
}
