import { isUtf8 } from 'node:buffer';
import { type Changelog, parseChangelog } from '../changelog/parse';
import { readDiskFile } from '../files/file-tree';
import { displayPath } from '../files/paths';
import type { GitTree } from '../git/tree';
import { InputError } from '../support/errors';

export interface OutputFile {
  /** Absolute. */
  readonly path: string;
  readonly content: string;
}

export function readStored(base: string, path: string): string | undefined {
  return readDiskFile(path, displayPath(base, path))?.toString();
}

export async function readCommitted(commit: GitTree | undefined, path: string): Promise<string | undefined> {
  return (await commit?.kindOf(path)) === 'file' ? (await commit?.read(path))?.toString() : undefined;
}

export function readChangelog(base: string, path: string): Changelog {
  return parseChangelog(readChangelogText(base, path), displayPath(base, path));
}

export function readChangelogText(base: string, path: string): string {
  const file = displayPath(base, path);
  const bytes = readDiskFile(path, file) ?? Buffer.alloc(0);
  // Hosts write UTF-8, so no other encoding would keep its bytes.
  if (!isUtf8(bytes) || bytes.includes(0))
    throw new InputError(`${file} is not UTF-8, so writing to it would damage it. Save it as UTF-8, then run again.`);
  return bytes.toString();
}
