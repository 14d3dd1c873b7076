import { existsSync, readdirSync, readFileSync, rmSync, statSync, utimesSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { messageOf } from '../../support/errors';
import { hash } from '../../support/hash';
import type { Log } from '../../support/logging';
import { packageVersion } from '../../support/version';
import { ancestors } from '../files/paths';
import { TEMPORARY_FILE, writeAtomically } from '../files/write-atomically';
import type { CacheOptions } from './options';

const MAX_CACHE_BYTES = 128 * 1024 * 1024;
const MAX_ENTRIES = 500;
const ENTRY_FILE = /^[0-9a-f]{32}\.baseline$/;
const CHECKSUM_LENGTH = 32;

/** One entry on disk: a checksum, then the key, then JSON. No fault of it fails a run. */
export interface CacheFile<Stored> {
  exists(): boolean;
  /** Undefined under `refresh`, or if the file is missing, damaged or was stored under another key. */
  read(): Stored | undefined;
  /** Atomic, so that runs in parallel each see a whole entry or none. A failure is only logged. */
  write(value: Stored): Promise<void>;
}

/** `facts` may hold a token, so only their hash is kept. */
export const cacheKey = (options: CacheOptions | undefined, facts: readonly unknown[]): string =>
  hash(JSON.stringify([packageVersion(), options?.namespace, facts]), 32);

/** By default under the nearest `node_modules`. Creating one would leave a new folder in the user's project. */
function cacheFolder(base: string, { dir }: CacheOptions): string | undefined {
  if (dir !== undefined) return resolve(base, dir);
  const modules = [...ancestors(base)].map((folder) => join(folder, 'node_modules')).find(existsSync);
  return modules && join(modules, '.cache', 'graphql-codegen-changelog');
}

function readAndTouch(path: string): Buffer | undefined {
  let bytes: Buffer | undefined;
  try {
    bytes = readFileSync(path);
    utimesSync(path, new Date(), new Date());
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

/** Undefined if there is no folder to keep the file in. */
export function cacheFile<Stored>(
  base: string,
  options: CacheOptions,
  key: string,
  log: Log,
): CacheFile<Stored> | undefined {
  const folder = cacheFolder(base, options);
  if (folder === undefined) return undefined;
  const path = join(folder, `${key}.baseline`);
  return {
    exists: () => existsSync(path),
    read() {
      const bytes = options.refresh ? undefined : readAndTouch(path);
      const start = CHECKSUM_LENGTH + key.length;
      const isWhole =
        bytes && bytes.toString('latin1', 0, start) === hash(bytes.subarray(CHECKSUM_LENGTH), CHECKSUM_LENGTH) + key;
      return isWhole ? (JSON.parse(bytes.toString('utf8', start)) as Stored) : undefined;
    },
    async write(value) {
      const content = Buffer.from(key + JSON.stringify(value));
      try {
        await writeAtomically(path, Buffer.concat([Buffer.from(hash(content, CHECKSUM_LENGTH)), content]), false);
        prune(folder);
      } catch (error) {
        log?.(`cache entry ${key} was not stored: ${messageOf(error)}`);
      }
    },
  };
}
