import { type Entry, markerOn } from '../text/blocks';
import { joinLines, type Line } from '../text/lines';
import { type EntryMarker, printEndMarker } from '../text/marker';

/** A part of a file whose entries git may have mixed. Without `markers` it is a person's text or the start marker. */
export interface Stretch {
  readonly lines: readonly Line[];
  readonly markers: readonly EntryMarker[];
}

/** Cuts lines wherever as many entries have ended as have opened, whatever their ids, and after the last end. */
export function stretchesOf(lines: readonly Line[], file: string): Stretch[] {
  const stretches: { lines: Line[]; markers: EntryMarker[] }[] = [];
  const lastEnd = lines.findLast((line) => markerOn(line, file)?.kind === 'end');
  let open = 0;
  for (const line of lines) {
    const marker = markerOn(line, file);
    const last = stretches.at(-1);
    const isNew = open === 0 && (marker?.kind === 'entry' || last?.markers.length !== 0);
    const stretch = isNew || !last ? { lines: [], markers: [] } : last;
    if (stretch !== last) stretches.push(stretch);
    if (marker?.kind === 'end' && open === 0) continue;
    stretch.lines.push(line);
    if (marker?.kind === 'entry') stretch.markers.push(marker.entry);
    open += marker?.kind === 'entry' ? 1 : marker?.kind === 'end' ? -1 : 0;
    if (line === lastEnd) open = 0;
  }
  return stretches;
}

/** The stretch as one entry, if it is one. git may have paired its opening marker with another's end. */
export function asEntry({ lines, markers: [marker, other] }: Stretch, eol: string): Entry | undefined {
  if (!marker || other || !lines.at(-1)?.text.includes('graphql-changelog:end')) return undefined;
  return { kind: 'entry', marker, text: joinLines(lines.slice(0, -1)) + printEndMarker(marker.id) + eol };
}
