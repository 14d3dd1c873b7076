import type { Pointer, PointerOptions } from '../options/types';
import { asList } from '../support/collections';
import { InputError } from '../support/errors';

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

export const hasScheme = (text: string): boolean => /^[a-z][\w+.-]+:\/\//i.test(text);
export const isUrl = (text: string): boolean => /^https?:\/\//i.test(text);
export const isRemote = ({ text }: ParsedPointer): boolean => isUrl(text) || text.startsWith('github:');
export const isExclusion = ({ text }: ParsedPointer): boolean => text.startsWith('!');

/** graphql-tools takes a definition in place of a path. */
export const isInline = (text: string): boolean =>
  /\n|^\s*(extend\s+)?(type|schema|scalar|directive|enum|input|interface|union|query|mutation|subscription|fragment)\s[^/]*[\s{]|^\s*scalar \w+$/.test(
    text,
  ) && !/\.\w+$/.test(text);

/** A pointer as messages show it. A URL may hold a password or a token, so only its place is shown. */
export function showPointer(text: string): string {
  if (isInline(text)) return 'the inline schema';
  if (!hasScheme(text)) return text;
  // A password with a slash or a hash in it makes no valid URL, and ends only at the last `@`.
  const login = URL.canParse(text) ? /\/\/[^/?#]*@/ : /\/\/.*@/s;
  return text.replace(login, '//').replace(/[?#].*/s, '');
}

export function showPointers(pointers: readonly ParsedPointer[]): string {
  return pointers.map(({ text }) => showPointer(text)).join(', ');
}

export interface GitPointer {
  readonly ref: string;
  readonly path: string;
}

export function parseGitPointer(text: string): GitPointer | undefined {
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
