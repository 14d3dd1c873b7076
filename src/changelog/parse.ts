import { InputError } from '../support/errors';
import { splitConflictSides } from './repair/conflict-sides';
import { type ChangelogVersions, rebuildAfterMerge, type RebuiltChangelog } from './repair/rebuild';
import { type Block, parseBlocks } from './text/blocks';
import { liftForeignSections } from './text/foreign-sections';
import { joinLines, type Line, readLines, splitLines } from './text/lines';
import { looksLikeMarker } from './text/marker';

export interface Changelog extends RebuiltChangelog {
  /** The file's name as messages show it. */
  readonly file: string;
  readonly byteOrderMark: string;
  readonly eol: string;
  /** What the file held when it was read from disk. A run that ends at the same text writes nothing. */
  readonly storedText?: string;
  /** The file's text, if it has another tool's section inside an entry. In `blocks` that stands above the entry. */
  readonly withForeignSection?: { readonly stored: string; readonly lifted: string };
}

const UNTOUCHED: Omit<RebuiltChangelog, 'blocks'> = {
  oneSided: [],
  contested: new Set(),
  inherited: { all: new Set(), retracted: new Set() },
  strayNotes: '',
};

const linesOf = (content: string): Line[] => readLines(splitLines(content.replace(/^\uFEFF/, '')));

/** Whether the text has git conflict markers. Those in fenced code are only somebody's example. */
const isConflicted = (lines: readonly Line[]): boolean =>
  lines.some(({ text, isLiteral }) => !isLiteral && /^(<{7,}|>{7,}) /.test(text));

export const hasConflictMarkers = (content: string): boolean => isConflicted(linesOf(content));

/** The kind and id of each entry marker, such as `entry 0123456789ab` or `end 0123456789ab`. */
const markersIn = (lines: readonly Line[]): string[] =>
  lines.flatMap(
    ({ text, isLiteral }) =>
      (!isLiteral && looksLikeMarker(text) && /:(entry|end) .*?\bid=(\w+)/.exec(text)?.slice(1).join(' ')) || [],
  );

/**
 * Whether opening and end markers differ in number: git made two sides of a conflict share one, or a person deleted
 * one.
 */
function isUnpaired(lines: readonly Line[]): boolean {
  const kinds = markersIn(lines);
  return kinds.filter((kind) => kind.startsWith('entry')).length * 2 !== kinds.length;
}

/** Whether the markers pair up in number but not in order, as after a conflict in which both sides were kept. */
function isInterleaved(lines: readonly Line[]): boolean {
  const kinds = markersIn(lines);
  const opened = kinds.filter((kind) => kind.startsWith('entry'));
  return !isUnpaired(lines) && opened.some((kind, index) => kinds[2 * index + 1] !== kind.replace('entry', 'end'));
}

/** Whether a merge may have damaged the text. If so, the caller should read intact versions of the file from git. */
export function needsRebuilding(content: string): boolean {
  const lines = linesOf(content);
  return isConflicted(lines) || isInterleaved(lines) || isUnpaired(lines);
}

function readVersions({ base, ours, theirs, others = [] }: ChangelogVersions<string>, eol: string): ChangelogVersions {
  const read = (content: string | undefined): Block[] | undefined => {
    if (content === undefined || needsRebuilding(content)) return undefined;
    try {
      return parseBlocks(liftForeignSections(linesOf(content.replace(/\r?\n/g, eol)), ''), '');
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  };
  const stages = { base: read(base), ours: read(ours), theirs: read(theirs) };
  if (stages.ours && stages.theirs) return stages;
  return { others: [stages.ours, stages.theirs, ...others.map(read)].filter((version) => version !== undefined) };
}

export function parseChangelog(content: string, file: string, versions: ChangelogVersions<string> = {}): Changelog {
  const lines = linesOf(content);
  const texts = lines.map(({ text }) => text);
  const eol = texts.filter((text) => text.endsWith('\r\n')).length * 2 >= Math.max(texts.length - 1, 1) ? '\r\n' : '\n';
  const form = { file, byteOrderMark: content.startsWith('\uFEFF') ? '\uFEFF' : '', eol };
  const intactTexts = [versions.base, versions.ours, versions.theirs, ...(versions.others ?? [])].flatMap(
    (text) => text?.replaceAll('\r', '') ?? [],
  );
  if (isConflicted(lines))
    return {
      ...form,
      ...rebuildAfterMerge(splitConflictSides(texts, file, intactTexts), readVersions(versions, eol), file, eol),
    };
  const isOpenConflict = versions.ours !== undefined && versions.theirs !== undefined;
  if ((intactTexts.length > 0 && isInterleaved(lines)) || (isOpenConflict && isUnpaired(lines)))
    return {
      ...form,
      ...rebuildAfterMerge({ ours: lines, theirs: lines, hunks: [] }, readVersions(versions, eol), file, eol),
    };
  const lifted = liftForeignSections(lines, file);
  const isMoved = lifted.some((line, index) => line !== lines[index]);
  return {
    ...form,
    ...UNTOUCHED,
    blocks: parseBlocks(lifted, file),
    ...(isMoved && { withForeignSection: { stored: content, lifted: form.byteOrderMark + joinLines(lifted) } }),
  };
}
