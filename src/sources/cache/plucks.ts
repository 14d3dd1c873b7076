import { once } from '../../support/collections';
import { hash } from '../../support/hash';
import type { Log } from '../../support/logging';
import { cacheFile, cacheKey } from './cache-file';
import type { CacheOptions } from './options';

/** Raise this when plucking gives something else, so that builds with the same version share no entries. */
const PLUCK_FORMAT = 1;

/** How many characters are kept for files that this run has not met: those of other branches and outputs. */
const MAX_UNUSED_LENGTH = 2_000_000;

/** The GraphQL in one code file. It has no file name, since files with the same content share it. */
export interface Plucked {
  readonly templates: readonly { readonly body: string; readonly linesBefore?: number }[];
  /** Whether a template has `${…}` inside an operation, which deserves a warning in every run. */
  readonly interpolates: boolean;
}

type Row = [key: string, plucked: Plucked];

/**
 * What was plucked from a project's code files, in one entry of the cache. Without `options` it lasts for the run. No
 * fault of the cache fails a run.
 */
export class PluckCache {
  private readonly used = new Map<string, Plucked>();
  private misses = 0;

  constructor(
    private readonly base: string,
    private readonly options: CacheOptions | undefined,
    private readonly log: Log,
  ) {}

  private readonly entry = once(() => {
    const { base, options, log } = this;
    const key = cacheKey(options, ['plucks', PLUCK_FORMAT, base]);
    const file = options && cacheFile<Row[]>(base, options, key, log);
    return { file, key, stored: new Map(file?.read()) };
  });

  /** `facts` is all that the result depends on, beside the file's bytes. An error of `pluck` is not stored. */
  async get(bytes: Buffer, facts: string, pluck: () => Promise<Plucked>): Promise<Plucked> {
    const key = hash(hash(bytes, 64) + facts, 32);
    const known = this.used.get(key) ?? this.entry().stored.get(key);
    const plucked = known ?? (await pluck());
    if (!known) this.misses++;
    this.used.set(key, plucked);
    return plucked;
  }

  /** Stores what is new. */
  async save(): Promise<void> {
    if (this.used.size === 0) return;
    const { file, key, stored } = this.entry();
    this.log?.(`parsed ${this.misses} of the ${this.used.size} code files that may hold GraphQL (key ${key})`);
    if (!file || this.misses === 0) return;
    this.misses = 0;
    let length = 0;
    const unused = [...stored].filter(
      (row) => !this.used.has(row[0]) && (length += JSON.stringify(row).length) <= MAX_UNUSED_LENGTH,
    );
    await file.write([...this.used, ...unused]);
  }
}
