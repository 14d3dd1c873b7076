import { groupBy } from '../../support/collections';
import { InputError } from '../../support/errors';
import { type Block, damagedMarkerError, type Entry, isEntry, parseBlocks, prose } from '../text/blocks';
import { insertAtBottom, insertBefore, removeBlock } from '../text/edit';
import { type Line, splitLines } from '../text/lines';
import { looksLikeMarker } from '../text/marker';
import { normalizedPieces, normalizeText, notesOf, startsWithNotes } from '../text/note-pieces';
import type { ConflictSides } from './conflict-sides';
import { asEntry, type EntryRegion, entryRegionsOf } from './entry-regions';

// Repairs a changelog after a merge. git merges by lines and entries look alike, so it interleaves them. Here each
// entry is taken whole from a version of the file that has it intact.
//
// For example, the trunk has the entry A. Our branch adds a field and writes the entry B, and theirs adds another and
// writes C. B and C both have the line `### Added`, so git keeps it once, between two conflicts:
//
//   base   ours   theirs   git's merge               rebuilt
//
//          B      C        start of B | start of C   B
//   A      A      A        ### Added                 C
//                          rest of B | rest of C     A
//                          A
//
// (a) `splitConflictSides` reads the conflicted file twice, taking our side of each conflict and then theirs.
// (b) `layoutRegions` picks the side whose hand-written text stays. Here neither changed any, so it is ours: B, A.
// (c) `Rebuilder.entry` takes the text of each of those entries from a version in git.
// (d) `rebuildAfterMerge` inserts each entry that only the other side has above the one that it stood on: C above A.

/** Intact versions of a changelog, read from git. */
export interface ChangelogVersions<Version = readonly Block[]> {
  /** `base`, `ours` and `theirs` are the stages in git's index, while a conflict is open. */
  readonly base?: Version;
  readonly ours?: Version;
  readonly theirs?: Version;
  /** When the index has no stages: the file in the commits that it may have been merged from. */
  readonly others?: readonly Version[];
}

export interface RebuiltChangelog {
  readonly blocks: readonly Block[];
  /** The ids of the entries that only one side has, for each side and newest first. */
  readonly oneSided: readonly (readonly string[])[];
  /**
   * The ids of the entries whose text is in doubt: it was read from the conflicted file, or both sides have the same
   * notes in another order.
   */
  readonly contested: ReadonlySet<string>;
  /**
   * The note pieces of the merge base's entries that a side has replaced. `retracted` are those that a side has
   * deleted.
   */
  readonly inherited: { readonly all: ReadonlySet<string>; readonly retracted: ReadonlySet<string> };
  /** Lines that a person typed into the interleaved entries, which no version in git has. */
  readonly strayNotes: string;
}

function handWrittenConflictError(file: string, line: number): InputError {
  return new InputError(
    `${file}:${line} has a git conflict in text that a person wrote. Resolve that conflict by hand, then run again: ` +
      'conflicts among the entries are resolved for you. Nothing was written.',
  );
}

const hasWords = (text: string): boolean => /\S/.test(text);
const isProse = (block: Block): boolean => !isEntry(block);
const idsIn = (blocks: readonly Block[]): string[] => blocks.filter(isEntry).map(({ marker }) => marker.id);
const entryIn = (blocks: readonly Block[] | undefined, id: string): Entry | undefined =>
  blocks?.find((block): block is Entry => isEntry(block) && block.marker.id === id);

/** Whether some text has a line, whatever a formatter did to either. */
type HasLine = (line: string) => boolean;

function linesOf(parts: readonly (Block | Line)[]): HasLine {
  const lines = new Set(parts.flatMap(({ text }) => splitLines(text)).map(normalizeText));
  return (line) => lines.has(normalizeText(line));
}

function inheritedNotes({ base = [], ours = [], theirs = [] }: ChangelogVersions): RebuiltChangelog['inherited'] {
  const isReplaced = ({ marker: { id } }: Entry): boolean => !entryIn(ours, id) || !entryIn(theirs, id);
  const replaced = base.filter(isEntry).filter(isReplaced);
  const all = replaced.flatMap((entry) => normalizedPieces(notesOf(entry)));
  const sides = [ours, theirs].map(
    (side) => new Set(side.flatMap((block) => normalizedPieces(isEntry(block) ? notesOf(block) : block.text))),
  );
  return { all: new Set(all), retracted: new Set(all.filter((piece) => sides.some((side) => !side.has(piece)))) };
}

class Rebuilder {
  readonly contested = new Set<string>();
  readonly reordered = new Set<string>();
  private readonly allVersions: (readonly Block[])[];
  private readonly isInFile: HasLine;
  private readonly isKnownProse: HasLine;
  private readonly isInKnownEntry: HasLine;
  private readonly linesInEntries: Line[];
  readonly ours: EntryRegion[];
  readonly theirs: EntryRegion[];

