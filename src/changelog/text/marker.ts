import { isDay } from '../../support/dates';
import { hash } from '../../support/hash';

// Markers are the HTML comments that enclose each entry, or say at which schema a changelog starts. Users keep them in
// their repositories, so every later version must read them.
const FORMAT_VERSION = 1;

/** What an entry records about itself. */
export interface EntryMarker {
  readonly id: string;
  readonly date: string;
  /** The fingerprints of the schema before and after the entry's changes. */
  readonly from: string;
  readonly to: string;
  /** A hash of what the entry was rendered from, not of its text, so that a formatter's edits cause no rewrite. */
  readonly hash: string;
  /** Which sections were generated, a bit for each. */
  readonly sections: number;
  readonly approvals: readonly string[];
  readonly deprecated: readonly string[];
  readonly undeprecated: readonly string[];
  /** The keys of the approval and note files that this entry has consumed. They count for no later entry. */
  readonly used: readonly string[];
  /** For each note that was copied from a file: its key, and hashes of its name and of each paragraph, joined by dots. */
  readonly copied?: readonly string[];
  /** The keys of note files that older entries have used and nobody has deleted. They outlive the pruning of those. */
  readonly earlier?: readonly string[];
  /** The name of the entry's changeset file. */
  readonly changeset?: string;
  /** For imported history: the pointers to the schema that the entry leads to. */
  readonly imported?: readonly string[];
}

export type Marker =
  | { readonly kind: 'entry'; readonly entry: EntryMarker }
  | { readonly kind: 'end'; readonly id: string }
  | { readonly kind: 'start'; readonly at: string; readonly imported?: readonly string[] };

/**
 * The last four digits of an entry's id are a checksum of `from` and `to`. An edited fingerprint is then an error, and
 * does not pass for a gap in the history.
 */
const checkDigits = (from: string, to: string): string => hash(`${from} ${to}`, 4);

/** `previous` is the id of the entry below, which tells a change from a later repeat of it. */
export function entryId(from: string, to: string, previous = ''): string {
  return hash(`${from} ${to} ${previous}`, 8) + checkDigits(from, to);
}

/** Percent-encodes schema pointers, so that no path can end the HTML comment or the attribute. */
function printPointers(pointers: readonly string[] | undefined): string | undefined {
  return pointers?.map((pointer) => encodeURI(pointer).replaceAll('-', '%2D').replaceAll(',', '%2C')).join();
}

/** The attributes of an entry's marker that are lists with commas, in the order in which they are printed. */
const LISTS = ['approvals', 'deprecated', 'undeprecated', 'used', 'copied', 'earlier'] as const;

export function printEntryMarker(entry: EntryMarker): string {
  const { id, date, from, to, sections, changeset } = entry;
  const lists = Object.fromEntries(LISTS.map((name) => [name, entry[name]?.join()]));
  const imported = printPointers(entry.imported);
  const attributes = { id, date, from, to, hash: entry.hash, sections, ...lists, changeset, imported };
  const printed = Object.entries(attributes).flatMap(([name, value]) => (value ? `${name}=${value}` : []));
  return `<!-- graphql-changelog:entry v${FORMAT_VERSION} ${printed.join(' ')} -->`;
}

export const printEndMarker = (id: string): string => `<!-- graphql-changelog:end v${FORMAT_VERSION} id=${id} -->`;

export function printStartMarker(at: string, imported?: readonly string[]): string {
  return `<!-- graphql-changelog:start v${FORMAT_VERSION} at=${at}${imported ? ` imported=${printPointers(imported)}` : ''} -->`;
}

export const looksLikeMarker = (line: string): boolean => /^\uFEFF?\s*<!--\s*graphql-changelog\b/.test(line);

/** The ids of a changelog's entries. It takes any text and parses nothing, for searches through git's history. */
export const entryIdsIn = (text = ''): string[] =>
  [...text.matchAll(/<!-- graphql-changelog:end v\d+ id=(\w+)/g)].map(([, id = '']) => id);

/** The records of a marker's `copied`, each split into its parts. */
export const copiesIn = ({ copied = [] }: EntryMarker): { key: string; nameKey: string; hashes: string[] }[] =>
  copied.map((record) => record.split('.')).map(([key = '', nameKey = '', ...hashes]) => ({ key, nameKey, hashes }));

export const markersIn = (text = ''): string[] => text.match(/<!-- graphql-changelog:(end|start) .*-->/g) ?? [];

/** A test of whether a text is another version of this changelog, or a copy of it. */
export function sharesMarkerWith(changelog: string | undefined): (text: string) => boolean {
  const ours = new Set(markersIn(changelog));
  return (text) => markersIn(text).some((marker) => ours.has(marker));
}

/**
 * Parses a line that looks like a marker. Throws a RangeError for an unknown format version, and an Error for any other
 * fault.
 */
export function parseMarker(line: string): Marker {
  const [, kind, version, rest = ''] =
    /^\uFEFF?\s*<!-- graphql-changelog:(\w+) v(\d+)((?: \w+=\S+)*) -->\s*$/.exec(line) ?? [];
  if (!kind) throw new Error('it is cut short or edited');
  if (Number(version) !== FORMAT_VERSION) throw new RangeError(version);
  const attributes = new Map([...rest.matchAll(/ (\w+)=(\S+)/g)].map(([, name, value]) => [name, value]));
  const hex = (name: string, length: number): string => {
    const value = attributes.get(name) ?? '';
    if (value.length === length && /^[0-9a-f]+$/.test(value)) return value;
    throw new Error(`its "${name}" is missing or edited`);
  };
  const list = (name: string): string[] | undefined => attributes.get(name)?.split(',');
  const imported = list('imported')?.map(decodeURIComponent);
  if (kind === 'start') return { kind, at: hex('at', 16), imported };
  if (kind === 'end') return { kind, id: hex('id', 12) };
  if (kind !== 'entry') throw new Error(`"${kind}" is no kind of marker`);

  const [id, from, to] = [hex('id', 12), hex('from', 16), hex('to', 16)];
  const [date = '', changeset, sections = '0'] = ['date', 'changeset', 'sections'].map((name) => attributes.get(name));
  if (!id.endsWith(checkDigits(from, to))) throw new Error('its "id", "from" or "to" is edited');
  if (!isDay(date)) throw new Error('its "date" is not a day');
  if (!/^\d+$/.test(sections)) throw new Error('its "sections" is not a number');
  if (changeset !== undefined && !/^[\w-]+$/.test(changeset)) throw new Error('its "changeset" is not a name');
  const [approvals = [], deprecated = [], undeprecated = [], used = [], copied, earlier] = LISTS.map(list);
  const lists = { approvals, deprecated, undeprecated, used, copied, earlier, imported };
  return { kind, entry: { id, date, from, to, hash: hex('hash', 8), sections: Number(sections), changeset, ...lists } };
}
