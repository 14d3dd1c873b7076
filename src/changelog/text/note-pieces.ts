import { hash } from '../../support/hash';
import { collapseWhitespace } from '../../support/strings';
import type { Entry } from './blocks';
import { joinLines, matches, readLines, splitBefore, splitLines } from './lines';
import { copiesIn } from './marker';
import { HEADING, paragraphsOf, splitGeneratedFromNotes } from './notes';

// Compares and filters hand-written notes piece by piece. A piece is a heading, a paragraph or a list item.

/** Splits notes into pieces. Notes are never cut inside one. */
function piecesOf(notes: string): string[] {
  const paragraphs = paragraphsOf(readLines(splitLines(notes)));
  return paragraphs.flatMap((lines) => splitBefore(lines, (line) => matches(/^[-*+] /, line))).map(joinLines);
}

/**
 * Normalizes text for comparison, so that a formatter's choice of bullets, emphasis and line breaks makes no
 * difference.
 */
export const normalizeText = (text: string): string =>
  collapseWhitespace(text.replace(/^[ \t]*[-*+] /gm, '- ').replaceAll('_', '*'));

/** Whether `notes` begin with `start`, ignoring formatting. The match must end at the end of a word. */
export function startsWithNotes(notes: string, start: string): boolean {
  return start === '' || `${normalizeText(notes)} `.startsWith(`${normalizeText(start)} `);
}

const isHeading = (piece: string): boolean => HEADING.test(piece) || /^.*\r?\n {0,3}(={2,}|-{2,})\s*$/.test(piece);

/** The paragraphs and list items of the notes, normalized for comparison. Headings are left out. */
export const normalizedPieces = (notes: string): string[] =>
  piecesOf(notes)
    .filter((piece) => !isHeading(piece))
    .map(normalizeText);

/** Removes the pieces whose normalized text `shouldRemove` accepts, and the headings that are then left empty. */
export function removeNotePieces(notes: string, shouldRemove: (piece: string) => boolean): string {
  const pieces = piecesOf(notes);
  const isKept = (piece: string): boolean => !isHeading(piece) && !shouldRemove(normalizeText(piece));
  if (pieces.every((piece) => isHeading(piece) || isKept(piece))) return notes;
  const levelOf = (piece: string): number => (isHeading(piece) ? (/#+/.exec(piece)?.[0].length ?? 4) : Infinity);
  const headsSomething = (index: number): boolean => {
    const below = pieces.slice(index + 1);
    const end = below.findIndex((piece) => levelOf(piece) <= levelOf(pieces[index] ?? ''));
    return below.slice(0, end < 0 ? undefined : end).some(isKept);
  };
  let text = '';
  for (const [index, piece] of pieces.entries()) {
    if (isHeading(piece) ? headsSomething(index) : isKept(piece)) text += piece;
    // The last item of a list holds the blank line after it.
    else if (/\S\r?\n$/.test(text)) text += /(?<=\n)\r?\n$/.exec(piece)?.[0] ?? '';
  }
  return text.trimEnd();
}

/** How a marker records a piece that was copied from a file. Only letters and digits count: a formatter may change all else. */
export const hashOfPiece = (piece: string): string => hash(piece.replace(/[^\p{L}\p{N}]/gu, '') || piece, 8);

/** What a person typed into an entry. The copy of a note's file is generated text, like the lists. */
export function notesOf(entry: Entry): string {
  const { notes } = splitGeneratedFromNotes(entry);
  const copied = new Set(copiesIn(entry.marker).flatMap(({ hashes }) => hashes));
  return copied.size === 0 ? notes : removeNotePieces(notes, (piece) => copied.has(hashOfPiece(piece)));
}
