import { rm } from 'node:fs/promises';
import { displayPath, realPath } from '../../sources/files/paths';
import { writeAtomically } from '../../sources/files/write-atomically';
import { InputError, messageOf } from '../../support/errors';
import { type OutputFile, readStored } from './stored-files';

export function staleFiles(base: string, files: readonly OutputFile[]): OutputFile[] {
  return files.filter(({ path, content, isAsStored }) => !isAsStored && readStored(base, path) !== content);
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
    if (isObsolete) {
      await deleteFiles(base, [path]);
      continue;
    }
    try {
      await writeAtomically(realPath(path), content);
    } catch (error) {
      throw new InputError(
        `${displayPath(base, path)} cannot be written (${messageOf(error)}). Make room or grant access, then run again.`,
      );
    }
  }
}

export async function deleteFiles(base: string, paths: readonly string[]): Promise<void> {
  for (const path of paths) {
    await rm(path, { force: true }).catch((error: unknown) => {
      throw new InputError(
        `${displayPath(base, path)} cannot be deleted (${messageOf(error)}). Grant access, then run again.`,
      );
    });
  }
}
