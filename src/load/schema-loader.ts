import { assemble } from '../model/assemble';
import { partsFromSdl, SNAPSHOT_COMMENT } from '../model/from-sdl';
import type { Parts, Schema } from '../model/schema';
import { compareText, remember } from '../support/collections';
import { InputError } from '../support/errors';
import { DISK, slashed } from './file-tree';
import { CODE_FILE, findFiles, type FoundFile, inTree, JSON_FILE, MissingAtRef, readText } from './find-files';
import { hasImports, partsWithImports } from './imports';
import { isExclusion, isInline, isUrl, type ParsedPointer, showPointer, showPointers } from './pointers';
import { partsFromText } from './schema-text';
import type { LoadContext } from './workspace';

export interface Loaded {
  readonly schema: Schema;
  /** The files on disk that it came from. */
  readonly files: readonly string[];
}

export async function partsFromFile(
  context: LoadContext,
  file: FoundFile,
  text: string,
  options: ParsedPointer['options'] = {},
): Promise<Parts[]> {
  const { path, name, tree } = file;
  if (CODE_FILE.test(path)) {
    const { loadWithGraphqlTools, pluck } = await import('./code-files');
    const tags = options.noPluck ? [] : await pluck(file, text);
    // Only the checked-out code can be run.
    if (tags.length > 0 || tree !== DISK) return tags.map(partsFromSdl);
    return loadWithGraphqlTools(
      slashed(path).replace(/[()[\]{}*?]/g, '\\$&'),
      { ...options, noPluck: true },
      context.base,
      name,
    );
  }
  if (JSON_FILE.test(path)) return [partsFromText(text, name, true)];
  if (hasImports(text) && !options.skipGraphQLImport)
    return [{ parts: await partsWithImports(context, file, text), lacks: [] }];
  return [partsFromText(text, name)];
}

/** Parts, with the name by which they are ordered. Codegen orders its sources so, and the last description wins. */
export interface Piece {
  readonly name: string;
  readonly parts: readonly Parts[];
  readonly file?: FoundFile;
}

async function loadFile(context: LoadContext, file: FoundFile, pointer: ParsedPointer): Promise<Piece> {
  const text = await readText(context, file);
  if (!file.isNamed && text.startsWith(SNAPSHOT_COMMENT)) throw snapshotInSchema(file.name);
  const parts = await partsFromFile(context, file, text, pointer.options);
  if (file.isNamed && CODE_FILE.test(file.path) && parts.length === 0) {
    const remedy =
      file.tree === DISK
        ? 'Export the schema from it as `schema` or by default.'
        : 'Code at a ref is never run: commit the schema as SDL, or use the preset.';
    throw new InputError(
      `${file.name}${file.tree.where} has no schema in a gql tag${file.tree === DISK ? ' or an export' : ''}. ${remedy}`,
    );
  }
  return { name: file.name, parts, file };
}

export function snapshotInSchema(name: string): InputError {
  return new InputError(
    `The snapshot ${name} is loaded as a part of the schema, where it would hide every removal. ` +
      `Exclude it with "!${name}", or set \`snapshot\` to a path that the schema's globs do not match.`,
  );
}

async function loadPointer(
  context: LoadContext,
  pointer: ParsedPointer,
  all: readonly ParsedPointer[],
): Promise<Piece[]> {
  const { text, options } = pointer;
  const name = showPointer(text);
  if (options.loader !== undefined) {
    const parts = await (await import('./code-files')).loadWithGraphqlTools(text, options, context.base, name);
    if (parts.length === 0)
      throw new InputError(`The loader of ${name} returned no schema. Check the pointer and the loader.`);
    return [{ name, parts }];
  }
  if (isUrl(text)) return [{ name, parts: [await (await import('./url')).partsFromUrl(pointer, context.warn)] }];
  if (isInline(text)) return [{ name, parts: [partsFromSdl({ file: name, body: text })] }];
  const files = await findFiles(context, pointer, all);
  return inOrder(files.map((file) => inTree(file.tree, () => loadFile(context, file, pointer))));
}

/** Like `Promise.all`, but the error is that of the first in the list, not of the quickest. */
async function inOrder<T>(promises: readonly Promise<T>[]): Promise<T[]> {
  await Promise.allSettled(promises);
  const results: T[] = [];
  for (const promise of promises) results.push(await promise);
  return results;
}

/** What several projects point to is loaded once. */
function loadOnce(context: LoadContext, pointer: ParsedPointer, all: readonly ParsedPointer[]): Promise<Piece[]> {
  const load = (): Promise<Piece[]> => loadPointer(context, pointer, all);
  if (Object.values(pointer.options).some((value) => typeof value === 'function')) return load();
  const place = isUrl(pointer.text) ? [] : [context.base, all.filter(isExclusion)];
  return remember(context.workspace.pieces, JSON.stringify([pointer, place]), load);
}

/** Any pointers as one schema. */
export async function loadSchema(context: LoadContext, pointers: readonly ParsedPointer[]): Promise<Loaded> {
  const loading = pointers
    .filter((pointer) => !isExclusion(pointer))
    .map((pointer) => loadOnce(context, pointer, pointers));
  const outcomes = await Promise.allSettled(loading);
  const failures = outcomes.flatMap((outcome) => (outcome.status === 'rejected' ? [outcome.reason as unknown] : []));
  // A list of which only a part is missing is damaged, not new.
  const isAllMissing =
    failures.length === outcomes.length && failures.every((failure) => failure instanceof MissingAtRef);
  const failure = failures.find((error) => !(error instanceof MissingAtRef)) ?? failures[0];
  if (failure instanceof MissingAtRef && !isAllMissing) {
    throw new InputError(failure.message.replace(/Check the path;.*/s, 'Check the path, or take it out of the list.'));
  }
  if (failure) throw failure as Error;

  const pieces = (await Promise.all(loading)).flat().sort((a, b) => compareText(a.name, b.name));
  const tree = pieces.find(({ file }) => file?.tree.where)?.file?.tree ?? DISK;
  return {
    schema: await inTree(tree, () =>
      assemble(
        pieces.flatMap(({ parts }) => parts),
        showPointers(pointers),
      ),
    ),
    files: pieces.flatMap(({ file }) => (file?.tree === DISK ? file.path : [])),
  };
}
