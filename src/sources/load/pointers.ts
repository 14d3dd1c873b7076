import { resolve } from 'node:path';
import { asList } from '../../support/collections';
import { InputError } from '../../support/errors';
import { isUrl, showAddress } from '../network/address';
import type { RequestOptions } from '../network/http';

// A pointer is graphql-tools' word for a string that says where a schema or operations are: a path, a glob, a URL and
// so on.

export interface ParsedPointer {
  readonly text: string;
  readonly options: PointerOptions;
}

export function parsePointers(pointers: Pointer | readonly Pointer[] | undefined): ParsedPointer[] {
  return asList(pointers).flatMap((pointer) =>
    typeof pointer === 'string'
      ? { text: pointer, options: {} }
      : Object.entries(pointer).map(([text, options]) => ({ text, options: (options as PointerOptions | null) ?? {} })),
  );
}

export const isRemote = ({ text }: ParsedPointer): boolean => isUrl(text) || text.startsWith('github:');
export const isExclusion = ({ text }: ParsedPointer): boolean => text.startsWith('!');

/** Whether a pointer is GraphQL text itself, which graphql-tools accepts in place of a path. */
export const isInline = (text: string): boolean =>
  /\n|^\s*(extend\s+)?(type|schema|scalar|directive|enum|input|interface|union|query|mutation|subscription|fragment)\s[^/]*[\s{]|^\s*scalar \w+$/.test(
    text,
  ) && !/\.\w+$/.test(text);

export const INLINE_NAME = 'the inline schema';

/** A pointer as messages show it. */
export function showPointer(text: string): string {
  return isInline(text) ? INLINE_NAME : showAddress(text);
}

export function showPointers(pointers: readonly ParsedPointer[]): string {
  return pointers.map(({ text }) => showPointer(text)).join(', ');
}

export function parseGitPointer(text: string): { ref: string; path: string } | undefined {
  if (!text.startsWith('git:')) return undefined;
  const [, ref, path] = /^git:((?:[^:{]|\{[^}]*\})+):(.+)$/s.exec(text) ?? [];
  if (!ref || !path)
    throw new InputError(
      `${text} lacks a ref or a path. Write it as git:REF:path, such as git:origin/main:schema.graphql.`,
    );
  if (/(?<!\.)\.\.(?!\.)/.test(ref))
    throw new InputError(`${text} has a range with two dots. For the merge base, write three: A...B.`);
  return { ref, path };
}

/** Settings for one pointer, as in `{ 'https://example.com/graphql': { headers } }`. */
export interface PointerOptions extends RequestOptions {
  /** For `github:` pointers. Default: `GITHUB_TOKEN`. */
  token?: string;
  /** Anything else goes to the graphql-tools loader. */
  [option: string]: unknown;
}

/** A file, a glob, `git:REF:path`, `git:A...B:path`, a URL, `github:owner/repo#ref:path` or a code file. */
export type Pointer = string | Record<string, PointerOptions>;

/** Gives each remote pointer the headers and the timeout of the command line. */
export function withRequestOptions(pointers: readonly ParsedPointer[], request: PointerOptions): ParsedPointer[] {
  return pointers.map((pointer) => {
    if (!isRemote(pointer)) return pointer;
    // The pointer's other headers stay. HTTP does not tell names apart by case.
    const given = [...asList<Record<string, string>>(pointer.options.headers), request.headers ?? {}].flatMap((each) =>
      Object.entries(each),
    );
    const headers = Object.fromEntries(given.map(([name, value]) => [name.toLowerCase(), value]));
    return { ...pointer, options: { ...pointer.options, ...request, ...(request.headers && { headers }) } };
  });
}

/** A path or a glob in the work tree. */
export const isOnDisk = (pointer: ParsedPointer): boolean =>
  !isExclusion(pointer) &&
  pointer.options.loader === undefined &&
  !/^\w{2,}:/.test(pointer.text) &&
  !isInline(pointer.text);

/** Makes paths that are relative to `from` absolute, so that they name the same files when read from `to`. */
export function rebasePointers(pointers: readonly ParsedPointer[], from: string, to: string): ParsedPointer[] {
  return pointers.map((pointer) => {
    const [, negation = '', text = ''] = /^(!?)(.*)$/s.exec(pointer.text) ?? [];
    return from !== to && isOnDisk({ ...pointer, text })
      ? { ...pointer, text: negation + resolve(from, text) }
      : pointer;
  });
}
