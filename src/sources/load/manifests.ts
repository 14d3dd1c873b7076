import type { OperationDocument } from '../../diff/operations/executable-unit';
import { locateOffset } from '../../schema/model/locate';
import { parseDocument } from '../../schema/parse/parse-document';
import { isRecord } from '../../support/collections';
import { InputError } from '../../support/errors';
import { parseJson } from './schema-text';

type ManifestEntry = readonly [id: unknown, body: unknown];

/** An operation is its text, or an object that has the text under the key which its tool chose. */
const bodyOf = (entry: unknown): unknown =>
  isRecord(entry) ? (entry.body ?? entry.document ?? entry.source ?? entry.contents) : entry;

/** A manifest lists operations or maps ids to them, at the top or under `operations`. */
function manifestEntries(json: unknown): ManifestEntry[] {
  // Cosmo also stores each operation in a file of its own.
  if (isRecord(json) && typeof json.version === 'number' && 'body' in json) return [[undefined, json.body]];
  const all = isRecord(json) && typeof json.operations === 'object' ? json.operations : json;
  if (isRecord(all)) return Object.entries(all).map(([id, entry]) => [id, bodyOf(entry)]);
  return (Array.isArray(all) ? (all as unknown[]) : [undefined]).map((entry) =>
    isRecord(entry) ? [entry.id ?? entry.signature ?? entry.name, bodyOf(entry)] : [undefined, undefined],
  );
}

export function manifestDocuments(text: string, file: string): OperationDocument[] {
  const manifest = { file, body: text };
  let offset = 0;
  return manifestEntries(parseJson(text, file)).map(([id, body]) => {
    if (typeof body !== 'string' || !body.includes('{')) {
      throw new InputError(
        `${file} is not a persisted-query manifest. Give a manifest of Apollo or Cosmo, or a map from ids to operations, or exclude it with "!${file}".`,
      );
    }
    const label = typeof id === 'string' ? id : undefined;
    const quoted = JSON.stringify(label ?? body);
    const found = text.indexOf(quoted, offset);
    offset = Math.max(found >= 0 ? found : text.indexOf(quoted), 0);
    return {
      document: parseDocument({ file: label ? `${file} (${label})` : file, body }),
      location: locateOffset(manifest, offset),
      label,
    };
  });
}
