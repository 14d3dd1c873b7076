import { isAbsolute } from 'node:path';
import { DISK } from '../sources/files/file-tree';
import { readText, type TextFile } from '../sources/files/found-file';
import { displayPath, realPath } from '../sources/files/paths';
import type { ReadContext } from '../sources/load/find-files';
import { showPointer } from '../sources/load/pointers';

export const shownName = (base: string, location: string): string =>
  isAbsolute(location) ? displayPath(base, realPath(location)) : showPointer(location);

/** A file that codegen has loaded, as it is on disk. */
export async function fileAt({ base, warn }: ReadContext, location = ''): Promise<TextFile | undefined> {
  if (!isAbsolute(location) || (await DISK.kindOf(location)) !== 'file') return undefined;
  const file = { tree: DISK, path: realPath(location), name: shownName(base, location), isNamed: true };
  return { ...file, text: await readText(warn, file) };
}
