import { escapeForTerminal } from './strings';

// A phrase is a message that is not yet in any output format. It keeps our own wording apart from the user's text, so
// that Markdown, HTML and the terminal can each escape the latter in their own way.

/** `words` is our own wording. `code` (a name or value) and `quote` (prose) come from a schema or a config. */
interface Segment {
  readonly kind: 'words' | 'code' | 'quote';
  readonly text: string;
  readonly aside?: Phrase;
}

export type Phrase = readonly Segment[];

export const words = (text: string): Phrase => [{ kind: 'words', text }];
const code = (text: string): Phrase => [{ kind: 'code', text }];
export const quote = (text: string): Phrase => [{ kind: 'quote', text }];

/** What is too long for its sentence. Markdown lists it in a fold below, and the other formats leave it out. */
export const aside = (phrase: Phrase): Phrase => [{ kind: 'words', text: '', aside: phrase }];

/**
 * The template tag that builds a phrase: say`${coordinate} was removed.` A plain string in a placeholder becomes a
 * `code` segment, so nothing goes unescaped by default.
 */
export function say(literals: TemplateStringsArray, ...values: readonly (string | Phrase | undefined)[]): Phrase {
  const segments: Segment[] = [];
  literals.forEach((text, index) => {
    const value = values[index];
    if (text !== '') segments.push({ kind: 'words', text });
    if (value !== undefined)
      for (const segment of typeof value === 'string' ? code(value) : value) segments.push(segment);
  });
  return segments;
}

/** `a`, `a and b`, `a, b and c`. */
export function listPhrases(items: readonly (string | Phrase)[]): Phrase {
  return items.flatMap((item, index) => {
    const separator = index === 0 ? '' : index === items.length - 1 ? ' and ' : ', ';
    return say`${words(separator)}${item}`;
  });
}

/** A list of more than `most` items is cut to the first `shown`, and counts the rest: `a, b and 3 more`. */
export function listFirstPhrases(items: readonly (string | Phrase)[], most: number, shown = most): Phrase {
  return listPhrases(items.length > most ? [...items.slice(0, shown), words(`${items.length - shown} more`)] : items);
}

export function plainText(phrase: Phrase): string {
  let result = '';
  for (const { kind, text } of phrase) result += kind === 'code' ? `\`${text}\`` : text;
  return escapeForTerminal(result);
}
