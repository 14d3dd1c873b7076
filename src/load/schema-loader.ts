import { assemble } from '../model/assemble';
import { partsFromSdl, SNAPSHOT_COMMENT } from '../model/from-sdl';
import type { Parts, Schema } from '../model/schema';
import type { PointerOptions } from '../options/types';
import { compareText, remember } from '../support/collections';
import { InputError } from '../support/errors';
import type { CacheRequest } from './cache';
import type { Piece } from './cache-entry';
import { DISK, type FileTree, slashed } from './file-tree';
import { CODE_FILE, findFiles, type FoundFile, inTree, JSON_FILE, MissingAtRef, readText } from './find-files';
import { followImports, hasImports, partsWithImports } from './imports';
import { isExclusion, isInline, isRemote, isUrl, type ParsedPointer, showPointer, showPointers } from './pointers';
import { partsFromText } from './schema-text';
import type { LoadContext } from './workspace';

export interface Loaded {
  readonly schema: Schema;
  /** The files on disk that it came from. */
  readonly files: readonly string[];
}

/** What one pointer gives. */
export interface Pointed {
  readonly pieces: readonly Piece[];
  readonly files?: readonly FoundFile[];
}

export function snapshotInSchema(name: string): InputError {
  return new InputError(
    `The snapshot ${name} is loaded as a part of the schema, where it would hide every removal. ` +
      `Exclude it with "!${name}", or set \`snapshot\` to a path that the schema's globs do not match.`,
  );
}

