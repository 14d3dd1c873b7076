import { createHash } from 'node:crypto';
import type { SchemaDigest } from '../../schema/model/lazy-schema';
import type { SourceText } from '../../schema/model/schema';
import { once } from '../../support/collections';
import type { Log } from '../../support/logging';
import { cacheFile, cacheKey } from './cache-file';
import type { CacheOptions } from './options';

// Records that the current schema's SDL was valid and unchanged in an earlier run, so that a run on the same bytes can
// skip parsing it. The record is called a digest.

/**
 * Raise this when the SDL parser accepts or returns something else, so that builds with the same version share no
 * digests.
 */
const DIGEST_FORMAT = 2;

interface StoredDigest extends SchemaDigest {
  /** The total length of the sources. Nearly every edit changes it, which shows a miss without hashing them. */
  readonly length: number;
  readonly content: string;
}

/**
 * Says where an output's digest is cached. Each output has just one, so that frequent edits of the schema do not push
 * baselines out of the cache.
 */
export interface DigestLocation {
  readonly options: CacheOptions;
  readonly base: string;
  readonly output: string;
  /** Whether the baseline is a snapshot. Only then does the digest hold the schema's fingerprint and snapshot hash. */
  readonly comparesSnapshots: boolean;
  readonly log: Log;
}

export interface DigestEntry {
  /** The stored digest, if it was made from exactly these sources and `hostNames`. */
  read(): SchemaDigest | undefined;
  write(digest: SchemaDigest): Promise<void>;
}

/**
 * The cache entry for an output's digest, or undefined if there is no cache folder. No fault of the cache fails a run.
 * `hostNames` gives the names of the types and fields in codegen's own schema.
 */
export function digestEntry(
  { options, base, output, comparesSnapshots, log }: DigestLocation,
  sources: readonly SourceText[],
  hostNames: () => string,
): DigestEntry | undefined {
  const key = cacheKey(options, ['digest', DIGEST_FORMAT, output, comparesSnapshots]);
  const file = cacheFile<StoredDigest>(base, options, key, log);
  if (!file) return undefined;
  const length = sources.reduce((sum, { body }) => sum + body.length, 0);
  const content = once(() => {
    const sha = createHash('sha256').update(JSON.stringify(sources.map(({ file, body }) => [file, body.length])));
    // Hashing UTF-16 needs no conversion, and tells apart lone surrogates, which UTF-8 would all turn into U+FFFD.
    for (const { body } of sources) sha.update(body, 'utf16le');
    return sha.update(hostNames()).digest('hex');
  });
  return {
    read() {
      const stored = file.read();
      if (stored?.length !== length || stored.content !== content()) return undefined;
      log?.(`the schema has the same content as in an earlier run (key ${key})`);
      return stored;
    },
    write: (digest) => file.write({ ...digest, length, content: content() }),
  };
}
