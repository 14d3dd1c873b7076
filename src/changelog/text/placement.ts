import { readLines, splitLines } from './lines';

interface Heading {
  readonly offset: number;
  readonly level: number;
  readonly text: string;
}

const RELEASE = /^(<small>)?\[?(version |release |\S{1,200}[@ -])?v?(\d+\.\d+|\d{4}-\d\d-\d\d)/i;
const VERSION_FIRST = /^(<small>)?\[?(version |release |\S{1,200}@)?v?\d/i;
const UNRELEASED = /^\W{0,3}(unreleased|upcoming|next|v?next release)\b/i;

/** In either of Markdown's spellings, and outside code and comments. */
export function headingsIn(text: string): Heading[] {
  const lines = readLines(splitLines(text));
  const headings: Heading[] = [];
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

/** As in "2.5x faster", which may head a part of what is unreleased. */
const MEASURE = /^\d+\.\d+(x|×|%)\s+\p{L}/u;

/** A title may name a version too, as in "API 2.0", but a release's heading at that level starts with it. */
const isRelease = ({ level, text }: Heading): boolean =>
  level <= 3 && RELEASE.test(text) && !MEASURE.test(text) && (level === 2 || VERSION_FIRST.test(text));

/** Keep a Changelog ends with the definitions of its links. */
function closingLinks(text: string): number | undefined {
  const lines = splitLines(text);
  const first = lines.findLastIndex((line) => !/^(\s*$|\[[^\]]+\]: )/.test(line)) + 1;
  const start = lines.findIndex((line, index) => index >= first && line.startsWith('['));
  return start < 0 ? undefined : lines.slice(0, start).join('').length;
}

/** Where a new entry goes in a person's text: above the newest release, and below what is unreleased. */
export function placeForEntry(text: string, isOnlyText: boolean): number | undefined {
  const headings = headingsIn(text);
  const release = headings.find(
    (heading) => isRelease(heading) && !UNRELEASED.test(heading.text) && !/\bunreleased\b/i.test(heading.text),
  );
  if (release || !isOnlyText) return release?.offset;
  const unreleased = headings.findIndex(({ text: title }) => UNRELEASED.test(title) || /\bunreleased\b/i.test(title));
  const section = headings.slice(unreleased + 1).find(({ level }) => level === 2);
  return section?.offset ?? (unreleased >= 0 ? closingLinks(text) : undefined);
}
