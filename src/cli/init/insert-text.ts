// Edits a config by insertion alone, so that its lines, comments and line endings stay as they are.

export const insertAt = (text: string, offset: number, added: string): string =>
  text.slice(0, offset) + added.replaceAll('\n', text.includes('\r\n') ? '\r\n' : '\n') + text.slice(offset);

export const lineStart = (text: string, offset: number): number => text.slice(0, offset).lastIndexOf('\n') + 1;

/** The offset of the next line break, or of the text's end. */
export const lineEnd = (text: string, offset: number): number => offset + text.slice(offset).search(/\r?\n|$/);

export const indentAt = (text: string, offset: number): string =>
  /^[ \t]*/.exec(text.slice(lineStart(text, offset)))?.[0] ?? '';

export const indented = (lines: string, indent: string): string => lines.replace(/^(?=.)/gm, indent);

/** Where a mapping in braces stands in the text. */
export interface Braces {
  readonly open: number;
  readonly close: number;
  readonly firstItem: number | undefined;
  /** Just after the comma that follows the last item, if there is one. */
  readonly trailingComma: number | undefined;
}

/**
 * Adds an item to a mapping in braces. It goes last after a trailing comma, and otherwise first, so that no line
 * needs a new comma. Only a mapping that has no line break to put it at gets it within a line.
 */
export function insertInBraces(
  text: string,
  { open, close, firstItem, trailingComma }: Braces,
  item: { readonly lines: string; readonly inline: string; readonly step: string; readonly comma: string },
): string {
  const endsLine = (offset: number): boolean =>
    /^\s*((\/\/|#).*|\/\*.*\*\/\s*)?$/.test(text.slice(offset, lineEnd(text, offset))) && lineEnd(text, offset) < close;
  const isAtLineStart = firstItem !== undefined && lineStart(text, firstItem) > open;
  const lines = indented(item.lines, isAtLineStart ? indentAt(text, firstItem) : indentAt(text, open) + item.step);
  if (trailingComma !== undefined && endsLine(trailingComma))
    return insertAt(text, lineEnd(text, trailingComma), `\n${lines},`);
  if (endsLine(open + 1))
    return insertAt(text, lineEnd(text, open), `\n${lines}${firstItem === undefined ? item.comma : ','}`);
  if (firstItem !== undefined) return insertAt(text, firstItem, `${item.inline}, `);
  return insertAt(text, open + 1, `\n${lines}${item.comma}\n${indentAt(text, open)}`);
}
