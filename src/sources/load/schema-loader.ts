import type { Schema } from '../../schema/model/schema';
import { SNAPSHOT_COMMENT } from '../../schema/model/snapshot';
import { assembleSchema } from '../../schema/parse/assemble';
import { sourceFromSdl } from '../../schema/parse/from-sdl';
import { hasMergeOptions } from '../../schema/parse/merge-options';
import { allInOrder, getOrCreate, isRecord } from '../../support/collections';
import { InputError } from '../../support/errors';
import type { Warn } from '../../support/logging';
import type { BaselineCache, CacheRequest } from '../cache/cache';
import type { NamedSource } from '../cache/entry';
import { DISK } from '../files/file-tree';
import { type FoundFile, readText, type TextFile, withRevisionInErrors } from '../files/found-file';
import { CODE_FILE, SDL_FILE } from '../files/kinds';
import { isUrl } from '../network/address';
import { type FileAccess, findFiles, MissingAtRef, NoMatch } from './find-files';
import { followImports, hasImports } from './imports';
import { sourcesToMerge } from './merge-order';
import {
  isExclusion,
  isInline,
  isRemote,
  type ParsedPointer,
  type PointerOptions,
  showPointer,
  showPointers,
} from './pointers';
import { snapshotInSchemaError, sourcesFromFile } from './schema-file';

export interface LoadedSchema {
  readonly schema: Schema;
  /** The files on disk that it came from. */
  readonly files: readonly string[];
}

/** What one pointer gives. */
export interface PointerResult {
  readonly pieces: readonly NamedSource[];
  readonly files?: readonly FoundFile[];
}

type Loading = Promise<readonly NamedSource[]>;
type LoadSources = (loader: SchemaLoader) => Loading;

/** Options that hold a function cannot be cached, since a function cannot be part of a cache key. */
function containsFunction(options: object): boolean {
  // `onFieldTypeConflict` is called after the cache.
  return Object.entries(options).some(
    ([key, value]) =>
      (typeof value === 'function' && key !== 'onFieldTypeConflict') || (isRecord(value) && containsFunction(value)),
  );
}

/** A pointer with a `loader` of its own, or else a URL. */
async function loadDirectly(pointer: ParsedPointer, name: string, { base, warn }: FileAccess): Promise<NamedSource[]> {
  const { loadSources, sourceFromLoaderResult, withLoadErrors } = await import('./graphql-tools');
  const parts =
    pointer.options.loader === undefined
      ? await withLoadErrors(pointer, name, (await import('./url')).sourcesFromUrl(pointer, base, warn))
      : (await loadSources(pointer, base, name)).map((source) => sourceFromLoaderResult(source, name));
  if (parts.length === 0)
    throw new InputError(`${name} gave no schema. Check the pointer, and its \`loader\` if it has one.`);
  return [{ name, parts }];
}

/** The error to show, if any pointer failed. */
function firstFailure(outcomes: readonly PromiseSettledResult<unknown>[]): unknown {
  const failures = outcomes.flatMap((outcome) => (outcome.status === 'rejected' ? [outcome.reason as unknown] : []));
  const failure = failures.find((error) => !(error instanceof MissingAtRef)) ?? failures[0];
  // If only some pointers are missing at the ref, the schema is not new, so this must not count as a first run.
  return failure instanceof MissingAtRef && failures.length < outcomes.length
    ? new InputError(failure.problem, 'Check the path, or take it out of the list.')
    : failure;
}

/** Turns one project's pointers into schemas. */
export class SchemaLoader {
  constructor(
    readonly access: FileAccess,
    /** The result of each pointer, shared by all projects of this run. */
    private readonly loaded: Map<string, Promise<PointerResult>>,
    private readonly cache?: BaselineCache,
  ) {}

  /** Loads the pointers, and merges them into one schema. */
  async load(pointers: readonly ParsedPointer[]): Promise<LoadedSchema> {
    const named = pointers.filter((pointer) => !isExclusion(pointer));
    const loading = named.map((pointer) =>
      this.loadOnce(pointer, pointers).catch((error: unknown): PointerResult => {
        // As in codegen, a glob that matches nothing is no error if the list has other pointers.
        if (!(error instanceof NoMatch) || named.length === 1) throw error;
        this.access.warn(error.message);
        return { pieces: [] };
      }),
    );
    const failure = firstFailure(await Promise.allSettled(loading));
    if (failure) throw failure as Error;

    const results = await Promise.all(loading);
    const pieces = results.flatMap((each) => each.pieces);
    const files = results.flatMap((each) => each.files ?? []);
    const mergeOptions = pointers.map(({ options }) => options).find(hasMergeOptions) ?? {};
    return {
      schema: await withRevisionInErrors(files.find(({ tree }) => tree.where)?.tree ?? DISK, () =>
        assembleSchema(sourcesToMerge(this.access.base, pieces, mergeOptions), showPointers(pointers)),
      ),
      files: files.flatMap(({ tree, path }) => (tree === DISK ? path : [])),
    };
  }

