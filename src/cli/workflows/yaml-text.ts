// The templates hold no quoted scalar, since a formatter would change its quotes.

/** A literal block, whose lines start at `column`. */
export const block = (text: string, column: number, header = '|'): string =>
  `${header}\n${text.replace(/^(?=.)/gm, ' '.repeat(column))}`;

/** Text that YAML reads back as it is, and never as a number, a boolean or null. */
export function scalar(text: string, column: number): string {
  const isPlain = /^\.?[a-z][\w./-]*$/i.test(text) && !/^(true|false|null|yes|no|on|off|y|n|\.inf|\.nan)$/i.test(text);
  return isPlain ? text : block(text, column, '|-');
}
