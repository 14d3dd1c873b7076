import { readLines, splitLines } from './lines';

// Finds where a new entry belongs among the headings of a hand-written changelog.

interface MarkdownHeading {
  readonly offset: number;
  readonly level: number;
  readonly text: string;
}

const RELEASE_HEADING = /^(<small>)?\[?(version |release |\S{1,200}[@ -])?v?(\d+\.\d+|\d{4}-\d\d-\d\d)/i;
const VERSION_FIRST = /^(<small>)?\[?(version |release |\S{1,200}@)?v?\d/i;
const UNRELEASED = /^\W{0,3}(upcoming|next|v?next release)\b|\bunreleased\b/i;

/** The headings of a Markdown text, whether written with `#` or underlined. Those in code and comments are skipped. */
export function headingsIn(text: string): MarkdownHeading[] {
  const lines = readLines(splitLines(text));
  const headings: MarkdownHeading[] = [];
  let offset = 0;
  let isInComment = false;
  for (const [index, line] of lines.entries()) {
    const previous = lines[index - 1]?.text ?? '';
    const anchor = /^<a (name|id)=[^>]*><\/a>\s*$/.test(previous) ? previous.length : 0;
    const startsParagraph = (anchor > 0 || !/\S/.test(previous)) && /^ {0,3}[^\s<>#*|+-]/.test(line.text);
    const underline = startsParagraph ? /^ {0,3}(={2,}|-{2,})\s*$/.exec(lines[index + 1]?.text ?? '')?.[1] : undefined;
    const hashes = /^ {0,3}(#{1,6})(\s|$)/.exec(line.text)?.[1];
    const level = hashes?.length ?? (underline && (underline.startsWith('=') ? 1 : 2));
    if (level && !line.isLiteral && !isInComment)
      headings.push({ offset: offset - anchor, level, text: line.text.replace(/^[ #]*/, '').trim() });
    if (!line.isLiteral && (isInComment || /^ {0,3}<!--/.test(line.text))) isInComment = !line.text.includes('-->');
    offset += line.text.length;
  }
  return headings;
}

/** A number that is no version, as in the heading "2.5x faster". */
const MEASURE = /^\d+\.\d+(x|×|%)\s+\p{L}/u;

/**
 * Whether a heading starts a release. Except at level 2 it must begin with the version, since a title such as "API 2.0"
 * names one too.
 */
const isReleaseHeading = ({ level, text }: MarkdownHeading): boolean =>
  level <= 3 && RELEASE_HEADING.test(text) && !MEASURE.test(text) && (level === 2 || VERSION_FIRST.test(text));

/** The offset of the link definitions with which a file in the Keep a Changelog format ends. */
function closingLinksOffset(text: string): number | undefined {
  const lines = splitLines(text);
  const first = lines.findLastIndex((line) => !/^(\s*$|\[[^\]]+\]: )/.test(line)) + 1;
  const start = lines.findIndex((line, index) => index >= first && line.startsWith('['));
  return start < 0 ? undefined : lines.slice(0, start).join('').length;
}

/**
 * Where a new entry goes in hand-written text: above the newest release, and below what is unreleased. `isOnlyText`
 * says that the changelog has no markers yet.
 */
export function offsetForNewEntry(text: string, isOnlyText: boolean): number | undefined {
  const headings = headingsIn(text);
  const newestRelease = headings.find((heading) => isReleaseHeading(heading) && !UNRELEASED.test(heading.text));
  if (newestRelease || !isOnlyText) return newestRelease?.offset;
  const unreleased = headings.findIndex(({ text: title }) => UNRELEASED.test(title));
  const section = headings.slice(unreleased + 1).find(({ level }) => level === 2);
  return section?.offset ?? (unreleased >= 0 ? closingLinksOffset(text) : undefined);
}
