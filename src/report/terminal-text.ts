import { escapeForTerminal } from '../support/strings';
import type { Section } from './sections';

type Paint = (text: string) => string;
export type Palette = Record<'bold' | 'dim' | 'red' | 'yellow' | 'green', Paint>;

const unpainted: Paint = (text) => text;
export const NO_COLOURS: Palette = {
  bold: unpainted,
  dim: unpainted,
  red: unpainted,
  yellow: unpainted,
  green: unpainted,
};

/**
 * Escapes line breaks. The name of a file, or one from a manifest, can hold one, and must not start a line of its own
 * in the output.
 */
export const inOneLine = (text: string): string => escapeForTerminal(text.replaceAll('\n', '\\n'));

/** A line of a list, with its notes below it. */
export const withNotes = (line: string, notes: readonly string[], { dim }: Palette): string =>
  [`  ${line}`, ...notes.map((note) => `      ${dim(inOneLine(note))}`)].join('\n');

/** What `diff` prints: items, which go under the headings of their sections, and then the closing lines. */
export interface TerminalReport {
  readonly items: readonly { readonly section: Section; readonly text: string }[];
  readonly closing: readonly string[];
}
