import { posix } from 'node:path';
import { MERGE_OPTIONS } from '../../schema/parse/merge-options';
import { isRecord } from '../../support/collections';
import { type ParsedPointer, parseGitPointer, type PointerOptions } from './pointers';

/**
 * The `schema` and `documents` pointers of the user's config. Both are empty if a program calls codegen, since we
 * cannot see the config then.
 */
export interface ProjectPointers {
  readonly schema: readonly ParsedPointer[];
  readonly documents: readonly ParsedPointer[];
  /** What the config gives every loader. */
  readonly loaderOptions: PointerOptions;
}

export const UNKNOWN_POINTERS: ProjectPointers = { schema: [], documents: [], loaderOptions: {} };

/** The options that change what a file means. */
const FILE_OPTIONS = ['pluckConfig', 'noRequire', 'noPluck', 'pathAliases', 'skipGraphQLImport', 'commentDescriptions'];

/** The options that change what the merge options do. */
const MERGE_DETAILS = ['sort', 'reverseArguments', 'throwOnConflict'];

const LOADER_OPTIONS = [...FILE_OPTIONS, ...MERGE_OPTIONS, ...MERGE_DETAILS, 'customFetch'];

function pick(options: Record<string, unknown>, keys: readonly string[]): PointerOptions {
  return Object.fromEntries(keys.flatMap((key) => (options[key] === undefined ? [] : [[key, options[key]]])));
}

/**
 * The loader options in a codegen config. As in codegen, they come from its top level, and its `config` overrides them.
 */
export function loaderOptionsOf(codegen: Record<string, unknown>): PointerOptions {
  return pick({ ...codegen, ...(isRecord(codegen.config) && codegen.config) }, LOADER_OPTIONS);
}

export function withOptions(pointers: readonly ParsedPointer[], defaults: PointerOptions): ParsedPointer[] {
  return pointers.map(({ text, options }) => ({ text, options: { ...defaults, ...options } }));
}

/**
 * Gives `baseline` or `operations` pointers the project's loader options. `git:main:schema.ts` also gets the file
 * options of the project's own `schema.ts`, so that both are read alike.
 */
export function withProjectLoaderOptions(given: readonly ParsedPointer[], project: ProjectPointers): ParsedPointer[] {
  return given.flatMap((pointer) => {
    const path = posix.normalize(parseGitPointer(pointer.text)?.path ?? pointer.text);
    const own = [...project.schema, ...project.documents].find(({ text }) => posix.normalize(text) === path);
    return withOptions([pointer], { ...project.loaderOptions, ...pick(own?.options ?? {}, FILE_OPTIONS) });
  });
}
