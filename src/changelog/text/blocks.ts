import { InputError, messageOf } from '../../support/errors';
import { joinLines, type Line } from './lines';
import { type EntryMarker, looksLikeMarker, type Marker, parseMarker, printEndMarker } from './marker';

export interface Entry {
  readonly kind: 'entry';
  readonly marker: EntryMarker;
  /** The whole entry, including its opening and end markers. */
  readonly text: string;
}

/** The marker that says at which schema the changelog starts. `at` is that schema's fingerprint. */
export interface StartBlock {
  readonly kind: 'start';
  readonly at: string;
  readonly imported?: readonly string[];
  readonly text: string;
}

/** A person's own text. */
export interface Prose {
  readonly kind: 'prose';
  readonly text: string;
}

/** A changelog file is parsed into blocks. Joining their texts gives the file back. */
export type Block = Entry | StartBlock | Prose;

export const isEntry = (block: Block): block is Entry => block.kind === 'entry';
export const hasMarker = (block: Block): block is Entry | StartBlock => block.kind !== 'prose';
export const prose = (text: string): Prose => ({ kind: 'prose', text });

/** The fingerprint of the schema that an entry leads to, or that a start marker names. */
export const fingerprintAfter = (block: Entry | StartBlock): string => (isEntry(block) ? block.marker.to : block.at);

export const mentionsFingerprint = (blocks: readonly Block[], fingerprint: string): boolean =>
  blocks
    .filter(hasMarker)
    .some((block) => fingerprintAfter(block) === fingerprint || (isEntry(block) && block.marker.from === fingerprint));

/** Whether a file's text has this entry or start marker, however its words were edited. */
export const containsBlock = (text: string, block: Entry | StartBlock): boolean =>
  text.includes(isEntry(block) ? printEndMarker(block.marker.id) : block.text.trim());

export function damagedMarkerError(file: string, line: Line, cause: string): InputError {
  return new InputError(
    `${file}:${line.number} has a damaged marker: ${cause}.`,
    'Restore the file from git, or delete the whole entry if it is a draft. Nothing was written.',
  );
}

export function markerOn(line: Line, file: string): Marker | undefined {
  if (line.isLiteral || !looksLikeMarker(line.text)) return undefined;
  try {
    return parseMarker(line.text);
  } catch (error) {
    if (!(error instanceof RangeError)) throw damagedMarkerError(file, line, messageOf(error));
    throw new InputError(
      `${file}:${line.number} has a marker of format ${error.message}.`,
      'Upgrade graphql-codegen-changelog to read it.',
    );
  }
}

export function parseBlocks(lines: readonly Line[], file: string): Block[] {
  const blocks: Block[] = [];
  let pending: Line[] = [];
  let open: { marker: EntryMarker; line: Line } | undefined;
  const close = (make: (text: string) => Block): void => {
    if (pending.length > 0) blocks.push(make(joinLines(pending)));
    pending = [];
  };
  for (const line of lines) {
    const marker = markerOn(line, file);
    if (open && marker && marker.kind !== 'end') break;
    if (marker && marker.kind !== 'end') close(prose);
    pending.push(line);
    if (marker?.kind === 'entry') open = { marker: marker.entry, line };
    if (marker?.kind === 'start') close((text) => ({ ...marker, text }));
    if (marker?.kind !== 'end') continue;
    if (!open) throw damagedMarkerError(file, line, 'it ends an entry that has no opening marker');
    // Between the markers of two entries lies published text, which a rewrite of the first would delete.
    if (open.marker.id !== marker.id)
      throw damagedMarkerError(file, line, `it does not belong to the entry that opens on line ${open.line.number}`);
    const { marker: entry } = open;
    close((text) => ({ kind: 'entry', marker: entry, text }));
    open = undefined;
  }
  if (open) throw damagedMarkerError(file, open.line, 'the entry that it opens has no end marker');
  close(prose);
  return blocks;
}
