import { type FoundFile, inTree, readText } from '../files/found-file';
import { CODE_FILE, JSON_FILE } from '../files/kinds';
import { locateOffset } from '../model/locate';
import type { SourceText } from '../model/schema';
import { isUrl } from '../network/address';
import type { OperationDocument } from '../operations/link';
import { codeOnly, parseDocument } from '../parse/parse-document';
import { isRecord } from '../support/collections';
import { InputError } from '../support/errors';
import type { Warn } from '../support/messages';
import { type FileSearch, findFiles } from './find-files';
import { followImports } from './imports';
import { isExclusion, isInline, type ParsedPointer, showPointer } from './pointers';
import { looksLikeJson, parseJson, refuseBlank } from './schema-text';

function documentsOf(source: SourceText): OperationDocument[] {
  return /\S/.test(codeOnly(source.body)) ? [{ document: parseDocument(source), source }] : [];
}

/** Apollo's manifests list operations; those of Relay and the client preset map ids to texts. */
function manifestEntries(json: unknown): (readonly [id: unknown, body: unknown])[] {
  const list = Array.isArray(json) ? json : isRecord(json) ? json.operations : undefined;
  if (!Array.isArray(list)) return isRecord(json) ? Object.entries(json) : [[undefined, undefined]];
  return list.map((entry) =>
    isRecord(entry)
      ? [entry.id ?? entry.signature ?? entry.name, entry.body ?? entry.document]
      : [undefined, undefined],
  );
}

function manifestDocuments(text: string, file: string): OperationDocument[] {
  const manifest = { file, body: text };
  let offset = 0;
  return manifestEntries(parseJson(text, file)).map(([id, body]) => {
    if (typeof body !== 'string' || !body.includes('{')) {
      throw new InputError(
        `${file} is not a persisted-query manifest. Give Apollo's manifest or a map from ids to operations, or exclude it with "!${file}".`,
      );
    }
    const label = typeof id === 'string' ? id : undefined;
    const quoted = JSON.stringify(label ?? body);
    const found = text.indexOf(quoted, offset);
    offset = Math.max(found >= 0 ? found : text.indexOf(quoted), 0);
    return {
      document: parseDocument({ file: `${file} (${label})`, body }),
      location: locateOffset(manifest, offset),
      label,
    };
  });
}

async function loadFile(file: FoundFile, warn: Warn): Promise<OperationDocument[]> {
  const text = await readText(warn, file);
  if (CODE_FILE.test(file.path)) return (await (await import('./code-files')).pluck(file, text)).flatMap(documentsOf);
  if (file.isNamed) refuseBlank(text, file.name);
  if (JSON_FILE.test(file.path) || looksLikeJson(text)) return manifestDocuments(text, file.name);
  return (await followImports(file, text, warn)).flatMap((imported) =>
    documentsOf({ file: imported.file.name, body: imported.text }),
  );
}

/** Operations from GraphQL files, `gql` tags and persisted-query manifests, wherever a schema could be. */
export async function loadOperations(
  search: FileSearch,
  pointers: readonly ParsedPointer[],
): Promise<OperationDocument[]> {
  const documents: OperationDocument[][] = [];
  for (const pointer of pointers.filter((candidate) => !isExclusion(candidate))) {
    if (isUrl(pointer.text)) {
      const [file, body] = [showPointer(pointer.text), await (await import('./url')).fetchText(pointer, search.warn)];
      documents.push(looksLikeJson(body) ? manifestDocuments(body, file) : documentsOf({ file, body }));
    } else if (isInline(pointer.text))
      documents.push(documentsOf({ file: 'the inline operation', body: pointer.text }));
    else
      for (const file of await findFiles(search, pointer, pointers))
        documents.push(await inTree(file.tree, () => loadFile(file, search.warn)));
  }
  return documents.flat();
}