  constructor(
    private readonly sides: ConflictSides,
    private readonly versions: ChangelogVersions,
    private readonly file: string,
    private readonly eol: string,
  ) {
    const { base, ours, theirs, others = [] } = versions;
    this.allVersions = [...[ours, theirs, base].filter((version) => version !== undefined), ...others];
    this.isInFile = linesOf([...sides.ours, ...sides.theirs]);
    this.isKnownProse = linesOf(this.allVersions.flat().filter(isProse));
    this.isInKnownEntry = linesOf(this.allVersions.flat().filter(isEntry));
    [this.ours, this.theirs] = [entryRegionsOf(sides.ours, file), entryRegionsOf(sides.theirs, file)];
    const withEntries = [...this.ours, ...this.theirs].filter(({ markers }) => markers.length > 0);
    this.linesInEntries = withEntries.flatMap(({ lines }) => lines);
  }

  /**
   * The regions of the side that changed the hand-written text, which give the result its layout. If both sides changed
   * it, only a person can choose, so this throws.
   */
  layoutRegions(): EntryRegion[] {
    const handWritten = (side: EntryRegion[]): Line[] =>
      side.flatMap((region) => this.proseOf(region)).filter(({ text }) => hasWords(text));
    const [ours, theirs] = [handWritten(this.ours), handWritten(this.theirs)];
    const trimmed = (lines: Line[]): string => lines.map(({ text }) => text.trimEnd()).join('\n');
    if (trimmed(ours) === trimmed(theirs)) return this.ours;
    const [isOurs, isTheirs] = [linesOf(ours), linesOf(theirs)];
    const onlyOurs = ours.filter(({ text }) => !isTheirs(text));
    const onlyTheirs = theirs.filter(({ text }) => !isOurs(text));
    const { base } = this.versions;
    if (base && onlyOurs.length + onlyTheirs.length > 0) {
      const isOld = linesOf(base.filter(isProse));
      const replaces = (added: Line[], dropped: Line[]): boolean =>
        dropped.every(({ text }) => isOld(text)) && !added.some(({ text }) => isOld(text));
      if (replaces(onlyTheirs, onlyOurs)) return this.theirs;
      if (replaces(onlyOurs, onlyTheirs)) return this.ours;
    }
    throw handWrittenConflictError(this.file, this.conflictLineOf([...onlyOurs, ...onlyTheirs]));
  }

  blocksOf(region: EntryRegion): Block[] {
    if (region.markers.length === 0) return parseBlocks(this.proseOf(region), this.file);
    const entries = region.markers.map(({ id }) => ({ ...this.entry(id) }));
    return entries.flatMap((entry, index) => (index === 0 ? entry : [prose(this.eol), entry]));
  }

  /**
   * Keeps one entry of each id. Two branches that make the same change both write the entry X. If theirs then adds Y,
   * the merge can give X, Y, X. The lower X stays, since the upper one would stand above the newer Y. If a version in git
   * already has several entries with the id, the highest of those stays.
   */
  withoutRepeats(given: readonly Block[]): readonly Block[] {
    let blocks = given;
    for (const [id, copies] of groupBy(given.filter(isEntry), ({ marker }) => marker.id)) {
      if (copies.length === 1) continue;
      const counts = this.allVersions.map((version) => idsIn(version).filter((other) => other === id).length);
      const kept = copies.at(-Math.max(1, ...counts)) ?? copies[0];
      for (const copy of copies) if (copy !== kept) blocks = removeBlock(blocks, copy);
    }
    return blocks;
  }

  /** The entry's text, from the side that edited it if only one did. */
  entry(id: string): Entry {
    const [base, ours, theirs] = (['base', 'ours', 'theirs'] as const).map((at) => entryIn(this.versions[at], id));
    if (ours && theirs && ours.text !== theirs.text) {
      if (base?.text === ours.text) return theirs;
      return base?.text === theirs.text ? ours : this.editedOnBothSides(id, ours, theirs);
    }
    return ours ?? theirs ?? this.fromCommits(id) ?? this.editedOnBothSides(id);
  }

  /**
   * The lines inside entries that neither `blocks` nor any version in git has. Empty if an entry was read from the
   * conflicted file, since it keeps such lines itself.
   */
  strayLines(blocks: readonly Block[]): string[] {
    const explanations = [looksLikeMarker, linesOf(blocks), this.isKnownProse, this.isInKnownEntry];
    const stray = this.linesInEntries.filter(({ text }) => !explanations.some((explains) => explains(text)));
    return this.contested.size > 0 ? [] : [...new Map(stray.map(({ number, text }) => [number, text])).values()];
  }

  /** Throws if hand-written text would be lost. A missing end marker can make it look like a part of an entry. */
  assertNoProseLost(blocks: readonly Block[]): void {
    const isKept = linesOf(blocks);
    const isLost = ({ text }: Line): boolean => this.isKnownProse(text) && !this.isInKnownEntry(text) && !isKept(text);
    const lost = this.linesInEntries.find(isLost);
    if (lost) throw damagedMarkerError(this.file, lost, 'the entry above this line has no end marker');
  }

