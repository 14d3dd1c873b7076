import { locateOffset } from '../model/locate';
import { codeOnly, parseDocument } from '../model/parse-document';
import type { SourceText } from '../model/schema';
import type { OperationDocument } from '../operations/link';
import { isRecord } from '../support/collections';
import { InputError } from '../support/errors';
import { CODE_FILE, findFiles, type FoundFile, inTree, JSON_FILE, readText } from './find-files';
import { followImports } from './imports';
import { isExclusion, isInline, isUrl, type ParsedPointer, showPointer } from './pointers';
import { looksLikeJson, parseJson, refuseBlank } from './schema-text';
import type { LoadContext } from './workspace';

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

async function loadFile(context: LoadContext, file: FoundFile): Promise<OperationDocument[]> {
  const text = await readText(context, file);
  if (CODE_FILE.test(file.path)) return (await (await import('./code-files')).pluck(file, text)).flatMap(documentsOf);
  if (file.isNamed) refuseBlank(text, file.name);
  if (JSON_FILE.test(file.path) || looksLikeJson(text)) return manifestDocuments(text, file.name);
  return (await followImports(context, file, text)).flatMap((imported) =>
    documentsOf({ file: imported.file.name, body: imported.text }),
  );
}

/** Operations from GraphQL files, `gql` tags and persisted-query manifests, wherever a schema could be. */
export async function loadOperations(
  context: LoadContext,
  pointers: readonly ParsedPointer[],
): Promise<OperationDocument[]> {
  const documents: OperationDocument[][] = [];
  for (const pointer of pointers.filter((candidate) => !isExclusion(candidate))) {
    if (isUrl(pointer.text)) {
      const [file, body] = [showPointer(pointer.text), await (await import('./url')).fetchText(pointer, context.warn)];
      documents.push(looksLikeJson(body) ? manifestDocuments(body, file) : documentsOf({ file, body }));
    } else if (isInline(pointer.text))
      documents.push(documentsOf({ file: 'the inline operation', body: pointer.text }));
    else
      for (const file of await findFiles(context, pointer, pointers))
        documents.push(await inTree(file.tree, () => loadFile(context, file)));
  }
  return documents.flat();
}
