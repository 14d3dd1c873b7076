import { posix } from 'node:path';
import { isRecord } from '../../support/collections';
import { type ParsedPointer, parseGitPointer, type PointerOptions } from './pointers';

/** What the host's config says about loading. The lists are empty if a program calls codegen, which then tells nobody. */
export interface ProjectPointers {
  readonly schema: readonly ParsedPointer[];
  readonly documents: readonly ParsedPointer[];
  /** What the config gives every loader. */
  readonly loaderOptions: PointerOptions;
}

export const UNKNOWN_POINTERS: ProjectPointers = { schema: [], documents: [], loaderOptions: {} };

/** The options that change what a file means. */
const FILE_OPTIONS = ['pluckConfig', 'noRequire', 'noPluck', 'pathAliases', 'skipGraphQLImport', 'commentDescriptions'];

function pick(options: Record<string, unknown>, keys: readonly string[]): PointerOptions {
  return Object.fromEntries(keys.flatMap((key) => (options[key] === undefined ? [] : [[key, options[key]]])));
}

/** Codegen hands its whole root to the loaders, and the root `config` over that. */
export function loaderOptionsOf(codegen: Record<string, unknown>): PointerOptions {
  return pick({ ...codegen, ...(isRecord(codegen.config) && codegen.config) }, [...FILE_OPTIONS, 'customFetch']);
}

export function withOptions(pointers: readonly ParsedPointer[], defaults: PointerOptions): ParsedPointer[] {
  return pointers.map(({ text, options }) => ({ text, options: { ...defaults, ...options } }));
}

/** `baseline` or `operations`, read as the project's own pointers are: the same path at a ref has the same options. */
export function likeOwn(given: readonly ParsedPointer[], project: ProjectPointers): ParsedPointer[] {
  return given.flatMap((pointer) => {
    const path = posix.normalize(parseGitPointer(pointer.text)?.path ?? pointer.text);
    const own = [...project.schema, ...project.documents].find(({ text }) => posix.normalize(text) === path);
    return withOptions([pointer], { ...project.loaderOptions, ...pick(own?.options ?? {}, FILE_OPTIONS) });
  });
}
