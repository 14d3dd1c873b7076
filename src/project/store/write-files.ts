import { rm } from 'node:fs/promises';
import { displayPath, realPath } from '../../sources/files/paths';
import { writeAtomically } from '../../sources/files/write-atomically';
import { InputError, messageOf } from '../../support/errors';
import { type OutputFile, readStored } from './stored-files';

export function staleFiles(base: string, files: readonly OutputFile[]): OutputFile[] {
  return files.filter(({ path, content, isAsStored }) => !(isAsStored ?? readStored(base, path) === content));
}

/**
 * Writes each file atomically, or deletes it, in order. If this stops after the changelog and before the snapshot, the next run
 * catches up.
 */
export async function writeFiles(
  base: string,
  files: readonly { path: string; content: string | Buffer; isObsolete?: boolean }[],
): Promise<void> {
  for (const { path, content, isObsolete } of files) {
    try {
      await (isObsolete ? rm(path, { force: true }) : writeAtomically(realPath(path), content));
    } catch (error) {
      const [action, remedy] = isObsolete ? ['deleted', 'Grant access'] : ['written', 'Make room or grant access'];
      throw new InputError(
        `${displayPath(base, path)} cannot be ${action} (${messageOf(error)}). ${remedy}, then run again.`,
      );
    }
  }
}
