import { printable } from './words';

/** `words` are ours. `code` and `quote` come from a schema or a config, and each format escapes them. */
interface Segment {
  readonly kind: 'words' | 'code' | 'quote';
  readonly text: string;
}

export type Phrase = readonly Segment[];

export const words = (text: string): Phrase => [{ kind: 'words', text }];
const code = (text: string): Phrase => [{ kind: 'code', text }];
export const quote = (text: string): Phrase => [{ kind: 'quote', text }];

/** A phrase from a template. A plain string in a placeholder is code, so nothing goes unescaped by default. */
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

export function plainText(phrase: Phrase): string {
  let result = '';
  for (const { kind, text } of phrase) result += kind === 'code' ? `\`${text}\`` : text;
  return printable(result);
}
