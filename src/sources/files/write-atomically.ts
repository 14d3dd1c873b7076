import { randomUUID } from 'node:crypto';
import { fsyncSync } from 'node:fs';
import { mkdir, open, rename, rm, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';

/** Matches the temporary file that `replaceFile` leaves behind if the process is killed. */
export const TEMPORARY_FILE = /^\.[0-9a-f-]{36}\.tmp$/;

const temporaryIn = (folder: string): string => join(folder, `.${randomUUID()}.tmp`);

async function replaceFile(path: string, content: string | Buffer, via: string, isDurable: boolean): Promise<void> {
  const old = await stat(path).catch(() => undefined);
  const temporary = temporaryIn(via);
  const file = await open(temporary, 'wx');
  try {
    if (old) {
      // Only root may give a file away, and some file systems keep no modes.
      await file.chown(old.uid, old.gid).catch(() => undefined);
      await file.chmod(old.mode).catch(() => undefined);
    }
    await file.writeFile(content);
    // Under Yarn's Plug'n'Play a file handle has no working `sync`, but its descriptor is the system's.
    if (isDurable) fsyncSync(file.fd);
    await file.close();
    await rename(temporary, path);
  } finally {
    await file.close();
    await rm(temporary, { force: true });
  }
}

/**
 * Replaces a file whole or not at all. `isCommitted`: unlike a cache entry, it must survive a power cut, and a killed
 * process must leave nothing beside it that `git add` would take.
 * The package write-file-atomic would take a partial write for a whole one, and put it in the file's place.
 */
export async function writeAtomically(path: string, content: string | Buffer, isCommitted = true): Promise<void> {
  await mkdir(dirname(path), { recursive: true });
  if (!isCommitted) return replaceFile(path, content, dirname(path), false);
  // Git takes nothing that is named `.git`, nor a folder with nothing else in it.
  const folder = temporaryIn(dirname(path));
  try {
    await mkdir(join(folder, '.git'), { recursive: true });
    await replaceFile(path, content, join(folder, '.git'), true);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
