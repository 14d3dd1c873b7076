import { isRecord } from '../../support/collections';

/** Source text whose value is known only once the config runs, such as a call. */
export class Expression {
  constructor(readonly source: string) {}
}

/** A key that stands for a spread or a computed key, behind which an object may have any others. */
export const UNKNOWN_KEYS = '...';

export const isMapping = (value: unknown): value is Record<string, unknown> =>
  isRecord(value) && !(value instanceof Expression);

export const valueAt = (data: unknown, path: readonly string[]): unknown =>
  path.reduce((value, key) => (isMapping(value) ? value[key] : undefined), data);

export const nestedIn = (path: readonly string[], value: Record<string, unknown>): Record<string, unknown> =>
  path.reduceRight((inner, key) => ({ [key]: inner }), value);

/** One more key for the mapping at `path`. */
export interface Addition {
  readonly path: readonly string[];
  readonly key: string;
  readonly value: unknown;
}

/** A config as it is written. It is read without being run, and edited only by inserting text. */
export interface ConfigText {
  /** Undefined if the file is not understood. */
  readonly data: unknown;
  /** How this file names our preset. */
  readonly preset: string | Expression;
  /** Whether a `preset` of `data` is ours. */
  isOurPreset(preset: unknown): boolean;
  /** The new text, or undefined if it might mean something else than intended. */
  with(addition: Addition): string | undefined;
  /** The lines for a person to add. */
  linesOf(addition: Addition): string;
}

export const PACKAGE = 'graphql-codegen-changelog';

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
