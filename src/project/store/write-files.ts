import { randomUUID } from 'node:crypto';
import { mkdir, open, rename, rm, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { displayPath, realPath } from '../../sources/files/paths';
import { InputError, messageOf } from '../../support/errors';
import { type OutputFile, readStored } from './stored-files';

export function staleFiles(base: string, files: readonly OutputFile[]): OutputFile[] {
  return files.filter(({ path, content }) => readStored(base, path) !== content);
}

/** Not by write-file-atomic, which takes a partial write for a whole one and puts it in the file's place. */
async function writeWhole(path: string, content: string | Buffer): Promise<void> {
  await mkdir(dirname(path), { recursive: true });
  const old = await stat(path).catch(() => undefined);
  const temporary = join(dirname(path), `.${randomUUID()}.tmp`);
  const file = await open(temporary, 'wx');
  try {
    if (old) {
      // Only root may give a file away, and some file systems keep no modes.
      await file.chown(old.uid, old.gid).catch(() => undefined);
      await file.chmod(old.mode).catch(() => undefined);
    }
    await file.writeFile(content);
    await file.sync();
    await file.close();
    await rename(temporary, path);
  } finally {
    await file.close();
    await rm(temporary, { force: true });
  }
}

/** Each file is written whole or not at all. They go in order: a changelog without its snapshot mends itself. */
export async function writeFiles(
  base: string,
  files: readonly { path: string; content: string | Buffer }[],
): Promise<void> {
  for (const { path, content } of files) {
    try {
      await writeWhole(realPath(path), content);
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
