import { existsSync, readdirSync, readFileSync, rmSync, statSync, utimesSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { messageOf } from '../../support/errors';
import type { Log } from '../../support/logging';
import { TEMPORARY_FILE, writeAtomically } from '../files/write-atomically';
import type { CacheOptions } from './options';

const MAX_CACHE_BYTES = 128 * 1024 * 1024;
const MAX_ENTRIES = 500;
const ENTRY_FILE = /^[0-9a-f]{32}\.baseline$/;

/** Under the nearest `node_modules`. Creating one would leave a new folder in the user's project. */
function defaultCacheFolder(base: string): string | undefined {
  if (existsSync(join(base, 'node_modules'))) return join(base, 'node_modules', '.cache', 'graphql-codegen-changelog');
  return dirname(base) === base ? undefined : defaultCacheFolder(dirname(base));
}

export function cacheFolder(base: string, { dir }: CacheOptions): string | undefined {
  return dir === undefined ? defaultCacheFolder(base) : resolve(base, dir);
}

const pathOf = (folder: string, key: string): string => join(folder, `${key}.baseline`);

export function readEntry(folder: string, key: string): Buffer | undefined {
  let bytes: Buffer | undefined;
  try {
    bytes = readFileSync(pathOf(folder, key));
    utimesSync(pathOf(folder, key), new Date(), new Date());
  } catch {
    // An entry that cannot be read is a miss, and one in a read-only folder is still a hit.
  }
  return bytes;
}

/** Removes the entries that were used longest ago, until the rest are within the limits. The user's own files stay. */
function prune(folder: string): void {
  const entries = readdirSync(folder).flatMap((name) => {
    const stats =
      ENTRY_FILE.test(name) || TEMPORARY_FILE.test(name)
        ? statSync(join(folder, name), { throwIfNoEntry: false })
        : undefined;
    return stats ? { name, size: stats.size, usedAt: stats.mtimeMs } : [];
  });
  let total = 0;
  for (const [index, { name, size }] of entries.sort((a, b) => b.usedAt - a.usedAt).entries()) {
    total += size;
    if (index >= MAX_ENTRIES || total > MAX_CACHE_BYTES) rmSync(join(folder, name), { force: true });
  }
}

/** Atomic, so that runs in parallel each see a whole entry or none. A failure is only logged. */
export async function writeEntry(folder: string, key: string, bytes: Buffer, log: Log): Promise<void> {
  try {
    await writeAtomically(pathOf(folder, key), bytes, false);
    prune(folder);
  } catch (error) {
    log?.(`cache entry ${key} was not stored: ${messageOf(error)}`);
  }
}
