import { flatten } from '../support/words';
import type { Entry } from './blocks';
import { joinLines, readLines, splitLines } from './lines';
import { HEADING, NOTES_HEADING, notesOf, paragraphsOf, takeApart } from './notes';

/** Headings, paragraphs and the items of lists. Notes are cut only between these. */
function piecesOf(notes: string): string[] {
  return paragraphsOf(readLines(splitLines(notes))).flatMap((lines) => {
    const starts = lines.flatMap((line, index) =>
      index === 0 || (!line.isLiteral && /^[-*+] /.test(line.text)) ? index : [],
    );
    return starts.map((start, index) => joinLines(lines.slice(start, starts[index + 1])));
  });
}

/** The same before and after a formatter has chosen other bullets, emphasis and line breaks. */
const wording = (text: string): string => flatten(text.replace(/^[ \t]*[-*+] /gm, '- ').replaceAll('_', '*'));

/** Whether `notes` are `start`, or go on from its last whole word. */
export function continues(notes: string, start: string): boolean {
  return start === '' || `${wording(notes)} `.startsWith(`${wording(start)} `);
}

/** What is left after the pieces with which `known` starts too, under the heading that it stood under. */
function after(notes: string, known: string): string {
  const [pieces, knownPieces] = [piecesOf(notes), piecesOf(known)];
  const firstOwn = pieces.findIndex((piece, index) => wording(piece) !== wording(knownPieces[index] ?? ''));
  if (firstOwn < 0) return '';
  const shared = pieces.slice(0, firstOwn);
  if (shared.every((piece) => HEADING.test(piece))) return notes;
  const rest = pieces.slice(firstOwn).join('');
  return HEADING.test(rest) ? rest : (shared.findLast((piece) => HEADING.test(piece)) ?? '') + rest;
}

/** Whether the draft names the subject of any bullet that was generated for the entry. */
function sharesChanges(draft: Entry, entry: Entry): boolean {
  const listed = takeApart(draft).generated;
  const subjects = takeApart(entry).generated.matchAll(/^[-*+] [^`\n]*(`[^`\n]+`)/gm);
  return [...subjects].some(([, name = '']) => listed.includes(name));
}

/** A branch on top of another carries that one's changes and notes, which are published once it is merged. */
function unpublishedNotes(draft: Entry, history: readonly Entry[]): string {
  const { from } = draft.marker;
  const start = history.findIndex(({ marker }) => marker.from === from || marker.to === from);
  const since = history.slice(0, history[start]?.marker.from === from ? start + 1 : Math.max(start, 0));
  return since
    .filter((entry) => notesOf(entry) !== '' && sharesChanges(draft, entry))
    .reduceRight((notes, entry) => after(notes, notesOf(entry)), notesOf(draft));
}

/** The notes of several entries under one heading, each once. */
export function joinNotes(drafts: readonly Entry[], history: readonly Entry[], eol: string): string {
  const all = drafts.map((draft) => unpublishedNotes(draft, history)).filter(Boolean);
  const longest = all.filter((notes) => !all.some((other) => continues(other, notes) && !continues(notes, other)));
  const distinct = longest.map((notes, index) => longest.slice(0, index).reduce(after, notes)).filter(Boolean);
  const isPlain = (notes: string): boolean => NOTES_HEADING.test(notes) && notes.match(/^### /gm)?.length === 1;
  return distinct
    .map((notes, index) => (index > 0 && isPlain(distinct[index - 1] ?? '') ? notes.replace(NOTES_HEADING, '') : notes))
    .join(eol + eol);
}
