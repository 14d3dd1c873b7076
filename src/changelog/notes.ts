import { COUNTS_LINE, SECTION_TITLES } from '../render/sections';
import { flatten } from '../support/words';
import type { Entry } from './blocks';
import { joinLines, type Line, readLines, splitLines } from './lines';

const NOTES_HEADING = /^### Notes[ \t]*(\r?\n)+/;

/** A bit for each section that the text has. The marker keeps it, to tell our `### Changed` from a person's. */
export function sectionBits(markdown: string): number {
  return SECTION_TITLES.reduce(
    (bits, title, index) => (new RegExp(`^### ${title}\\r?$`, 'm').test(markdown) ? bits | (1 << index) : bits),
    0,
  );
}

/** Runs of lines, each with the blank lines after it. A heading is a run of its own. */
function paragraphsOf(lines: readonly Line[]): Line[][] {
  const paragraphs: Line[][] = [];
  const isHeading = (line: Line | undefined): boolean =>
    line !== undefined && !line.isLiteral && /^ {0,3}#{1,6}\s/.test(line.text);
  for (const [index, line] of lines.entries()) {
    const previous = lines[index - 1];
    const follows = !previous || isHeading(previous) || (!/\S/.test(previous.text) && !previous.isLiteral);
    if (paragraphs.length === 0 || isHeading(line) || (follows && /\S/.test(line.text))) paragraphs.push([]);
    paragraphs.at(-1)?.push(line);
  }
  return paragraphs;
}

/** What a person added to an entry: `### Notes`, any other section that is not ours, and loose paragraphs. */
export function notesOf({ text, marker }: Entry): string {
  const unseen = new Set<string>(SECTION_TITLES.filter((_, index) => marker.sections & (1 << index)));
  const sections: string[] = [];
  const loose: string[] = [];
  let hasHeading = false;
  let hasCounts = false;
  let isNote = false;
  for (const paragraph of paragraphsOf(readLines(splitLines(text)).slice(1, -1))) {
    const content = joinLines(paragraph);
    const [, level, title = ''] =
      (!paragraph[0]?.isLiteral && /^ {0,3}(#{1,6})[ \t]+(.*?)[ \t#]*\s*$/.exec(content)) || [];
    if (level === '##' && !hasHeading && !isNote) hasHeading = true;
    else if (level === '###' && unseen.delete(title)) isNote = false;
    else if (!hasCounts && COUNTS_LINE.test(flatten(content))) hasCounts = true;
    else if ((isNote ||= level !== undefined || /^(\*\*|__)Notes/.test(content))) sections.push(content);
    else if (!/^(\s|[-*+] |<\/?details>)/.test(content)) loose.push(content);
  }
  const own = sections.join('');
  const eol = text.includes('\r\n') ? '\r\n' : '\n';
  return (
    loose.length === 0 ? own : `### Notes${eol}${eol}${loose.join('')}${own.replace(NOTES_HEADING, '')}`
  ).trimEnd();
}

/** A branch on top of another carries that one's notes, which are published once it is merged. */
function unpublishedNotes(draft: Entry, history: readonly Entry[]): string {
  const notes = notesOf(draft);
  const { from } = draft.marker;
  const nearest = history.find(({ marker }) => marker.from === from || marker.to === from);
  const published = nearest?.marker.from === from && notesOf(nearest);
  if (!published || !notes.startsWith(published)) return notes;
  const rest = notes.slice(published.length).trim();
  return rest === '' || rest.startsWith('#') ? rest : (NOTES_HEADING.exec(notes)?.[0] ?? '') + rest;
}

/** The notes of several entries under one heading, each once. */
export function joinNotes(drafts: readonly Entry[], history: readonly Entry[], eol: string): string {
  const all = [...new Set(drafts.map((draft) => unpublishedNotes(draft, history)))].filter(Boolean);
  const distinct = all.filter((notes) => !all.some((other) => other !== notes && other.startsWith(notes)));
  const isPlain = (notes: string): boolean => NOTES_HEADING.test(notes) && notes.match(/^### /gm)?.length === 1;
  return distinct
    .map((notes, index) => (index > 0 && isPlain(distinct[index - 1] ?? '') ? notes.replace(NOTES_HEADING, '') : notes))
    .join(eol + eol);
}
