import { groupBy } from '../../support/collections';
import { InputError } from '../../support/errors';
import type { Changelog } from '../parse';
import { type Block, type Entry, isEntry, prose } from '../text/blocks';
import { insertAfter, insertAtTop, removeBlock, replaceBlock } from '../text/edit';
import { printEntryMarker } from '../text/marker';
import { normalizedPieces, notesOf, removeNotePieces } from '../text/note-pieces';

// Protects published entries: puts back those that a merge lost, and stops a run that would change one.

/**
 * Entries are the same by id, or by their two schemas if one is imported: the `history` command may give an existing
 * entry a new id.
 */
function isSameEntry({ marker: a }: Entry, { marker: b }: Entry): boolean {
  return a.id === b.id || (Boolean(a.imported ?? b.imported) && a.from === b.from && a.to === b.to);
}

/** People edit only an entry's text, so another marker under the same id comes from another branch's run. */
const hasSameMarker = (a: Entry, b: Entry): boolean => printEntryMarker(a.marker) === printEntryMarker(b.marker);

/** Returns a function that finds, among `blocks`, the same entry as the one it is given. */
export function sameEntryFinder(blocks: readonly Block[]): (entry: Entry) => Entry | undefined {
  const bySteps = groupBy(blocks.filter(isEntry), ({ marker }) => marker.from + marker.to);
  return (entry) => {
    const found = bySteps.get(entry.marker.from + entry.marker.to)?.filter((other) => isSameEntry(entry, other)) ?? [];
    return (found.length > 1 ? found.find((other) => hasSameMarker(entry, other)) : undefined) ?? found[0];
  };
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
  // Two trunks' entries stand one run below the other. The lower run is not older if it starts at the same schema.
  const start = candidates[oldest]?.marker.from;
  const below = candidates.slice(oldest + 1);
  const parallel = below[0]?.marker.to === start ? -1 : below.findIndex(({ marker }) => marker.from === start);
  return candidates.slice(0, oldest + parallel + 2).filter((entry) => !inFile(entry));
}

/** `duplicate` has given way to `entry`. The notes that only it had are kept as plain text. */
function withNotesOf(duplicate: Entry, entry: Entry, blocks: readonly Block[], eol: string): readonly Block[] {
  const said = new Set(normalizedPieces(notesOf(entry)));
  const rest = removeNotePieces(notesOf(duplicate), (piece) => said.has(piece));
  return rest === '' ? blocks : insertAtTop(blocks, prose(rest + eol), eol);
}

/** Inserts one of the `published` entries below the nearest of its newer ones that the file has. */
function putBack(blocks: readonly Block[], entry: Entry, published: readonly Entry[], eol: string): readonly Block[] {
  const inFile = sameEntryFinder(blocks);
  const above = published
    .slice(0, published.indexOf(entry))
    .flatMap((newer) => inFile(newer) ?? [])
    .at(-1);
  return above ? insertAfter(blocks, blocks.indexOf(above), entry, eol) : insertAtTop(blocks, entry, eol);
}

const byId = (blocks: readonly Block[]): Map<string, Entry[]> =>
  groupBy(
    blocks.filter(isEntry).filter(({ marker }) => !marker.imported),
    ({ marker }) => marker.id,
  );

/**
 * Branches that make the same change write twins: entries with one id. Each published twin stands once, also where two
 * trunks have one each, and any other gives way.
 */
function settleTwins(given: readonly Block[], versions: readonly Entry[][], eol: string): readonly Block[] {
  let blocks = given;
  const published = versions.map((entries) => ({ entries, twins: byId(entries) }));
  for (const [id, inFile] of byId(given)) {
    const spare = [...inFile];
    const wanted: { entry: Entry; entries: Entry[] }[] = [];
    for (const { entries, twins } of published) {
      const own = twins.get(id)?.filter((entry) => !wanted.some((other) => hasSameMarker(entry, other.entry))) ?? [];
      wanted.push(...own.map((entry) => ({ entry, entries })));
    }
    const [first] = wanted;
    if (!first) continue;
    const missing = wanted.filter(({ entry }) => {
      // Of equal copies the lowest stays, which is below the newer entries of both sides.
      const copy =
        spare.findLast((twin) => twin.text === entry.text) ?? spare.findLast((twin) => hasSameMarker(twin, entry));
      if (copy) spare.splice(spare.indexOf(copy), 1);
      return !copy;
    });
    for (const { entry, entries } of missing) {
      const twin = spare.shift();
      blocks = twin
        ? withNotesOf(twin, entry, replaceBlock(blocks, twin, entry, eol), eol)
        : putBack(blocks, entry, entries, eol);
    }
    for (const twin of spare) blocks = withNotesOf(twin, first.entry, removeBlock(blocks, twin), eol);
  }
  return blocks;
}

/** Puts back the published entries that the file lost, or that a conflict has touched. */
export function restorePublishedEntries(
  { blocks: given, eol, contested }: Changelog,
  published: readonly Changelog[],
): readonly Block[] {
  let blocks = given;
  const versions = published.map((version) =>
    version.blocks.filter(isEntry).map((entry) => ({ ...entry, text: entry.text.replace(/\r?\n/g, eol) })),
  );
  for (const entries of versions)
    for (const entry of lostEntries(blocks, entries)) blocks = putBack(blocks, entry, entries, eol);
  blocks = settleTwins(blocks, versions, eol);
  for (const entries of versions) {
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
 * What a new entry's id is made from, given the entries below it. That is the newest entry's id, unless an older entry
 * has the same id. In X, Y, X, the id of Y was made from that of X, so a new entry on top that repeats Y's change would
 * get Y's id too. There, all the ids are used.
 */
export function previousIdOf(entries: readonly Entry[]): string | undefined {
  const ids = entries.map(({ marker }) => marker.id);
  const [newest, ...older] = ids;
  return newest !== undefined && older.includes(newest) ? ids.join() : newest;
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
