import { readDiskFile } from '../files/file-tree';
import { displayPath } from '../files/paths';
import type { GitTree } from '../git/tree';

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
