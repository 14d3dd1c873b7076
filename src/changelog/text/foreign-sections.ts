import { markerOn } from './blocks';
import { isBlank, joinLines, type Line, matches, splitBefore } from './lines';
import type { EntryMarker } from './marker';
import { isCounts, paragraphsOf } from './notes';
import { opensPrettierRange } from './prettier-range';

// Release tools do not know our markers. release-please writes above the first heading that looks like a version, which
// may be an entry's, and changesets writes below the file's first line, which may be a marker. Such a section is read as
// if it stood above the entry.

/** What release-please takes for the heading of a release. */
const VERSION_HEADING = /^###? v?[\d[]/;
/** What it writes as one. */
const LINKED_RELEASE_HEADING = /^###? \[.*\]\(.*\) \(\d{4}-\d\d-\d\d\)\s*$/;

/** The index of the entry's own heading, which is the last above its line of counts or else the one with its day. */
function ownHeading(body: readonly Line[], marker: EntryMarker): number {
  const counts = paragraphsOf(body).find((paragraph) => isCounts(joinLines(paragraph), marker))?.[0];
  const headings = (counts ? body.slice(0, body.indexOf(counts)) : body).filter((line) => matches(/^## /, line));
  const dated = headings.findLast(({ text }) => text.includes(marker.date) && !LINKED_RELEASE_HEADING.test(text));
  const last = headings.at(-1);
  const own = counts && (!dated || matches(VERSION_HEADING, last)) ? last : dated;
  if (own) return body.indexOf(own);
  // An entry that shows no change has no heading.
  return marker.sections === 0 ? body.length : -1;
}

/** The sections between the opening marker and the entry's heading. */
function sectionsAbove(lines: readonly Line[]): Line[] {
  const first = lines.findIndex((line) => !isBlank(line) && !opensPrettierRange(line));
  if (!matches(VERSION_HEADING, lines[first])) return [];
  const last = lines.findLastIndex((line) => !isBlank(line));
  const range = lines[last] && opensPrettierRange(lines[last]) ? last : Infinity;
  return lines.slice(first).filter((_, index) => first + index < range);
}

/** The sections that release-please put above a heading in the entry's notes, such as "### 2 ways to migrate". */
function sectionsAmongNotes(lines: readonly Line[]): Line[] {
  // A section runs up to the next such heading, so the last has no known end and stays.
  const sections = splitBefore(lines, (line) => matches(VERSION_HEADING, line)).slice(0, -1);
  return sections.filter(([heading]) => matches(LINKED_RELEASE_HEADING, heading)).flat();
}

function foreignLines(body: readonly Line[], marker: EntryMarker): Line[] {
  // Most entries have one heading that could be a release's: their own.
  if (marker.sections !== 0 && body.filter((line) => matches(/^(## |### v?[\d[])/, line)).length < 2) return [];
  const own = ownHeading(body, marker);
  return own < 0 ? [] : [...sectionsAbove(body.slice(0, own)), ...sectionsAmongNotes(body.slice(own + 1))];
}

/** Moves other tools' sections from inside each entry to above it. No line is changed, added or dropped. */
export function liftForeignSections(lines: readonly Line[], file: string): Line[] {
  const lifted = [...lines];
  let open: { marker: EntryMarker; index: number } | undefined;
  for (const [index, line] of lines.entries()) {
    const marker = markerOn(line, file);
    if (!marker) continue;
    if (open && marker.kind === 'end' && marker.id === open.marker.id) {
      const foreign = new Set(foreignLines(lines.slice(open.index + 1, index), open.marker));
      let next = open.index;
      for (const moved of [...foreign, ...lines.slice(next, index).filter((own) => !foreign.has(own))])
        lifted[next++] = moved;
    }
    open = marker.kind === 'entry' ? { marker: marker.entry, index } : undefined;
  }
  return lifted;
}
