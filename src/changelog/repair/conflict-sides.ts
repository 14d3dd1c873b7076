import { InputError } from '../../support/errors';
import { type Line, readLines } from '../text/lines';

/** A file with git's conflict markers, read as the two files that it shows. */
export interface ConflictSides {
  readonly ours: readonly Line[];
  readonly theirs: readonly Line[];
  /** The first and the last line of each conflict. */
  readonly hunks: readonly (readonly [number, number])[];
}

function strayMarkerError(file: string, index: number): InputError {
  return new InputError(
    `${file}:${index + 1} has a git conflict marker without its partners.`,
    'Restore them with `git checkout --merge`, or remove it.',
  );
}

/**
 * Finds the markers of the conflict that opens at `start`. All have the same length, `size`. A marker of another length
 * belongs to a nested conflict, and a line of `=` may just underline a heading.
 */
function findHunk(
  texts: readonly string[],
  start: number,
  size: number,
  intactTexts: readonly string[],
  file: string,
): { oursEnd: number; middle: number; end: number } {
  const isMarker = (index: number, sign: string): boolean => texts[index]?.split(/[ \r\n]/, 1)[0] === sign.repeat(size);
  let end = start;
  while (end < texts.length && !isMarker(end, '>')) end++;
  const inside = Array.from({ length: end - start }, (_, offset) => start + offset);
  const base = inside.find((index) => isMarker(index, '|'));
  const middles = inside.filter((index) => index > (base ?? start) && isMarker(index, '='));
  const mayUnderline = (index: number): boolean => /^[^\s<|#-]/.test(texts[index - 1] ?? '');
  const underlines = (index: number): boolean =>
    intactTexts.some((text) => text.includes(`${texts[index - 1]?.trimEnd()}\n${'='.repeat(size)}\n`));
  const middle =
    middles.find((index) => !mayUnderline(index)) ?? middles.find((index) => !underlines(index)) ?? middles[0];
  if (middle === undefined || end === texts.length) throw strayMarkerError(file, start);
  return { oursEnd: base ?? middle, middle, end };
}

/**
 * Splits a conflicted file into our side and theirs. `intactTexts` are versions of the file from git, which help to
 * tell a conflict's `=======` from a heading's underline.
 */
export function splitConflictSides(
  texts: readonly string[],
  file: string,
  intactTexts: readonly string[],
): ConflictSides {
  const [ours, theirs]: [number[], number[]] = [[], []];
  const hunks: [number, number][] = [];
  for (let index = 0; index < texts.length; index++) {
    const text = texts[index] ?? '';
    if (/^>{7,} /.test(text)) throw strayMarkerError(file, index);
    const size = /^<{7,}(?=\s|$)/.exec(text)?.[0].length;
    if (size === undefined) {
      ours.push(index);
      theirs.push(index);
      continue;
    }
    const { oursEnd, middle, end } = findHunk(texts, index, size, intactTexts, file);
    for (let at = index + 1; at < oursEnd; at++) ours.push(at);
    for (let at = middle + 1; at < end; at++) theirs.push(at);
    hunks.push([index + 1, end + 1]);
    index = end;
  }
  const linesOf = (side: number[]): Line[] =>
    readLines(
      side.map((index) => texts[index] ?? ''),
      side.map((index) => index + 1),
    );
  return { ours: linesOf(ours), theirs: linesOf(theirs), hunks };
}
