import { escapeForTerminal } from '../support/strings';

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
