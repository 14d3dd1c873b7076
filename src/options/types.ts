import type { DocumentNode } from 'graphql';
import type { Level } from '../diff/finding';
import type { RuleId } from '../diff/rules';

/** Settings for one pointer, as in `{ 'https://example.com/graphql': { headers } }`. */
export interface PointerOptions {
  headers?: Record<string, string>;
  /** For `github:` pointers. Default: `GITHUB_TOKEN`. */
  token?: string;
  /** Milliseconds for each attempt. Default: 30000. */
  timeout?: number;
  /** Further attempts after a 429, a 5xx or a dropped connection. Default: 2. */
  retries?: number;
  /** Anything else goes to the graphql-tools loader. */
  [option: string]: unknown;
}

/** A file, a glob, `git:REF:path`, `git:A...B:path`, a URL, `github:owner/repo#ref:path` or a code file. */
export type Pointer = string | Record<string, PointerOptions>;

/** Accepts one change. */
export interface Approval {
  /** The change's `id`, as the failed run prints it. */
  change: string;
  /** Stands beside the change in the changelog. */
  reason: string;
  /** The last day on which the approval holds, as YYYY-MM-DD in UTC. */
  until?: string | Date;
}

/** What a `visible` function is asked about. */
export interface AudienceElement {
  /** Such as `User`, `User.name` or `Query.user(id:)`. */
  coordinate: string;
  kind: 'type' | 'field' | 'argument' | 'input-field' | 'enum-value' | 'directive';
  name: string;
  /** The names that `@tag` gives this element itself. */
  tags: string[];
  /** The directives on the element, without `@`. */
  directives: { name: string; args: Record<string, unknown> }[];
}

/** Who the schema is compared for. Any audience hides what is `@inaccessible`. */
export interface Audience {
  includeTags?: string[];
  excludeTags?: string[];
  visible?: (element: AudienceElement) => boolean;
}

/** The options that need no I/O. */
export interface PolicyOptions {
  /** What fails the run. `used` is a break that hits a known operation. Default: `breaking`. */
  failOn?: 'breaking' | 'dangerous' | 'used' | 'never';
  /** Under `wire`, a change that breaks only generated code is safe. Default: `source`. */
  compatibility?: 'source' | 'wire';
  allow?: Approval[];
  /** Gives every change of a rule a level, or leaves it out. */
  rules?: Partial<Record<RuleId, Level | 'ignore'>>;
  /** Patterns such as `Beta*` or `Query.debug*`. */
  ignoreCoordinates?: string[];
  /** Lets the removal of a deprecated element pass, at once or `minDays` after the changelog announced it. */
  deprecation?: { allowRemoval: boolean; minDays?: number };
  audience?: Audience;
}

export interface DiffOptions extends PolicyOptions {
  /** Client operations and their fragments. */
  operations?: (string | DocumentNode)[];
  /** The day against which approvals expire, as YYYY-MM-DD. Default: today in UTC. */
  today?: string;
}

export interface CacheOptions {
  /** Default: `node_modules/.cache/graphql-codegen-changelog`. */
  dir?: string;
  /** Part of every cache key and operation fingerprint. */
  namespace?: string;
  /** Seconds for which a remote baseline is reused. Without it, each run fetches it. */
  ttl?: number;
  /** Loads anew, and stores the result. */
  refresh?: boolean;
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
  /** For a new project: a git ref that lacks the path counts as a first run. Default: `false`. */
  allowMissingBaseline?: boolean;
  /** Client operations, beside codegen's own `documents`. */
  operations?: Pointer | Pointer[];
  /** The entry's heading. Default: the date and a short fingerprint. */
  title?: string;
  /** The version in the entry's heading. */
  version?: string;
  cache?: boolean | CacheOptions;
  /** The base of relative paths, where it cannot be discovered. */
  rootDir?: string;
}

export interface Reports {
  json?: string;
  html?: string;
  fingerprints?: string;
  changeset?: { package: string; dir?: string };
}

export interface ChangelogPresetConfig extends ChangelogPluginConfig {
  /** Default: `.graphql-changelog/<changelog's name>.graphql` beside the changelog. */
  snapshot?: string;
  reports?: Reports;
}

/** What stands under `extensions.changelog` of a graphql-config project. */
export interface ChangelogExtensionConfig extends ChangelogPresetConfig {
  /** The changelog's path. Default: `CHANGELOG.md`. */
  output?: string;
}
