import { InputError } from '../support/errors';
import { type Block, type Entry, isEntry, isMarked, parseBlocks } from './blocks';
import { insertAtBottom, insertBefore, replace } from './edit';
import { continues } from './join-notes';
import { type Line, readLines } from './lines';
import { notesOf } from './notes';

/** A file with git's conflict markers, read as the two files that it was made from. */
export interface Sides {
  readonly ours: readonly Line[];
  readonly theirs: readonly Line[];
  /** The first and the last line of each conflict. */
  readonly hunks: readonly (readonly [number, number])[];
}

function ownText(file: string, line: number): InputError {
  return new InputError(
    `${file}:${line} has a git conflict in text that a person wrote. Resolve that conflict by hand, then run again: ` +
      'conflicts among the entries are resolved for you. Nothing was written.',
  );
}

function strayMarker(file: string, line: number): InputError {
  return new InputError(
    `${file}:${line} has a git conflict marker without its partners. Restore them with \`git checkout --merge\`, or remove it.`,
  );
}

export function splitSides(texts: readonly string[], file: string): Sides | undefined {
  const numbers: Record<'ours' | 'theirs', number[]> = { ours: [], theirs: [] };
  const hunks: [number, number][] = [];
  let state: 'both' | 'ours' | 'base' | 'theirs' = 'both';
  let opened = 0;
  for (const [index, text] of texts.entries()) {
    const number = index + 1;
    if (/^<{7,}( |\r?$)/m.test(text) && state === 'both') [state, opened] = ['ours', number];
    else if (/^\|{7,}( |\r?$)/m.test(text) && state === 'ours') state = 'base';
    else if (/^={7,}\r?$/m.test(text) && (state === 'ours' || state === 'base')) state = 'theirs';
    else if (/^>{7,} /.test(text)) {
      if (state !== 'theirs') throw strayMarker(file, number);
      hunks.push([opened, number]);
      state = 'both';
    } else
      for (const side of ['ours', 'theirs'] as const)
        if (state === 'both' || state === side) numbers[side].push(number);
  }
  if (state !== 'both') throw strayMarker(file, opened);
  const linesOf = (side: number[]): Line[] =>
    readLines(
      side.map((number) => texts[number - 1] ?? ''),
      side,
    );
  return hunks.length === 0 ? undefined : { ours: linesOf(numbers.ours), theirs: linesOf(numbers.theirs), hunks };
}

export interface Resolved {
  readonly blocks: readonly Block[];
  /** The ids of the entries that only one side has, for each side and newest first. */
  readonly oneSided: readonly (readonly string[])[];
  /** The ids of the entries in or above a conflict. git merges by lines, and may have mixed their texts. */
  readonly contested: ReadonlySet<string>;
}

/** Keeps the entries of both sides. Which of them are drafts is decided later, as for any changelog. */
export function resolveSides({ ours, theirs, hunks }: Sides, file: string, eol: string): Resolved {
  const sides = [parseBlocks(ours, file, true), parseBlocks(theirs, file, true)] as const;
  const hunkOf = ({ number }: Line): number | undefined =>
    hunks.find(([first, last]) => first < number && number < last)?.[0];
  const [ourProse = [], theirProse = []] = sides.map((side) =>
    [...side].flatMap(([block, lines]) => (isMarked(block) ? [] : lines.filter(({ text }) => /\S/.test(text)))),
  );
  for (let index = 0; index < Math.max(ourProse.length, theirProse.length); index++) {
    const pair = [ourProse[index], theirProse[index]];
    if (pair[0]?.text.trimEnd() === pair[1]?.text.trimEnd()) continue;
    throw ownText(file, pair.flatMap((line) => (line && hunkOf(line)) ?? [])[0] ?? hunks[0]?.[0] ?? 1);
  }

  const [ourEntries = [], theirEntries = []] = sides.map((side) => [...side.keys()].filter(isEntry));
  const twinOf = (entry: Entry, others: readonly Block[]): Entry | undefined =>
    others.filter(isEntry).find(({ marker }) => marker.id === entry.marker.id);
  const lastLine = hunks.at(-1)?.[1] ?? 0;
  const contested = new Set(
    sides.flatMap((side) =>
      [...side].flatMap(([block, [first]]) =>
        isEntry(block) && first && first.number < lastLine ? block.marker.id : [],
      ),
    ),
  );
  let blocks: readonly Block[] = [...sides[0].keys()];
  for (const [index, entry] of theirEntries.entries()) {
    const twin = twinOf(entry, blocks);
    if (!twin) {
      const below = theirEntries.slice(index).flatMap((older) => twinOf(older, ourEntries) ?? [])[0];
      const anchor = blocks.find((block) =>
        below ? isEntry(block) && block.marker.id === below.marker.id : block.kind === 'start',
      );
      blocks = anchor ? insertBefore(blocks, blocks.indexOf(anchor), entry, eol) : insertAtBottom(blocks, entry, eol);
      continue;
    }
    if (twin.text === entry.text) continue;
    const line =
      [...(sides[0].get(twin) ?? []), ...(sides[1].get(entry) ?? [])].flatMap(
        (candidate) => hunkOf(candidate) ?? [],
      )[0] ?? 1;
    const [ourNotes, theirNotes] = [notesOf(twin), notesOf(entry)];
    const [oursHoldAll, theirsHoldAll] = [continues(ourNotes, theirNotes), continues(theirNotes, ourNotes)];
    // With one marker, the generated text was the same, so people made the difference.
    const isEditedByHand = JSON.stringify(twin.marker) === JSON.stringify(entry.marker) && oursHoldAll && theirsHoldAll;
    if (isEditedByHand || !(oursHoldAll || theirsHoldAll)) throw ownText(file, line);
    if (!oursHoldAll) blocks = replace(blocks, twin, entry, eol);
  }
  const only = (entries: readonly Entry[], others: readonly Entry[]): string[] =>
    entries.filter((entry) => !twinOf(entry, others)).map(({ marker }) => marker.id);
  return { blocks, oneSided: [only(ourEntries, theirEntries), only(theirEntries, ourEntries)], contested };
}
