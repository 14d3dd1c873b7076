import { isAbsolute } from 'node:path';
import { DISK } from '../sources/files/file-tree';
import { type FoundFile, readText } from '../sources/files/found-file';
import { displayPath, realPath } from '../sources/files/paths';
import type { ReadContext } from '../sources/load/find-files';
import { showPointer } from '../sources/load/pointers';

/** A file that codegen has loaded, as it is on disk. */
export interface CodegenFile {
  readonly file: FoundFile;
  readonly text: string;
}

export const shownName = (base: string, location: string): string =>
  isAbsolute(location) ? displayPath(base, realPath(location)) : showPointer(location);

export async function fileAt({ base, warn }: ReadContext, location = ''): Promise<CodegenFile | undefined> {
  if (!isAbsolute(location) || (await DISK.kindOf(location)) !== 'file') return undefined;
  const file = { tree: DISK, path: realPath(location), name: shownName(base, location), isNamed: true };
  return { file, text: await readText(warn, file) };
}
