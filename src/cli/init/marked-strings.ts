import { readDiskFile } from '../../sources/files/file-tree';
import { CODE_FILE } from '../../sources/files/kinds';
import { hasMarkedTemplate } from '../../sources/load/code-files';
import { type FileAccess, findFiles } from '../../sources/load/find-files';
import { isOnDisk, parsePointers } from '../../sources/load/pointers';
import { asList } from '../../support/collections';
import { ignoreInputError } from '../../support/errors';
import { isMapping, UNKNOWN_KEYS } from './config-text';

const TAG = /\b(gql|graphql)\s{0,20}\(?\s{0,20}`|\/\*\s{0,20}graphql\s{0,20}\*\//i;

/** Whether all operations are in `#graphql` strings, so that codegen would find no document under this config, and stop. */
export async function needsIgnoreNoDocuments(access: FileAccess, root: unknown, documents: unknown): Promise<boolean> {
  if (!isMapping(root) || ['ignoreNoDocuments', 'pluckConfig', UNKNOWN_KEYS].some((key) => key in root)) return false;
  const written = asList(documents);
  if (!written.every((pointer) => typeof pointer === 'string')) return false;
  const pointers = parsePointers(written);
  let hasMarked = false;
  for (const pointer of pointers.filter(isOnDisk))
    for (const { path, name } of (await ignoreInputError(findFiles(access, pointer, pointers))) ?? []) {
      if (!CODE_FILE.test(path)) return false;
      const text = readDiskFile(path, name)?.toString() ?? '';
      if (hasMarkedTemplate(text)) hasMarked = true;
      else if (TAG.test(text)) return false;
    }
  return hasMarked;
}
