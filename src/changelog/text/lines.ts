import { looksLikeMarker, printEndMarker } from './marker';

export interface Line {
  /** Includes the line ending. */
  readonly text: string;
  /** The line number in the file on disk, starting at 1. */
  readonly number: number;
  /** Inside fenced code or front matter, where nothing is a heading or a marker. */
  readonly isLiteral: boolean;
}

export const isBlank = (line: Line | undefined): boolean => line !== undefined && !/\S/.test(line.text);

/** Whether a line matches as Markdown, which a literal one is not. */
export const matches = (pattern: RegExp, line: Line | undefined): boolean =>
  line?.isLiteral === false && pattern.test(line.text);

export const splitLines = (text: string): string[] => text.match(/[^\n]*\n|[^\n]+/g) ?? [];
export const joinLines = (lines: readonly Line[]): string => lines.map(({ text }) => text).join('');

/** Cuts the lines into runs. A new run begins at each line that `opensRun` picks. */
export function splitBefore(lines: readonly Line[], opensRun: (line: Line, previous: Line) => boolean): Line[][] {
  const starts = lines.flatMap((line, index) => (index === 0 || opensRun(line, lines[index - 1] as Line) ? index : []));
  return starts.map((start, index) => lines.slice(start, starts[index + 1]));
}

/**
 * Whether the lines from `first` to `last` hold just one of an entry's two markers. Then they are no real code block:
 * after a merge that kept both sides of a conflict, a fence of one side can pair up with a fence of the other.
 */
function hidesHalfAnEntry(texts: readonly string[], first: number, last: number): boolean {
  const idsIn = (lines: readonly string[]): string[] =>
    lines.filter(looksLikeMarker).flatMap((text) => /:(?:entry|end) .*?\bid=(\w+)/.exec(text)?.[1] ?? []);
  const hidden = idsIn(texts.slice(first, last));
  const outside = hidden.length > 0 ? idsIn(texts.toSpliced(first, last - first)) : [];
  return hidden.some((id) => [hidden, outside].every((ids) => ids.filter((other) => other === id).length === 1));
}

/**
 * The index of the line that closes the code fence or front matter opened at `index`. It is -1 if nothing opens there,
 * or if the entry or the file ends first.
 */
function closingLine(texts: readonly string[], index: number, entryId: string | undefined): number {
  const line = texts[index] ?? '';
  const isFrontMatter = index === 0 && /^\uFEFF?---\s*$/.test(line);
  const fence = /^ {0,3}(`{3,}(?!.*`)|~{3,})/.exec(line)?.[1];
  if (!fence && !isFrontMatter) return -1;
  const closing = fence ? new RegExp(`^ {0,3}${fence}${fence[0]}*\\s*$`) : /^---\s*$/;
  const endOfEntry = entryId && printEndMarker(entryId);
  for (let later = index + 1; later < texts.length; later++) {
    if (endOfEntry && texts[later]?.startsWith(endOfEntry)) break;
    if (closing.test(texts[later] ?? '')) return hidesHalfAnEntry(texts, index, later) ? -1 : later;
  }
  return -1;
}

export function readLines(texts: readonly string[], numbers?: readonly number[]): Line[] {
  let literalUntil = -1;
  let entryId: string | undefined;
  return texts.map((text, index) => {
    if (index > literalUntil) {
      if (looksLikeMarker(text)) entryId = /:entry .*?\bid=(\w+)/.exec(text)?.[1];
      literalUntil = closingLine(texts, index, entryId);
    }
    return { text, number: numbers?.[index] ?? index + 1, isLiteral: index <= literalUntil };
  });
}
