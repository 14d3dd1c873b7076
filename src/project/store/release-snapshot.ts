import { basename, dirname } from 'node:path';
import { displayPath } from '../../sources/files/paths';
import { type ParsedPointer, parsePointers, rebasePointers } from '../../sources/load/pointers';
import { parseJson } from '../../sources/load/schema-text';

// Under `writeOn: release` the snapshot's header records the `schema` pointers. A branch that changes those pointers is
// then still compared with the trunk's whole schema.

const SOURCE_LINE = /^# graphql-changelog source: (".*")[ \t]*\r?\n/gm;

const headerEnd = (snapshot: string): number => /^(#.*\r?\n)*/.exec(snapshot)?.[0].length ?? 0;

/**
 * The path of a second snapshot, which every run updates while the main one stays at the last release. It is used when
 * the schema cannot be read from git, as with an endpoint.
 */
export const headSnapshotPath = (snapshot: string): string => `${snapshot.replace(/\.\w+$/, '')}.head.graphql`;

/** The pointers that a snapshot at this path records, as absolute paths. */
export function recordedSources(snapshot: string, path: string): ParsedPointer[] {
  const texts = [...snapshot.slice(0, headerEnd(snapshot)).matchAll(SOURCE_LINE)].map(([, quoted = '']) =>
    String(parseJson(quoted, basename(path))),
  );
  return rebasePointers(parsePointers(texts), dirname(path), '');
}

export function withRecordedSources(
  snapshot: string,
  path: string,
  pointers: readonly ParsedPointer[],
  base: string,
): string {
  const eol = snapshot.includes('\r\n') ? '\r\n' : '\n';
  const lines = rebasePointers(pointers, base, '').map(({ text }) => {
    const [, negation = '', place = ''] = /^(!?)(.*)$/s.exec(text) ?? [];
    return `# graphql-changelog source: ${JSON.stringify(negation + displayPath(dirname(path), place))}${eol}`;
  });
  const end = headerEnd(snapshot);
  const header = snapshot.slice(0, end).replace(SOURCE_LINE, '') + lines.join('');
  return header === snapshot.slice(0, end) ? snapshot : header + snapshot.slice(end);
}

const JOIN_LINE = /^# graphql-changelog joined: (\w+)[ \t]*\r?\n/m;

/** The hash by which a snapshot says which entries it is the merge of. */
export const recordedJoin = (snapshot: string): string | undefined =>
  JOIN_LINE.exec(snapshot.slice(0, headerEnd(snapshot)))?.[1];

export function withRecordedJoin(snapshot: string, join: string | undefined): string {
  const end = headerEnd(snapshot);
  const header = snapshot.slice(0, end).replace(JOIN_LINE, '');
  const withLine = join ? header.replace(/\r?\n/, `$&# graphql-changelog joined: ${join}$&`) : header;
  return withLine + snapshot.slice(end);
}
