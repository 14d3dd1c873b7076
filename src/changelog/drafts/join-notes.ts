import { once, unique } from '../../support/collections';
import type { Changelog } from '../parse';
import { type Block, type Entry, hasMarker, isEntry } from '../text/blocks';
import { normalizedPieces, notesOf, removeNotePieces, startsWithNotes } from '../text/note-pieces';
import { NOTES_HEADING, splitGeneratedFromNotes } from '../text/notes';
import { offsetForNewEntry } from '../text/placement';

/** A changelog with its drafts: the entries that are not published yet, which a run may rewrite. */
export interface DraftSplit {
  readonly blocks: readonly Block[];
  /** All drafts are replaced by one entry from the baseline to the current schema. */
  readonly drafts: readonly Entry[];
}

export const settledBlocks = ({ blocks, drafts }: DraftSplit): Block[] =>
  blocks.filter((block) => !drafts.includes(block as Entry));

/** Whether the draft names the subject of any bullet that was generated for the entry. */
function sharesChanges(draft: Entry, entry: Entry): boolean {
  const listed = splitGeneratedFromNotes(draft).generated;
  const subjects = splitGeneratedFromNotes(entry).generated.matchAll(/^[-*+] [^`\n]*(`[^`\n]+`)/gm);
  return [...subjects].some(([, name = '']) => listed.includes(name));
}

/**
 * The note pieces of published entries that the draft may repeat. A branch stacked on another carries that branch's
 * changes and notes, which get published when that branch is merged.
 */
function publishedPieces(draft: Entry, history: readonly Entry[]): string[] {
  const { from } = draft.marker;
  const start = history.findLastIndex(({ marker }) => marker.from === from);
  const since = start < 0 && !history.some(({ marker }) => marker.to === from) ? history : history.slice(0, start + 1);
  return since
    .filter((entry) => notesOf(entry) !== '' && sharesChanges(draft, entry))
    .flatMap((entry) => normalizedPieces(notesOf(entry)));
}

/** The pieces of a `### Notes` section above the entries, where a removed draft leaves its typed notes. */
export function orphanedNotePieces(settled: readonly Block[]): string[] {
  const first = settled.findIndex(hasMarker);
  const text = (first < 0 ? settled : settled.slice(0, first)).map((block) => block.text).join('');
  return normalizedPieces(/^### Notes\b[^]*/m.exec(text.slice(0, offsetForNewEntry(text, false)))?.[0] ?? '');
}

/** Joins the notes that were typed into the drafts and those in `fromFiles` under one heading, without repeats. */
export function joinNotes(changelog: Changelog, split: DraftSplit, fromFiles: readonly string[] = []): string {
  const { inherited, strayNotes, eol } = changelog;
  const settled = settledBlocks(split);
  const standsElsewhere = once(
    () => new Set(settled.flatMap((block) => normalizedPieces(isEntry(block) ? notesOf(block) : block.text))),
  );
  const isGone = (piece: string): boolean =>
    inherited.retracted.has(piece) || (inherited.all.has(piece) && standsElsewhere().has(piece));
  const own = split.drafts
    .filter((draft) => notesOf(draft) !== '')
    .map((draft) => {
      const published = new Set(publishedPieces(draft, settled.filter(isEntry)));
      return removeNotePieces(notesOf(draft), (piece) => published.has(piece) || isGone(piece));
    });
  const longest = own.filter(
    (notes) => !own.some((other) => startsWithNotes(other, notes) && !startsWithNotes(notes, other)),
  );
  const said = new Set<string>();
  const ofDrafts = longest.map((notes) => {
    const rest = removeNotePieces(notes, (piece) => said.has(piece));
    for (const piece of normalizedPieces(rest)) said.add(piece);
    return rest;
  });
  // A person may have typed the same words, and a draft without `copied` leaves a file's text behind.
  const standing = once(() => new Set([...said, ...orphanedNotePieces(settled)]));
  const isSaid = (note: string): boolean => removeNotePieces(note, (piece) => standing().has(piece)) === '';
  const added = unique([strayNotes, ...fromFiles].filter((note) => note !== '' && !isSaid(note))).map((note) =>
    `### Notes\n\n${note}`.replace(/\r?\n/g, eol),
  );
  const distinct = [...ofDrafts, ...added].filter(Boolean);
  const isPlain = (notes: string): boolean => NOTES_HEADING.test(notes) && notes.match(/^### /gm)?.length === 1;
  return distinct
    .map((notes, index) => (index > 0 && isPlain(distinct[index - 1] ?? '') ? notes.replace(NOTES_HEADING, '') : notes))
    .join(eol + eol);
}
