import { InputError } from '../../support/errors';
import { type Line, readLines } from '../text/lines';

/** A file with git's conflict markers, read as the two files that it shows. */
export interface Sides {
  readonly ours: readonly Line[];
  readonly theirs: readonly Line[];
  /** The first and the last line of each conflict. */
  readonly hunks: readonly (readonly [number, number])[];
}

function strayMarker(file: string, index: number): InputError {
  return new InputError(
    `${file}:${index + 1} has a git conflict marker without its partners. Restore them with \`git checkout --merge\`, or remove it.`,
  );
}

/** The markers of one conflict have one length. Others are a nested conflict, or underline a heading. */
function findHunk(
  texts: readonly string[],
  start: number,
  size: number,
  known: readonly string[],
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
    known.some((text) => text.includes(`${texts[index - 1]?.trimEnd()}\n${'='.repeat(size)}\n`));
  const middle =
    middles.find((index) => !mayUnderline(index)) ?? middles.find((index) => !underlines(index)) ?? middles[0];
  if (middle === undefined || end === texts.length) throw strayMarker(file, start);
  return { oursEnd: base ?? middle, middle, end };
}

/** `known` holds whole versions of the file. */
export function splitSides(texts: readonly string[], file: string, known: readonly string[]): Sides {
  const [ours, theirs]: [number[], number[]] = [[], []];
  const hunks: [number, number][] = [];
  for (let index = 0; index < texts.length; index++) {
    const text = texts[index] ?? '';
    if (/^>{7,} /.test(text)) throw strayMarker(file, index);
    const size = /^<{7,}(?=\s|$)/.exec(text)?.[0].length;
    if (size === undefined) {
      ours.push(index);
      theirs.push(index);
      continue;
    }
    const { oursEnd, middle, end } = findHunk(texts, index, size, known, file);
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
