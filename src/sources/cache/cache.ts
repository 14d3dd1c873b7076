import { hash } from '../../support/hash';
import type { Log, Warn } from '../../support/logging';
import { type CacheFile, cacheFile, cacheKey } from './cache-file';
import { type CacheEntry, decodeEntry, encodeEntry, type NamedSource, type StoredEntry } from './entry';
import type { CacheOptions } from './options';

/** Raise this when the schema model changes shape, so that builds with the same version share no entries. */
const ENTRY_FORMAT = 4;
const MAX_IN_MEMORY = 32;

/** One project's cache. */
export interface BaselineCache {
  readonly options: CacheOptions;
  readonly base: string;
  /** Entries kept between the runs of one process, as under `--watch`. */
  readonly memory: Map<string, CacheEntry> | undefined;
  readonly log: Log;
}

export interface CacheRequest {
  /** As messages show it. */
  readonly name: string;
  /** The options and names that the result depends on. Only their hash is kept, since they may hold a token. */
  readonly facts: unknown;
  /**
   * The texts that the result is parsed from. Those of a remote baseline are unknown until it is fetched, so its entry
   * expires by age.
   */
  readonly texts: readonly string[] | 'remote';
}

/** The entry and where it was, or else why there is none. */
function findEntry(
  { memory }: BaselineCache,
  key: string,
  file: CacheFile<StoredEntry> | undefined,
): { entry?: CacheEntry; reason: string } {
  const held = memory?.get(key);
  if (held) return { entry: held, reason: 'in memory' };
  if (!file) return { reason: 'there is no node_modules folder to keep it in; set `cache.dir`' };
  const stored = file.read();
  if (stored) return { entry: decodeEntry(stored), reason: 'on disk' };
  return { reason: file.exists() ? 'the entry is damaged' : 'no entry' };
}

function keepInMemory(memory: BaselineCache['memory'], key: string, entry: CacheEntry): void {
  memory?.delete(key);
  memory?.set(key, entry);
  for (const oldest of [...(memory?.keys() ?? [])].slice(0, -MAX_IN_MEMORY)) memory?.delete(oldest);
}

/** What `load` gives, from the cache if it can be trusted. No fault of the cache fails a run. */
export async function throughCache(
  cache: BaselineCache,
  request: CacheRequest,
  warn: Warn,
  load: (warn: Warn) => Promise<readonly NamedSource[]>,
): Promise<readonly NamedSource[]> {
  const { options, base, memory, log } = cache;
  const isRemote = request.texts === 'remote';
  const key = cacheKey(options, [ENTRY_FORMAT, request.facts, isRemote || request.texts.map((text) => hash(text, 64))]);
  const report = (outcome: string, reason: string): void =>
    log?.(`cache ${outcome} for ${request.name} (key ${key}): ${reason}`);
  // A stale baseline could hide a break, so reuse has to be asked for.
  if (isRemote && !options.ttl) {
    report('miss', 'a remote baseline is reused only within `cache.ttl`');
    return load(warn);
  }

  const file = cacheFile<StoredEntry>(base, options, key, log);
  const { entry: found, reason } = options.refresh
    ? { entry: undefined, reason: '`refresh` is set' }
    : findEntry(cache, key, file);
  const age = (Date.now() - (found?.storedAt ?? 0)) / 1000;
  if (found && (!isRemote || (age >= 0 && age < (options.ttl ?? 0)))) {
    report('hit', isRemote ? `${reason}, ${Math.round(age)} s old` : `${reason}, with the same content`);
    found.warnings.forEach(warn);
    keepInMemory(memory, key, found);
    return found.pieces;
  }

  report('miss', found ? 'the entry is older than `cache.ttl`' : reason);
  const warnings: string[] = [];
  const storedAt = Date.now();
  const pieces = await load((message) => (warnings.push(message), warn(message)));
  const entry = { storedAt, pieces, warnings };
  keepInMemory(memory, key, entry);
  await file?.write(encodeEntry(entry));
  return pieces;
}
