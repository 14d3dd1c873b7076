import { COUNTS_LINE, countsLine, SECTION_TITLES } from '../../report/sections';
import { collapseWhitespace } from '../../support/strings';
import type { Entry } from './blocks';
import { isBlank, joinLines, type Line, matches, readLines, splitBefore, splitLines } from './lines';
import { withoutPrettierRange } from './prettier-range';

// Tells the generated text of a changelog entry from the notes that people added to it, which a rewrite must keep.

export const HEADING = /^ {0,3}#{1,6}\s/;
export const NOTES_HEADING = /^### Notes[ \t]*(\r?\n)+/;

/**
 * A bit mask of the generated sections in the text. The entry's marker stores it, to tell our `### Changed` from a
 * person's.
 */
export function sectionBits(markdown: string): number {
  const hasSection = (title: string): boolean => new RegExp(`^### ${title}\\r?$`, 'm').test(markdown);
  return SECTION_TITLES.reduce((bits, title, index) => (hasSection(title) ? bits | (1 << index) : bits), 0);
}

/** Splits lines into paragraphs, each with the blank lines after it. A heading is a paragraph of its own. */
export function paragraphsOf(lines: readonly Line[]): Line[][] {
  const endsParagraph = (line: Line): boolean => matches(HEADING, line) || (isBlank(line) && !line.isLiteral);
  return splitBefore(lines, (line, previous) => matches(HEADING, line) || (endsParagraph(previous) && !isBlank(line)));
}

/** Whether a paragraph is the line of counts with which an entry opens. */
export function isCounts(paragraph: string, { sections }: Entry['marker']): boolean {
  const text = collapseWhitespace(paragraph);
  return COUNTS_LINE.test(text) || (sections === 0 && text === countsLine([]));
}

/** An entry's lines without the comments that we put around them. */
export const bodyLines = (entry: string): Line[] => withoutPrettierRange(readLines(splitLines(entry)).slice(1, -1));

/**
 * Whether a list that follows a hand-written paragraph is hand-written too, and not the rest of a generated list. It is
 * if it has no code span, which generated bullets have, or if it comes after generated bullets and the paragraph
 * introduces it with a colon.
 */
function isHandWrittenList(list: string, introduction: string, followsGenerated: boolean): boolean {
  return !list.includes('`') || (followsGenerated && /:[*_]*\s*$/.test(introduction));
}

/**
 * Splits an entry into its generated lists and what a person added: `### Notes`, other sections, and loose paragraphs
 * and lists.
 */
export function splitGeneratedFromNotes({ text, marker }: Entry): { generated: string; notes: string } {
  const unseen = new Set<string>(SECTION_TITLES.filter((_, index) => marker.sections & (1 << index)));
  const sections: string[] = [];
  const loose: string[] = [];
  let generated = '';
  let hasHeading = false;
  let hasCounts = false;
  let isNote = false;
  let place: 'top' | 'start of section' | 'section' = 'top';
  let introduction: string | undefined;
  for (const paragraph of paragraphsOf(bodyLines(text))) {
    const content = joinLines(paragraph);
    const [, level, rest = ''] =
      (!paragraph[0]?.isLiteral && /^ {0,3}(#{1,6})[ \t](.*)$/.exec(content.trimEnd())) || [];
    const title = rest.replace(/(?<![ \t#])[ \t#]+$/, '').trim();
    if (level === '##' && !hasHeading && !isNote) hasHeading = true;
    else if (level === '###' && unseen.delete(title))
      [isNote, place, introduction] = [false, 'start of section', undefined];
    else if (!hasCounts && isCounts(content, marker)) hasCounts = true;
    else if ((isNote ||= level !== undefined || /^(\*\*|__)Notes/.test(content))) sections.push(content);
    else if (!/\S/.test(content)) continue;
    else if (!/^(\s|[-*+] |<\/?details( markdown="1")?>)/.test(content)) loose.push((introduction = content));
    else if (place === 'top' || (introduction && isHandWrittenList(content, introduction, place === 'section')))
      loose.push(content);
    else [generated, place, introduction] = [generated + content, 'section', undefined];
  }
  const own = sections.join('');
  const eol = text.includes('\r\n') ? '\r\n' : '\n';
  const notes = loose.length === 0 ? own : `### Notes${eol}${eol}${loose.join('')}${own.replace(NOTES_HEADING, '')}`;
  return { generated, notes: notes.trimEnd() };
}
