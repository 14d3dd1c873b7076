import { DefinitionStore } from '../../schema/parse/definition-store';
import type { BaselineCache } from '../../sources/cache/cache';
import type { CacheEntry } from '../../sources/cache/entry';
import type { CacheOptions } from '../../sources/cache/options';
import { PluckCache } from '../../sources/cache/plucks';
import { Repositories } from '../../sources/git/repositories';
import type { FileAccess } from '../../sources/load/find-files';
import { type PointerResult, SchemaLoader } from '../../sources/load/schema-loader';
import type { TrafficCache } from '../../sources/traffic/sources';
import type { Log, Warn } from '../../support/logging';

/** What lasts from run to run under `--watch`. */
export interface WatchMemory {
  readonly definitions: DefinitionStore;
  readonly baselines?: Map<string, CacheEntry>;
  readonly traffic?: TrafficCache;
  /** The changelog that each output file belongs to. */
  readonly outputOwners: Map<string, string>;
}

/** What the projects of one run share: git processes, and whatever was loaded already. */
export class Workspace {
  readonly repositories = new Repositories();
  private readonly loaded = new Map<string, Promise<PointerResult>>();

  /**
   * Set when every break is reported with its clients, as in a pull request comment. Traffic is then read even if it
   * decides nothing.
   */
  showsEveryBreak = false;

  /** `--base`: refs that stand for the target of a pull request, as its job in CI has it. */
  targets: readonly string[] = [];

  constructor(
    readonly memory: WatchMemory = { definitions: new DefinitionStore(), traffic: new Map(), outputOwners: new Map() },
  ) {}

  /** With `cache`, what is plucked from code files is kept for later runs. */
  fileAccess(base: string, warn: Warn, cache?: CacheOptions, log?: Log): FileAccess {
    const { repositories, memory } = this;
    return { base, warn, repositories, definitions: memory.definitions, plucks: new PluckCache(base, cache, log) };
  }

  schemaLoader(base: string, warn: Warn, cache?: BaselineCache): SchemaLoader {
    return new SchemaLoader(this.fileAccess(base, warn), this.loaded, cache);
  }

  baselineLoader(base: string, warn: Warn, log: Log, options: CacheOptions | undefined): SchemaLoader {
    if (!options) log?.('cache is off');
    return this.schemaLoader(base, warn, options && { options, base, memory: this.memory.baselines, log });
  }
}

export async function withWorkspace<T>(work: (workspace: Workspace) => Promise<T>, memory?: WatchMemory): Promise<T> {
  const workspace = new Workspace(memory);
  try {
    return await work(workspace);
  } finally {
    workspace.repositories.close();
  }
}
