import { resolve } from 'node:path';
import type { Types } from '@graphql-codegen/plugin-helpers';
import type { OperationDocument } from '../diff/operations/executable-unit';
import { sourceOf } from '../schema/parse/from-document';
import { readDiskFile } from '../sources/files/file-tree';
import type { FoundFile } from '../sources/files/found-file';
import { CODE_FILE, SDL_FILE } from '../sources/files/kinds';
import { realPath } from '../sources/files/paths';
import {
  embeddedSource,
  hasMarkedTemplate,
  interpolatedSelectionMessage,
  interpolatesInside,
} from '../sources/load/code-files';
import { type FileAccess, findFiles, goneDocumentsMessage, isGone } from '../sources/load/find-files';
import { hasImports } from '../sources/load/imports';
import { isOnDisk, type ParsedPointer, type PointerOptions } from '../sources/load/pointers';
import type { ProjectPointers } from '../sources/load/project-pointers';
import { ignoreInputError, InputError } from '../support/errors';
import { fileAt, shownName } from './codegen-files';

async function readDocument(
  access: FileAccess,
  { document, location = 'documents' }: Types.DocumentFile,
  options: PointerOptions,
): Promise<OperationDocument[]> {
  if (!document) return [];
  const { base, warn } = access;
  const body = sourceOf(document.definitions[0])?.body ?? '';
  const isCode = CODE_FILE.test(location);
  const found = isCode || hasImports(body) ? await fileAt(access, location) : undefined;
  // Codegen skips the imports of documents, which a bundler follows.
  if (found && !isCode)
    return (await import('../sources/load/operations-loader')).withImportedDocuments(found, options, warn);
  if (found && interpolatesInside(found.text)) warn(interpolatedSelectionMessage(found.name));
  return [{ document, source: embeddedSource(shownName(base, location), body, found?.text) }];
}

/**
 * The files of a pointer in which codegen may have missed operations. It reads no `#graphql` string. And if a glob
 * matches both GraphQL and code files and one does not parse, it silently drops every file of that kind.
 */
async function missedFiles(
  access: FileAccess,
  pointer: ParsedPointer,
  pointers: readonly ParsedPointer[],
  loaded: ReadonlySet<string>,
): Promise<FoundFile[]> {
  if (!isOnDisk(pointer) || SDL_FILE.test(pointer.text)) return [];
  const files = (await ignoreInputError(findFiles(access, pointer, pointers))) ?? [];
  const [sdl = [], code = []] = [SDL_FILE, CODE_FILE].map((kind) => files.filter(({ path }) => kind.test(path)));
  // With one kind alone, codegen reports the fault itself.
  const isMixed = sdl.length > 0 && code.length > 0;
  return [...sdl, ...code].filter(
    ({ path, name }) =>
      (isMixed && !loaded.has(realPath(path))) ||
      (CODE_FILE.test(path) && hasMarkedTemplate(readDiskFile(path, name)?.toString() ?? '')),
  );
}

/** The operations in codegen's `documents`. `isNeeded`: the gate depends on them, so an unreadable file is an error. */
export async function codegenDocuments(
  access: FileAccess,
  loaded: readonly Types.DocumentFile[],
  pointers: ProjectPointers,
  isNeeded: boolean,
): Promise<OperationDocument[]> {
  const pathOf = ({ location = '' }: Types.DocumentFile): string => realPath(resolve(access.base, location));
  const loadedPaths = new Set(loaded.map(pathOf));
  const reread = new Map<string, OperationDocument[]>();
  for (const pointer of pointers.documents) {
    if (await isGone(access.base, pointer)) access.warn(goneDocumentsMessage(pointer));
    for (const file of await missedFiles(access, pointer, pointers.documents, loadedPaths)) {
      const { OperationsLoader } = await import('../sources/load/operations-loader');
      const loader = new OperationsLoader(access, { role: 'documents', isNeeded });
      try {
        reread.set(realPath(file.path), await loader.loadFile(file, pointer.options));
      } catch (error) {
        if (isNeeded || !(error instanceof InputError)) throw error;
        access.warn(error.message);
      }
    }
  }
  await access.plucks.save();
  const others = reread.size === 0 ? loaded : loaded.filter((source) => !reread.has(pathOf(source)));
  const read = await Promise.all(others.map((source) => readDocument(access, source, pointers.loaderOptions)));
  return [...read, ...reread.values()].flat();
}
