import { parseBlocks } from './blocks';
import { type Resolved, resolveSides, splitSides } from './conflicts';
import { readLines, splitLines } from './lines';

export interface Changelog extends Resolved {
  /** As messages name it. */
  readonly file: string;
  readonly byteOrderMark: string;
  readonly eol: string;
}

export function parseChangelog(content: string, file: string): Changelog {
  const byteOrderMark = content.startsWith('\uFEFF') ? '\uFEFF' : '';
  const texts = splitLines(content.slice(byteOrderMark.length));
  const eol = texts.filter((text) => text.endsWith('\r\n')).length * 2 >= Math.max(texts.length - 1, 1) ? '\r\n' : '\n';
  const lines = readLines(texts);
  // Conflict markers in fenced code alone are somebody's example.
  const isConflicted = lines.some(({ text, isLiteral }) => !isLiteral && /^(<{7,}|>{7,}) /.test(text));
  const sides = isConflicted ? splitSides(texts, file) : undefined;
  const resolved = sides
    ? resolveSides(sides, file, eol)
    : { blocks: [...parseBlocks(lines, file).keys()], oneSided: [], contested: new Set<string>() };
  return { file, byteOrderMark, eol, ...resolved };
}
