import { createHash } from 'node:crypto';
import type { SourceText } from '../../schema/model/schema';
import type { Digest } from '../../schema/model/unread';
import { once } from '../../support/collections';
import { hash } from '../../support/hash';
import type { Log } from '../../support/messages';
import { packageVersion } from '../../support/version';
import { cacheFolder, readEntry, writeEntry } from './folder';
import type { CacheOptions } from './options';
import { seal, unseal } from './seal';

/** Changes with what reading SDL refuses or gives, for builds between two versions. */
const DIGEST_FORMAT = 1;

interface Stored extends Digest {
  /** Nearly every edit changes it, and then nothing needs to be hashed. */
  readonly length: number;
  readonly content: string;
}

/** One entry for each output, so that saves do not crowd the baselines out. */
export interface DigestSlot {
  readonly options: CacheOptions;
  readonly base: string;
  readonly output: string;
  /** Only then does a digest hold the fingerprint and the snapshot's hash. */
  readonly comparesSnapshots: boolean;
  readonly log: Log;
}

export interface DigestEntry {
  /** Nothing unless it was made from just these sources and facts. */
  read(): Digest | undefined;
  write(digest: Digest): Promise<void>;
}

/** Nothing if there is no folder to keep it in. No fault of the cache fails a run. */
export function digestEntry(
  { options, base, output, comparesSnapshots, log }: DigestSlot,
  sources: readonly SourceText[],
  facts: () => string,
): DigestEntry | undefined {
  const folder = cacheFolder(base, options);
  if (folder === undefined) return undefined;
  const key = hash(
    JSON.stringify([packageVersion(), 'digest', DIGEST_FORMAT, options.namespace, output, comparesSnapshots]),
    32,
  );
  const length = sources.reduce((sum, { body }) => sum + body.length, 0);
  const content = once(() => {
    const sha = createHash('sha256').update(JSON.stringify(sources.map(({ file, body }) => [file, body.length])));
    // As UTF-16, which needs no conversion, and keeps apart what is no valid text.
    for (const { body } of sources) sha.update(body, 'utf16le');
    return sha.update(facts()).digest('hex');
  });
  return {
    read() {
      const bytes = options.refresh ? undefined : readEntry(folder, key);
      const json = bytes && unseal(key, bytes);
      const stored = json && (JSON.parse(json.toString()) as Stored);
      if (stored?.length !== length || stored.content !== content()) return undefined;
      log?.(`the schema has the same content as in an earlier run (key ${key})`);
      return stored;
    },
    async write(digest) {
      const stored: Stored = { ...digest, length, content: content() };
      await writeEntry(folder, key, seal(key, JSON.stringify(stored)), log);
    },
  };
}