const INTERPOLATED_MEMBERS = /(gql|graphql)\(?`[^`]*\{[^}`]*\$\{/;
const BUILDS_SCHEMA =
  /\b(typeDefs|buildSchema|makeExecutableSchema|GraphQLSchema)\b|[`'"]\s*(extend\s+)?(type|input|enum|scalar|union|interface)\s+[A-Z]/;

async function partsFromCode(
  context: LoadContext,
  file: FoundFile,
  text: string,
  options: PointerOptions,
): Promise<Parts[]> {
  const { path, name, tree, isNamed } = file;
  const { loadWithGraphqlTools, pluck } = await import('./code-files');
  const tags = options.noPluck ? [] : await pluck(file, text);
  // Only the checked-out code can be run.
  const parts =
    tags.length > 0 || tree !== DISK
      ? tags.map((source) => partsFromSdl(source, context.workspace.definitions))
      : await loadWithGraphqlTools(
          slashed(path).replace(/[()[\]{}*?]/g, '\\$&'),
          { ...options, noPluck: true },
          context.base,
          name,
        );
  if (tags.length > 0 && INTERPOLATED_MEMBERS.test(text)) {
    context.warn(
      `${name} has \${…} inside a definition, which is left out, so changes to what it stands for cannot be seen.`,
    );
  }
  // On disk such a module is run and counts, so at a ref it must not be passed over.
  const isLeftOut = tree !== DISK && BUILDS_SCHEMA.test(text);
  if (parts.length > 0 || !(isNamed || isLeftOut)) return parts;
  throw new InputError(
    tree === DISK
      ? `${name} has no schema in a gql tag or an export. Export the schema from it as \`schema\` or by default.`
      : `${name}${tree.where} has no schema in a gql tag. Code at a ref is never run: commit the schema as SDL, use the preset, or exclude the file.`,
  );
}

export async function partsFromFile(
  context: LoadContext,
  file: FoundFile,
  text: string,
  options: PointerOptions = {},
): Promise<Parts[]> {
  const { path, name } = file;
  if (CODE_FILE.test(path)) return partsFromCode(context, file, text, options);
  const isJson = JSON_FILE.test(path) || undefined;
  if (!isJson && !options.skipGraphQLImport && hasImports(text))
    return [{ parts: await partsWithImports(context, file, text), lacks: [] }];
  return [partsFromText(text, name, context.workspace.definitions, isJson)];
}

/** Like `Promise.all`, but the error is that of the first in the list, not of the quickest. */
async function inOrder<T>(promises: readonly Promise<T>[]): Promise<T[]> {
  await Promise.allSettled(promises);
  const results: T[] = [];
  for (const promise of promises) results.push(await promise);
  return results;
}

async function cached(
  context: LoadContext,
  request: CacheRequest,
  load: (context: LoadContext) => Promise<readonly Piece[]>,
): Promise<readonly Piece[]> {
  const { cache } = context;
  return cache
    ? (await import('./cache')).throughCache(context, cache, request, (inner) => load({ ...inner, cache: undefined }))
    : load(context);
}

/** Files of one tree. `name` stands for them all in messages. */
export async function loadFiles(
  context: LoadContext,
  files: readonly FoundFile[],
  name: string,
  options: PointerOptions = {},
): Promise<readonly Piece[]> {
  const tree: FileTree = files[0]?.tree ?? DISK;
  return inTree(tree, async () => {
    const read = await inOrder(files.map(async (file) => ({ file, text: await readText(context, file) })));
    const snapshot = read.find(({ file, text }) => !file.isNamed && text.startsWith(SNAPSHOT_COMMENT));
    if (snapshot) throw snapshotInSchema(snapshot.file.name);
    const parse = (inner: LoadContext): Promise<Piece[]> =>
      inOrder(
        read.map(async ({ file, text }) => ({
          name: file.name,
          parts: await partsFromFile(inner, file, text, options),
        })),
      );
    // A module that is run can depend on anything, so no key could cover it.
    if (!context.cache || (tree === DISK && files.some(({ path }) => CODE_FILE.test(path)))) return parse(context);

    const withImports = async (each: (typeof read)[number]): Promise<typeof read> =>
      options.skipGraphQLImport || CODE_FILE.test(each.file.path)
        ? [each]
        : followImports(context, each.file, each.text);
    const inputs = (await inOrder(read.map(withImports))).flat();
    const facts = [
      files.map((file) => file.name),
      inputs.map(({ file }) => file.name),
      options.skipGraphQLImport,
      options.noPluck,
    ];
    return cached(context, { name, facts, texts: inputs.map(({ text }) => text) }, parse);
  });
}

async function loadPointer(
  context: LoadContext,
  pointer: ParsedPointer,
  all: readonly ParsedPointer[],
): Promise<Pointed> {
  const { text, options } = pointer;
  const name = showPointer(text);
  if (options.loader !== undefined) {
    const parts = await (await import('./code-files')).loadWithGraphqlTools(text, options, context.base, name);
    if (parts.length === 0)
      throw new InputError(`The loader of ${name} returned no schema. Check the pointer and the loader.`);
    return { pieces: [{ name, parts }] };
  }
  if (isInline(text)) return { pieces: [{ name, parts: [partsFromSdl({ file: name, body: text })] }] };
  if (!isRemote(pointer)) {
    const files = await findFiles(context, pointer, all);
    return { files, pieces: await loadFiles(context, files, name, options) };
  }
  const fetchPieces = async (inner: LoadContext): Promise<readonly Piece[]> =>
    isUrl(text)
      ? [{ name, parts: [await (await import('./url')).partsFromUrl(pointer, inner.warn)] }]
      : loadFiles(inner, await findFiles(inner, pointer, all), name, options);
  const facts = [pointer, all.filter(isExclusion), isUrl(text) || process.env.GITHUB_API_URL];
  return { pieces: await cached(context, { name, facts, texts: 'remote' }, fetchPieces) };
}

/** What several projects point to is loaded once. */
function loadOnce(context: LoadContext, pointer: ParsedPointer, all: readonly ParsedPointer[]): Promise<Pointed> {
  // No key can tell one function from another.
  if (Object.values(pointer.options).some((value) => typeof value === 'function'))
    return loadPointer({ ...context, cache: undefined }, pointer, all);
  const place = isUrl(pointer.text) ? [] : [context.base, all.filter(isExclusion)];
  // A project that wants it fresh must not get what another took from the cache.
  const staleness = isRemote(pointer) && !context.cache?.refresh ? (context.cache?.ttl ?? 0) : 0;
  return remember(context.workspace.pointed, JSON.stringify([pointer, place, staleness]), () =>
    loadPointer(context, pointer, all),
  );
}

/** Any pointers as one schema. */
export async function loadSchema(context: LoadContext, pointers: readonly ParsedPointer[]): Promise<Loaded> {
  const loading = pointers
    .filter((pointer) => !isExclusion(pointer))
    .map((pointer) => loadOnce(context, pointer, pointers));
  const outcomes = await Promise.allSettled(loading);
  const failures = outcomes.flatMap((outcome) => (outcome.status === 'rejected' ? [outcome.reason as unknown] : []));
  const failure = failures.find((error) => !(error instanceof MissingAtRef)) ?? failures[0];
  // A list of which only a part is missing is damaged, not new.
  if (failure instanceof MissingAtRef && failures.length < outcomes.length) {
    throw new InputError(failure.message.replace(/Check the path;.*/s, 'Check the path, or take it out of the list.'));
  }
  if (failure) throw failure as Error;

  const pointed = await Promise.all(loading);
  const pieces = pointed.flatMap((each) => each.pieces).sort((a, b) => compareText(a.name, b.name));
  const files = pointed.flatMap((each) => each.files ?? []);
  return {
    schema: await inTree(files.find(({ tree }) => tree.where)?.tree ?? DISK, () =>
      assemble(
        pieces.flatMap(({ parts }) => parts),
        showPointers(pointers),
      ),
    ),
    files: files.flatMap(({ tree, path }) => (tree === DISK ? path : [])),
  };
}
