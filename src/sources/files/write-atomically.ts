import { randomUUID } from 'node:crypto';
import { mkdir, open, rename, rm, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';

/** Matches the temporary file that `writeAtomically` leaves behind if the process is killed. */
export const TEMPORARY_FILE = /^\.[0-9a-f-]{36}\.tmp$/;

/**
 * Replaces a file whole or not at all. `isDurable`: it also survives a power cut, which a cache entry need not.
 * The package write-file-atomic would take a partial write for a whole one, and put it in the file's place.
 */
export async function writeAtomically(path: string, content: string | Buffer, isDurable = true): Promise<void> {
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
    if (isDurable) await file.sync();
    await file.close();
    await rename(temporary, path);
  } finally {
    await file.close();
    await rm(temporary, { force: true });
  }
}
