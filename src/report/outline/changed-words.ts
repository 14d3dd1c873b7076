import { wordDiff } from '../../support/lazy';
import { type Phrase, quote, say, words } from '../../support/phrase';
import { shortenProse } from '../../support/strings';

// Shows an edit to a description as a word diff.

const CONTEXT_WORDS = 3;
const LONGEST_PIECE = 160;
/** Past this many edits, a description is rewritten, and its new text says more than its differences. */
const MOST_EDITS = 24;

/**
 * An edited text as words: the unchanged start (`before`), the middle that differs, and the unchanged end (`after`).
 */
export interface WordEdit {
  readonly before: readonly string[];
  readonly dropped: readonly string[];
  readonly added: readonly string[];
  readonly after: readonly string[];
}

/** Finds the part of two texts that differs, from the first differing word to the last. */
export function wordEditOf(was = '', now = ''): WordEdit {
  const [old = [], current = []] = [was, now].map((text) => (text === '' ? [] : text.split(' ')));
  const shortest = Math.min(old.length, current.length);
  let [start, end] = [0, 0];
  while (start < shortest && old[start] === current[start]) start++;
  while (end < shortest - start && old.at(-1 - end) === current.at(-1 - end)) end++;
  return {
    before: old.slice(0, start),
    dropped: old.slice(start, old.length - end),
    added: current.slice(start, current.length - end),
    after: old.slice(old.length - end),
  };
}

const piece = (list: readonly string[]): Phrase => quote(shortenProse(list.join(' '), LONGEST_PIECE));
const marked = (tag: string, list: readonly string[]): Phrase[] =>
  list.length === 0 ? [] : [say`<${words(tag)}>${piece(list)}</${words(tag)}>`];
const spaced = (phrases: readonly Phrase[]): Phrase =>
  phrases.flatMap((phrase, index) => (index === 0 ? phrase : say` ${phrase}`));

/** Shows an edit without its context, for one made in several descriptions whose other words differ. */
export function sayRepeatedEdit({ dropped, added }: WordEdit): Phrase {
  return spaced([...marked('del', dropped), ...marked('ins', added)]);
}

/**
 * Splits an edit into hunks: kept words, then the words dropped and added after them. A single kept word between two
 * changes counts as changed. Undefined if the text was rewritten altogether.
 */
function hunksOf({
  before,
  dropped,
  added,
  after,
}: WordEdit): { kept: string[]; dropped: string[]; added: string[] }[] | undefined {
  const parts = wordDiff().diffArrays([...dropped], [...added], { maxEditLength: MOST_EDITS });
  if (!parts && dropped.length > 0 && added.length > 0 && before.length + after.length < CONTEXT_WORDS)
    return undefined;
  let last = { kept: [...before], dropped: parts ? [] : [...dropped], added: parts ? [] : [...added] };
  const hunks = [last];
  for (const { value, added: isAdded, removed } of parts ?? []) {
    if (!isAdded && !removed && value.length > 1) hunks.push((last = { kept: value, dropped: [], added: [] }));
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
  if (!hunks) return say`rewritten as: ${piece([...edit.before, ...edit.added, ...edit.after])}`;
  return spaced(
    hunks.flatMap(({ kept, dropped, added }, index) => {
      const [head, tail] = [index === 0 ? 0 : CONTEXT_WORDS, index === hunks.length - 1 ? 0 : CONTEXT_WORDS];
      const shown =
        kept.length > head + tail + 1 ? [...kept.slice(0, head), '…', ...kept.slice(kept.length - tail)] : kept;
      return [...(shown.length > 0 ? [piece(shown)] : []), ...marked('del', dropped), ...marked('ins', added)];
    }),
  );
}
