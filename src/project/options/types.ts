import type { DocumentNode } from 'graphql';
import type { UsageOptions } from '../../diff/usage/options';
import type { PolicyOptions } from '../../gate/options';
import type { CacheOptions } from '../../sources/cache/options';
import type { Pointer } from '../../sources/load/pointers';
import type { Reports } from '../store/options';

export interface DiffOptions extends PolicyOptions {
  /** Client operations and their fragments. */
  operations?: (string | DocumentNode)[];
  /** The day against which approvals expire, as YYYY-MM-DD. Default: today in UTC. */
  today?: string;
  /** The version against which a promised one is compared. */
  version?: string;
}

export interface FingerprintOptions {
  /** Part of every fingerprint. */
  namespace?: string;
  /** The `cache` option of a config, whose `namespace` is used. */
  cache?: boolean | CacheOptions;
}

export interface ChangelogPluginConfig extends PolicyOptions {
  /** The previous schema. The plugin needs it; the preset's default is its own snapshot. */
  baseline?: Pointer | Pointer[];
  /** The branches on which a change is published, such as `[develop, 'release/*']`. Default: the remote's main branch. */
  trunk?: string | string[];
  /** For a new project: a git ref that lacks the path counts as a first run. Default: `false`. */
  allowMissingBaseline?: boolean;
  /** Client operations, beside codegen's own `documents`. */
  operations?: Pointer | Pointer[];
  /** Traffic, which counts beside the known operations: files, globs or URLs. */
  usage?: UsageOptions & { from: Pointer | Pointer[] };
  /** The entry's heading. Default: the date and a short fingerprint. */
  title?: string;
  /** The version in the entry's heading. */
  version?: string;
  cache?: boolean | CacheOptions;
  /** The base of relative paths, where it cannot be discovered. */
  rootDir?: string;
  /** If the gate fails, codegen still writes its other outputs, and exits 1. Default: on under `--watch`. */
  keepGoing?: boolean;
}

export interface ChangelogPresetConfig extends ChangelogPluginConfig {
  /** Default: `.graphql-changelog/<changelog's name>.graphql` beside the changelog. */
  snapshot?: string;
  /** Under `release`, a branch stores only approvals and notes, and `graphql-changelog release` writes the entry. Default: `change`. */
  writeOn?: 'change' | 'release';
  reports?: Reports;
}

/** What stands under `extensions.changelog` of a graphql-config project. */
export interface ChangelogExtensionConfig extends ChangelogPresetConfig {
  /** The changelog's path. Default: `CHANGELOG.md`. */
  output?: string;
}
