import { once, unique } from '../../support/collections';
import type { Changelog } from '../parse';
import { type Block, type Entry, isEntry, isMarked } from '../text/blocks';
import { continues, without, wordedPieces } from '../text/note-pieces';
import { NOTES_HEADING, notesOf, takeApart } from '../text/notes';
import { placeForEntry } from '../text/placement';

/** Whether the draft names the subject of any bullet that was generated for the entry. */
function sharesChanges(draft: Entry, entry: Entry): boolean {
  const listed = takeApart(draft).generated;
  const subjects = takeApart(entry).generated.matchAll(/^[-*+] [^`\n]*(`[^`\n]+`)/gm);
  return [...subjects].some(([, name = '']) => listed.includes(name));
}

/** A branch on top of another carries that one's changes and notes, which are published once it is merged. */
function publishedPieces(draft: Entry, history: readonly Entry[]): string[] {
  const { from } = draft.marker;
  const start = history.findLastIndex(({ marker }) => marker.from === from);
  const since = start < 0 && !history.some(({ marker }) => marker.to === from) ? history : history.slice(0, start + 1);
  return since
    .filter((entry) => notesOf(entry) !== '' && sharesChanges(draft, entry))
    .flatMap((entry) => wordedPieces(notesOf(entry)));
}

/** The notes that a draft has left above the entries when it went away. */
function leftBehind(settled: readonly Block[]): string[] {
  const first = settled.findIndex(isMarked);
  const text = (first < 0 ? settled : settled.slice(0, first)).map((block) => block.text).join('');
  return wordedPieces(/^### Notes\b[^]*/m.exec(text.slice(0, placeForEntry(text, false)))?.[0] ?? '');
}

/** The notes of the drafts and `more` under one heading, each once. `settled` is all of the file but the drafts. */
export function joinNotes(
  drafts: readonly Entry[],
  settled: readonly Block[],
  { inherited, eol }: Pick<Changelog, 'inherited' | 'eol'>,
  more: readonly string[],
): string {
  const standsElsewhere = once(
    () => new Set(settled.flatMap((block) => wordedPieces(isEntry(block) ? notesOf(block) : block.text))),
  );
  const isGone = (piece: string): boolean =>
    inherited.retracted.has(piece) || (inherited.all.has(piece) && standsElsewhere().has(piece));
  const own = drafts
    .filter((draft) => notesOf(draft) !== '')
    .map((draft) => {
      const published = new Set(publishedPieces(draft, settled.filter(isEntry)));
      return without(notesOf(draft), (piece) => published.has(piece) || isGone(piece));
    });
  const longest = own.filter((notes) => !own.some((other) => continues(other, notes) && !continues(notes, other)));
  const said = new Set<string>();
  const ofDrafts = longest.map((notes) => {
    const rest = without(notes, (piece) => said.has(piece));
    for (const piece of wordedPieces(rest)) said.add(piece);
    return rest;
  });
  // A note's file outlives the draft that took it in, and with that draft goes the record that it was used.
  const standing = once(() => new Set([...said, ...leftBehind(settled)]));
  const isSaid = (note: string): boolean => without(note, (piece) => standing().has(piece)) === '';
  const added = unique(more.filter((note) => note !== '' && !isSaid(note))).map((note) =>
    `### Notes\n\n${note}`.replace(/\r?\n/g, eol),
  );
  const distinct = [...ofDrafts, ...added].filter(Boolean);
  const isPlain = (notes: string): boolean => NOTES_HEADING.test(notes) && notes.match(/^### /gm)?.length === 1;
  return distinct
    .map((notes, index) => (index > 0 && isPlain(distinct[index - 1] ?? '') ? notes.replace(NOTES_HEADING, '') : notes))
    .join(eol + eol);
}
