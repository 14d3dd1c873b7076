import type { Changelog } from '../parse';
import { type Block, type Entry, hasMarker, isEntry, prose } from '../text/blocks';
import { insertAtTop, removeBlock, replaceBlock } from '../text/edit';
import { type EntryMarker, printStartMarker } from '../text/marker';
import { type DraftSplit, joinNotes } from './join-notes';

export function printChangelog(
  { byteOrderMark, eol, withForeignSection }: Changelog,
  blocks: readonly Block[],
): string {
  // A host writes no empty file, so a changelog that is left with nothing keeps a line end.
  const content = byteOrderMark + blocks.map(({ text }) => text).join('') || eol;
  // Another tool's section moves only along with a change of ours, or each of its releases would leave the file stale.
  return content === withForeignSection?.lifted ? withForeignSection.stored : content;
}

/** A new changelog gets a title. */
export function withDefaultTitle({ blocks, eol }: Changelog): readonly Block[] {
  return blocks.length === 0 ? [prose(`# Changelog${eol}`)] : blocks;
}

/**
 * Adds the marker which says that the changelog starts at the schema with fingerprint `at`. An existing start marker is
 * updated only while there is no entry.
 */
export function withStartMarker({ eol }: Changelog, blocks: readonly Block[], at: string): readonly Block[] {
  const start = { kind: 'start', at, text: printStartMarker(at) + eol } as const;
  const old = blocks.find(hasMarker);
  if (!old) return insertAtTop(blocks, start, eol);
  return isEntry(old) || old.at === at ? blocks : replaceBlock(blocks, old, start, eol);
}

/** The draft, if it already says what the new entry would. */
export function upToDateDraft(
  { contested, inherited, strayNotes }: Changelog,
  { blocks, drafts }: DraftSplit,
  { from, to, hash, used }: EntryMarker,
): Entry | undefined {
  const [draft] = drafts;
  const isSame =
    draft?.marker.from === from &&
    draft.marker.to === to &&
    draft.marker.hash === hash &&
    draft.marker.used.toSorted().join() === used.toSorted().join();
  const needsMending = contested.has(draft?.marker.id ?? '') || inherited.all.size > 0 || strayNotes !== '';
  return isSame && !needsMending && drafts.length === 1 && blocks.find(hasMarker) === draft ? draft : undefined;
}

/** Replaces the drafts by the entry. Without one, the notes that were typed into them stay as plain text. */
export function replaceDrafts(changelog: Changelog, split: DraftSplit, entry?: Entry): readonly Block[] {
  const { blocks, drafts } = split;
  const { eol } = changelog;
  const notes = entry ? '' : joinNotes(changelog, split);
  const replacement = notes === '' ? entry : prose(notes + eol);
  const inPlace = replacement && drafts.find((draft) => draft === blocks.find(hasMarker));
  // `removeBlock` may recreate neighbouring prose but keeps entry objects, so the other drafts are still found by
  // identity.
  const rest = drafts.filter((draft) => draft !== inPlace).reduce(removeBlock, blocks);
  if (!replacement) return rest;
  return inPlace ? replaceBlock(rest, inPlace, replacement, eol) : insertAtTop(rest, replacement, eol);
}
