import { levenshtein } from './lazy';

export function pluralize(amount: number, singular: string, plural = `${singular}s`): string {
  return `${amount} ${amount === 1 ? singular : plural}`;
}

/** `a`, `a and b`, `a, b and c`. */
export function listWords(words: readonly string[], conjunction = 'and'): string {
  return words.length < 2 ? words.join('') : `${words.slice(0, -1).join(', ')} ${conjunction} ${words.at(-1)}`;
}

export function closestMatch(word: string, choices: readonly string[]): { choice: string; distance: number } {
  const { distance } = levenshtein();
  const ranked = choices.map((choice) => ({ choice, distance: distance(word.toLowerCase(), choice.toLowerCase()) }));
  return ranked.reduce((best, next) => (next.distance < best.distance ? next : best));
}

export function didYouMean(word: string, choices: readonly string[]): string {
  return `Did you mean "${closestMatch(word, choices).choice}"?`;
}

/** White space in prose carries no meaning: a re-wrapped description is the same description. */
export function collapseWhitespace(text: string): string {
  const trimmed = text.trim();
  // Most prose is plain ASCII on one line already, and these two searches are far quicker than the replacement.
  return /[^ -~]/.test(trimmed) || trimmed.includes('  ') ? trimmed.replace(/\s{2,}|[^\S ]/g, ' ') : trimmed;
}

/**
 * Escapes what a terminal or a CI log would act on: control characters, bidirectional overrides, and the `##[` and
 * leading `::` of workflow commands. The escapes are JSON's `\uXXXX`, so JSON stays valid.
 */
export function escapeForTerminal(text: string): string {
  if (!/[^\n -~]/.test(text) && !text.includes('#') && !text.includes('::')) return text;
  return text.replace(
    // eslint-disable-next-line no-control-regex -- they are what this looks for
    /[\u0000-\u0009\u000b-\u001f\u007f-\u009f\u2028\u2029\u202a-\u202e\u2066-\u2069]|#(?=#\[|#vso\[)|:(?<=\n[ \t]*:)(?=:)/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export function shorten(text: string, length: number): string {
  return text.length <= length
    ? text
    : `${text
        .slice(0, length - 1)
        .replace(/[\ud800-\udbff]$/, '')
        .trimEnd()}…`;
}

/** What bash, PowerShell or cmd.exe acts on even between double quotes. PowerShell also takes curly quotes for quotes. */
const ACTIVE_IN_DOUBLE_QUOTES = /["$`!%\n\u201c-\u201e]|\\(\\|$)/;

/**
 * Quotes an argument of a command that users will paste. Only double quotes work in bash, PowerShell and cmd.exe alike.
 * Text that they cannot protect gets single quotes, which keep it harmless in a POSIX shell.
 */
export function shellQuote(text: string): string {
  if (/^(--?[\w-]+|[\w./][\w@+=:./-]*)$/.test(text)) return text;
  return ACTIVE_IN_DOUBLE_QUOTES.test(text) ? `'${text.replaceAll("'", `'\\''`)}'` : `"${text}"`;
}

/** Lists at most `most` words and counts the rest: `a, b and 3 more`. */
export function listFirstFew(words: readonly string[], most = 5): string {
  return listWords(words.length > most ? [...words.slice(0, most), `${words.length - most} more`] : words);
}

/** Like `shorten`, but cuts between words and outside backticks, unless that would lose half of the length. */
export function shortenProse(text: string, length: number): string {
  if (text.length <= length) return text;
  const [head, space] = [text.slice(0, length), text.lastIndexOf(' ', length - 2)];
  const isInCode = head.slice(0, space).split('`').length % 2 === 0;
  const end = isInCode ? head.lastIndexOf('`', space) : space;
  return end > length / 2 ? `${text.slice(0, end).trimEnd()} …` : shorten(text, length);
}

/** A message about the first few of these, or none if there are none. */
export const describeIfAny = (words: readonly string[], describe: (list: string) => string): string[] =>
  words.length > 0 ? [describe(listFirstFew(words))] : [];