  /** The hand-written lines of a region, without those that git's merge has pushed out of an entry. */
  private proseOf({ lines, markers }: EntryRegion): Line[] {
    const isOfEntry = (text: string): boolean =>
      hasWords(text) && this.isInKnownEntry(text) && !this.isKnownProse(text);
    return markers.length > 0 ? [] : lines.filter(({ text }) => !isOfEntry(text));
  }

  /** The entry as git has it. Of several versions, prefers the longest whose lines are all still in the file. */
  private fromCommits(id: string): Entry | undefined {
    const found = this.allVersions.flatMap((version) => entryIn(version, id) ?? []);
    const shown = found.filter(({ text }) => splitLines(text).every(this.isInFile));
    return shown.sort((a, b) => b.text.length - a.text.length)[0] ?? found[0];
  }

  /**
   * Chooses the text of an entry that both sides edited, or that git has no intact version of. The file's own text wins
   * if its two sides agree, as after a person has resolved the conflict.
   */
  private editedOnBothSides(id: string, ...whole: Entry[]): Entry {
    const regions = [this.ours, this.theirs].flatMap(
      (side) => side.find(({ markers }) => markers.some((marker) => marker.id === id)) ?? [],
    );
    const shown = regions.flatMap((region) => asEntry(region, this.eol) ?? []);
    const [first, second = first] =
      whole.length > 0 && (shown.length < 2 || shown[0]?.text !== shown[1]?.text) ? whole : shown;
    const lines = regions.flatMap((region) => region.lines);
    const top = lines[0] as Line;
    if (!first || !second)
      throw damagedMarkerError(this.file, top, 'entries are mixed here, and git has no whole version of one');
    if (whole.length === 0 && top.number < (this.sides.hunks.at(-1)?.[1] ?? 0)) this.contested.add(id);
    if (first.text === second.text) return first;

    const firstHasAllNotes = startsWithNotes(notesOf(first), notesOf(second));
    const secondHasAllNotes = startsWithNotes(notesOf(second), notesOf(first));
    const [one, other] = [first, second].map((entry) => normalizedPieces(notesOf(entry)).sort().join('\n'));
    // Two branches that merged each other have the same notes in a different order. Either will do.
    if (one === other && !firstHasAllNotes && !secondHasAllNotes && !entryIn(this.versions.base, id)) {
      this.reordered.add(id);
      return first;
    }
    // Equal markers mean equal generated text, so any difference outside the notes is a hand edit.
    const isEditedByHand =
      JSON.stringify(first.marker) === JSON.stringify(second.marker) && firstHasAllNotes && secondHasAllNotes;
    if (isEditedByHand || !(firstHasAllNotes || secondHasAllNotes))
      throw handWrittenConflictError(this.file, this.conflictLineOf(lines));
    return firstHasAllNotes ? first : second;
  }

  private conflictLineOf(lines: readonly Line[]): number {
    const { hunks } = this.sides;
    const hunk = hunks.find(([first, last]) => lines.some(({ number }) => first < number && number < last));
    return (hunk ?? hunks[0])?.[0] ?? 1;
  }
}

/**
 * Rebuilds a merged changelog with the entries of both sides. Which of them are drafts is decided later, as for any
 * changelog.
 */
export function rebuildAfterMerge(
  sides: ConflictSides,
  versions: ChangelogVersions,
  file: string,
  eol: string,
): RebuiltChangelog {
  const rebuilder = new Rebuilder(sides, versions, file, eol);
  let blocks = rebuilder.withoutRepeats(rebuilder.layoutRegions().flatMap((region) => rebuilder.blocksOf(region)));

  const [ours = [], theirs = []] = (['ours', 'theirs'] as const).map((side) => {
    const shown = rebuilder[side].flatMap(({ markers }) => markers.map(({ id }) => id));
    const whole = versions[side] && idsIn(versions[side]);
    // An entry that the merge base has and the file no longer shows was replaced or pruned by the other side.
    return whole?.filter((id) => shown.includes(id) || !entryIn(versions.base, id)) ?? shown;
  });
  for (const ids of [ours, theirs]) {
    for (const [index, id] of ids.entries()) {
      if (entryIn(blocks, id)) continue;
      const below =
        ids.slice(index).flatMap((older) => entryIn(blocks, older) ?? [])[0] ??
        blocks.find(({ kind }) => kind === 'start');
      const entry = rebuilder.entry(id);
      blocks = below ? insertBefore(blocks, blocks.indexOf(below), entry, eol) : insertAtBottom(blocks, entry, eol);
    }
  }
  rebuilder.assertNoProseLost(blocks);
  return {
    blocks,
    oneSided: [ours.filter((id) => !theirs.includes(id)), theirs.filter((id) => !ours.includes(id))],
    contested: new Set([...rebuilder.contested, ...rebuilder.reordered]),
    inherited: inheritedNotes(versions),
    strayNotes: rebuilder.strayLines(blocks).join('').trim(),
  };
}
