import { fromUtf8 } from '../../sources/files/decode';
import { readDiskFile } from '../../sources/files/file-tree';
import { displayPath } from '../../sources/files/paths';
import type { GitTree } from '../../sources/git/tree';

export interface OutputFile {
  /** Absolute. */
  readonly path: string;
  readonly content: string;
  /** The file on disk already has this content. */
  readonly isAsStored?: boolean;
  /** The file is to be deleted. `content` stands in for it where files are only handed over. */
  readonly isObsolete?: boolean;
}

/** Files as one revision has them, by absolute path. A file that it lacks is left out. */
export type StoredTexts = ReadonlyMap<string, string>;

export const markIfUnchanged = (stored: string | undefined, file: OutputFile): OutputFile => ({
  ...file,
  isAsStored: stored === file.content,
});

export function readStored(base: string, path: string): string | undefined {
  const bytes = readDiskFile(path, displayPath(base, path));
  return bytes && fromUtf8(bytes);
}

export async function readCommitted(commit: GitTree | undefined, path: string): Promise<string | undefined> {
  return commit && (await commit.kindOf(path)) === 'file' ? fromUtf8(await commit.read(path)) : undefined;
}
