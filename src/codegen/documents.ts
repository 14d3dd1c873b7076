import { resolve } from 'node:path';
import type { Types } from '@graphql-codegen/plugin-helpers';
import type { OperationDocument } from '../diff/operations/executable-unit';
import { sourceOf } from '../schema/parse/from-document';
import { CODE_FILE, SDL_FILE } from '../sources/files/kinds';
import { realPath } from '../sources/files/paths';
import { embeddedSource, warnOfInterpolatedSelection } from '../sources/load/code-files';
import { type FileSearch, findFiles } from '../sources/load/find-files';
import { hasImports } from '../sources/load/imports';
import { isOnDisk, type ParsedPointer, type PointerOptions } from '../sources/load/pointers';
import type { ProjectPointers } from '../sources/load/project-pointers';
import { ignoreInputError, InputError } from '../support/errors';
import { fileAt, shownName } from './codegen-files';

async function readDocument(
  search: FileSearch,
  { document, location = 'documents' }: Types.DocumentFile,
  options: PointerOptions,
): Promise<OperationDocument[]> {
  if (!document) return [];
  const { base, warn } = search;
  const body = sourceOf(document.definitions[0])?.body ?? '';
  const isCode = CODE_FILE.test(location);
  const found = isCode || hasImports(body) ? await fileAt(search, location) : undefined;
  // Codegen skips the imports of documents, which a bundler follows.
  if (found && !isCode)
    return (await import('../sources/load/operations-loader')).withImportedDocuments(
      found.file,
      found.text,
      options,
      warn,
    );
  if (found) warnOfInterpolatedSelection(found.file.name, found.text, warn);
  return [{ document, source: embeddedSource(shownName(base, location), body, found?.text) }];
}

/**
 * Loads the document files that codegen has dropped. If a glob matches both GraphQL and code files and one does not
 * parse, codegen silently drops every file of that kind.
 */
async function droppedDocuments(
  search: FileSearch,
  loaded: readonly Types.DocumentFile[],
  pointers: readonly ParsedPointer[],
  isNeeded: boolean,
): Promise<OperationDocument[]> {
  const mixed = pointers.filter((pointer) => isOnDisk(pointer) && !/\.\w+$/.test(pointer.text));
  if (mixed.length === 0) return [];
  const known = new Set(loaded.map(({ location = '' }) => realPath(resolve(search.base, location))));
  const documents: OperationDocument[] = [];
  for (const pointer of mixed) {
    const files = (await ignoreInputError(findFiles(search, pointer, pointers))) ?? [];
    const kinds = [SDL_FILE, CODE_FILE].map((kind) => files.filter(({ path }) => kind.test(path)));
    // With one kind alone, codegen reports the fault itself.
    for (const file of kinds.every((kind) => kind.length > 0) ? kinds.flat() : []) {
      if (known.has(realPath(file.path))) continue;
      const { loadOperationFile } = await import('../sources/load/operations-loader');
      try {
        documents.push(...(await loadOperationFile(file, pointer.options, 'documents', search.warn)));
      } catch (error) {
        if (isNeeded || !(error instanceof InputError)) throw error;
        search.warn(error.message);
      }
    }
  }
  return documents;
}

/** The operations in codegen's `documents`. `isNeeded`: the gate depends on them, so an unreadable file is an error. */
export async function codegenDocuments(
  search: FileSearch,
  loaded: readonly Types.DocumentFile[],
  pointers: ProjectPointers,
  isNeeded: boolean,
): Promise<OperationDocument[]> {
  const read = await Promise.all(loaded.map((source) => readDocument(search, source, pointers.loaderOptions)));
  return [...read.flat(), ...(await droppedDocuments(search, loaded, pointers.documents, isNeeded))];
}