  /** Files of one tree. `name` stands for them all in messages. */
  private loadFiles(files: readonly FoundFile[], name: string, options: PointerOptions): Loading {
    const { warn } = this.access;
    const tree = files[0]?.tree ?? DISK;
    return withRevisionInErrors(tree, async () => {
      const read = await allInOrder(files.map(async (file) => ({ ...file, text: await readText(warn, file) })));
      const snapshot = read.find(({ isNamed, text }) => !isNamed && text.startsWith(SNAPSHOT_COMMENT));
      if (snapshot) throw snapshotInSchemaError(snapshot.name);
      const parse: LoadSources = ({ access }) =>
        allInOrder(
          read.map(async (file) => ({ name: file.name, parts: await sourcesFromFile(access, file, options) })),
        );
      // A module that is run can depend on anything, so no key could cover it.
      const hasKey = !containsFunction(options) && !(tree === DISK && files.some(({ path }) => CODE_FILE.test(path)));
      // Parsing plain SDL is as quick as reading a cache entry.
      const isWorthCaching = read.some(({ path, text }) => !SDL_FILE.test(path) || hasImports(text));
      if (!this.cache || !hasKey || !isWorthCaching) return parse(this);

      const withImports = async (file: TextFile): Promise<TextFile[]> =>
        options.skipGraphQLImport || CODE_FILE.test(file.path) ? [file] : followImports(file, options, warn);
      const inputs = (await allInOrder(read.map(withImports))).flat();
      const facts = [files.map((file) => file.name), inputs.map((file) => file.name), options];
      return this.cached({ name, facts, texts: inputs.map(({ text }) => text) }, parse);
    });
  }

  private loadOnce(pointer: ParsedPointer, all: readonly ParsedPointer[]): Promise<PointerResult> {
    if (containsFunction(pointer.options)) return this.uncached(this.access.warn).loadPointer(pointer, all);
    const place = isUrl(pointer.text) ? [] : [this.access.base, all.filter(isExclusion)];
    // The allowed age is part of the key, so a project that needs a fresh schema never gets another project's cached
    // one.
    const { refresh, ttl = 0 } = this.cache?.options ?? {};
    const staleness = isRemote(pointer) && !refresh ? ttl : 0;
    return getOrCreate(this.loaded, JSON.stringify([pointer, place, staleness]), () => this.loadPointer(pointer, all));
  }

  private async loadPointer(pointer: ParsedPointer, all: readonly ParsedPointer[]): Promise<PointerResult> {
    const { text, options } = pointer;
    const name = showPointer(text);
    if (options.loader !== undefined) return { pieces: await loadDirectly(pointer, name, this.access) };
    if (isInline(text)) return { pieces: [{ name, parts: [sourceFromSdl({ file: name, body: text })] }] };
    if (!isRemote(pointer)) {
      const files = await findFiles(this.access, pointer, all);
      if (files.length === 0)
        this.access.warn(`${name} gives no schema: all that it matches is excluded, or is no GraphQL, JSON or code.`);
      const pieces = await this.loadFiles(files, name, options);
      if (files.length > 0 && pieces.every((piece) => piece.parts.every(({ parts }) => parts.length === 0)))
        this.access.warn(`${name} gives no schema: it has no type definitions.`);
      return { files, pieces };
    }
    const fetchSources: LoadSources = async (loader) =>
      isUrl(text)
        ? loadDirectly(pointer, name, loader.access)
        : loader.loadFiles(await findFiles(loader.access, pointer, all), name, options);
    const facts = [pointer, all.filter(isExclusion), isUrl(text) || process.env.GITHUB_API_URL];
    return { pieces: await this.cached({ name, facts, texts: 'remote' }, fetchSources) };
  }

  private async cached(request: CacheRequest, load: LoadSources): Loading {
    if (!this.cache) return load(this);
    const { throughCache } = await import('../cache/cache');
    return throughCache(this.cache, request, this.access.warn, (warn) => load(this.uncached(warn)));
  }

  private uncached(warn: Warn): SchemaLoader {
    return new SchemaLoader({ ...this.access, warn }, this.loaded);
  }
}
