import { PRETTIER_IGNORE_END, PRETTIER_IGNORE_START } from '../../report/markdown-text';
import { isBlank, type Line } from './lines';

const is = (comment: string, { text, isLiteral }: Line): boolean => !isLiteral && text.trimEnd() === comment;
export const opensPrettierRange = (line: Line): boolean => is(PRETTIER_IGNORE_START, line);

/**
 * The text of an entry or a note without the two comments that `ignoredByPrettier` put around it. People write on either
 * side of those, and a pair of their own stays.
 */
export function withoutPrettierRange(lines: readonly Line[]): Line[] {
  const start = lines.findIndex(opensPrettierRange);
  const isAboveHeading = /^## /.test(lines.slice(start + 1).find((line) => !isBlank(line))?.text ?? '');
  const isOurs = start >= 0 && (isAboveHeading || lines.slice(0, start).every(isBlank));
  let depth = 0;
  // An end without a start is ours too: a person has deleted the start.
  const end = lines.findIndex((line, index) => {
    if (opensPrettierRange(line) && !(isOurs && index === start)) depth++;
    return is(PRETTIER_IGNORE_END, line) && --depth < 0;
  });
  const comments = [isOurs ? start : -1, end].filter((index) => index >= 0);
  const gaps = comments.filter((index) => index === 0 || isBlank(lines[index - 1])).map((index) => index + 1);
  return lines.filter((line, index) => !comments.includes(index) && !(gaps.includes(index) && isBlank(line)));
}
