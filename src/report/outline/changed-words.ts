import { wordDiff } from '../../support/lazy';
import { type Phrase, quote, say, words } from '../../support/phrase';
import { shortenProse } from '../../support/strings';

// Shows an edit to a description as a word diff.

const CONTEXT_WORDS = 3;
const LONGEST_PIECE = 160;
/** Past this many edits, a description is rewritten, and its new text says more than its differences. */
const MOST_EDITS = 24;

/** Marks the side on which a punctuation mark touches its word. Descriptions come with their white space collapsed. */
const GLUE = '\t';
const [OPENING, CLOSING] = ['(["“‘', '.,;:!?)]"”’…。'];
const LINK = /!?\[([^[\]]+)\]\(((?:[^()\s]|\([^()\s]*\)){1,500})(?: "[^"]{0,200}")?\)/g;

const isWord = (token: string): boolean => !token.includes(GLUE);
/** Puts punctuation back on its words. */
const wordsOf = (tokens: readonly string[]): string[] =>
  tokens.length === 0
    ? []
    : tokens
        .join(' ')
        .replace(/ ?\t ?/g, GLUE)
        .split(' ');
export const joinTokens = (tokens: readonly string[]): string => wordsOf(tokens).join(' ').replaceAll(GLUE, '');

/** Splits a text into words and the punctuation marks around them, so that a new full stop changes no word. */
function tokensOf(text: string): string[] {
  return (text.match(/\S+/g) ?? []).flatMap((word) => {
    let [start, end] = [0, word.length];
    while (end > 0 && CLOSING.includes(word.charAt(end - 1))) end--;
    while (start < end && OPENING.includes(word.charAt(start))) start++;
    if (start === end) return word;
    return [
      ...Array.from(word.slice(0, start), (mark) => mark + GLUE),
      word.slice(start, end),
      ...Array.from(word.slice(end), (mark) => GLUE + mark),
    ];
  });
}

/** Writes each Markdown link as its text. Its address follows only if the other text lacks it. */
function withPlainLinks(text: string, other: string): string {
  const kept = new Set(Array.from(other.matchAll(LINK), ([, , address]) => address));
  return text.replace(LINK, (_, label: string, address: string) =>
    kept.has(address) || label === address ? label : `${label} (${address})`,
  );
}

/**
 * An edited text as words and punctuation marks: the unchanged start (`before`), the middle that differs, and the unchanged end (`after`).
 */
export interface WordEdit {
  readonly before: readonly string[];
  readonly dropped: readonly string[];
  readonly added: readonly string[];
  readonly after: readonly string[];
}

/** How many items two sequences share at their start, and how many of the rest at their end. */
export function sharedEnds(a: string | readonly string[], b: typeof a): { start: number; end: number } {
  const shortest = Math.min(a.length, b.length);
  let [start, end] = [0, 0];
  while (start < shortest && a[start] === b[start]) start++;
  while (end < shortest - start && a.at(-1 - end) === b.at(-1 - end)) end++;
  return { start, end };
}

/** Finds the part of two texts that differs, from the first differing word to the last. */
export function wordEditOf(was = '', now = ''): WordEdit {
  const plain = [withPlainLinks(was, now), withPlainLinks(now, was)];
  const [old = [], current = []] = (plain[0] === plain[1] ? [was, now] : plain).map(tokensOf);
  const { start, end } = sharedEnds(old, current);
  return {
    before: old.slice(0, start),
    dropped: old.slice(start, old.length - end),
    added: current.slice(start, current.length - end),
    after: old.slice(old.length - end),
  };
}

/** A run of tokens, with the HTML tag that marks it as dropped or added. */
type Run = readonly [tokens: readonly string[], tag?: 'del' | 'ins'];

function sayRuns(runs: readonly Run[]): Phrase {
  return runs
    .filter(([tokens]) => tokens.length > 0)
    .flatMap(([tokens, tag], index, all) => {
      const isGlued = index === 0 || [tokens[0]?.at(0), all[index - 1]?.[0].at(-1)?.at(-1)].includes(GLUE);
      const text = quote(shortenProse(joinTokens(tokens), LONGEST_PIECE));
      return say`${words(isGlued ? '' : ' ')}${tag ? say`<${words(tag)}>${text}</${words(tag)}>` : text}`;
    });
}

/** Shows an edit without its context, for one made in several descriptions whose other words differ. */
export function sayRepeatedEdit({ dropped, added }: WordEdit): Phrase {
  return sayRuns([
    [dropped, 'del'],
    [added, 'ins'],
  ]);
}

/** Kept words, then the words dropped and added after them. */
type Hunk = Record<'kept' | 'dropped' | 'added', string[]>;

/**
 * Splits an edit into hunks. A single kept word between two changed words counts as changed. Undefined if the text was
 * rewritten altogether.
 */
function hunksOf({ before, dropped, added, after }: WordEdit): Hunk[] | undefined {
  const parts = wordDiff().diffArrays([...dropped], [...added], { maxEditLength: MOST_EDITS });
  if (!parts && dropped.length > 0 && added.length > 0 && [...before, ...after].filter(isWord).length < CONTEXT_WORDS)
    return undefined;
  let last = { kept: [...before], dropped: parts ? [] : [...dropped], added: parts ? [] : [...added] };
  const hunks = [last];
  for (const [index, { value, added: isAdded, removed }] of (parts ?? []).entries()) {
    const isAmidWords = [parts?.[index - 1], parts?.[index + 1]].every((part) => part?.value.some(isWord));
    const isKept = !isAdded && !removed && value.filter(isWord).length > Number(isAmidWords);
    if (isKept) hunks.push((last = { kept: value, dropped: [], added: [] }));
    else {
      if (!isAdded) last.dropped.push(...value);
      if (!removed) last.added.push(...value);
    }
  }
  return [...hunks, { kept: [...after], dropped: [], added: [] }];
}

/** The changed words, with a few on either side. */
export function sayEdit(edit: WordEdit): Phrase {
  const hunks = hunksOf(edit);
  if (!hunks) return say`rewritten as: ${sayRuns([[[...edit.before, ...edit.added, ...edit.after]]])}`;
  return sayRuns(
    hunks.flatMap(({ kept: tokens, dropped, added }, index): Run[] => {
      const kept = wordsOf(tokens);
      const [head, tail] = [index === 0 ? 0 : CONTEXT_WORDS, index === hunks.length - 1 ? 0 : CONTEXT_WORDS];
      const shown =
        kept.length > head + tail + 1 ? [...kept.slice(0, head), '…', ...kept.slice(kept.length - tail)] : kept;
      return [[shown], [dropped, 'del'], [added, 'ins']];
    }),
  );
}
