import { type Entry, markerOn } from '../text/blocks';
import { liftForeignSections } from '../text/foreign-sections';
import { joinLines, type Line } from '../text/lines';
import { type EntryMarker, printEndMarker } from '../text/marker';

/**
 * Consecutive lines that hold one entry, or several that git has interleaved. With no `markers`, they are hand-written
 * text or the start marker.
 */
export interface EntryRegion {
  readonly lines: readonly Line[];
  readonly markers: readonly EntryMarker[];
}

/**
 * Splits lines into regions. A region of entries ends when as many have ended as have opened, whatever their ids, or at
 * the file's last end marker.
 */
export function entryRegionsOf(lines: readonly Line[], file: string): EntryRegion[] {
  const regions: { lines: Line[]; markers: EntryMarker[] }[] = [];
  const lastEnd = lines.findLast((line) => markerOn(line, file)?.kind === 'end');
  let open = 0;
  for (const line of liftForeignSections(lines, file)) {
    const marker = markerOn(line, file);
    const last = regions.at(-1);
    const isNew = open === 0 && (marker?.kind === 'entry' || last?.markers.length !== 0);
    const region = isNew || !last ? { lines: [], markers: [] } : last;
    if (region !== last) regions.push(region);
    if (marker?.kind === 'end' && open === 0) continue;
    region.lines.push(line);
    if (marker?.kind === 'entry') region.markers.push(marker.entry);
    open += marker?.kind === 'entry' ? 1 : marker?.kind === 'end' ? -1 : 0;
    if (line === lastEnd) open = 0;
  }
  return regions;
}

/**
 * The region as an entry, if it holds exactly one. The end marker is printed anew, since git may have put another
 * entry's there.
 */
export function asEntry({ lines, markers: [marker, other] }: EntryRegion, eol: string): Entry | undefined {
  if (!marker || other || !lines.at(-1)?.text.includes('graphql-changelog:end')) return undefined;
  return { kind: 'entry', marker, text: joinLines(lines.slice(0, -1)) + printEndMarker(marker.id) + eol };
}
