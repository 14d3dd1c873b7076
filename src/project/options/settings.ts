import { resolveUsage, type UsageSettings } from '../../diff/usage/options';
import { type DeprecationPolicy, type Policy, resolvePolicy } from '../../gate/options';
import { type CacheOptions, namespaceOf } from '../../sources/cache/options';
import {
  type ParsedPointer,
  parsePointers,
  type PointerOptions,
  withRequestOptions,
} from '../../sources/load/pointers';
import { asList, isRecord } from '../../support/collections';
import { InputError } from '../../support/errors';
import type { Reports } from '../store/options';
import { OPTION_ROWS } from './table';
import type { ChangelogExtensionConfig, ChangelogPresetConfig } from './types';

// The one place where the layers of options are merged and get their defaults. All later code reads `Settings`.

/** What the command line says. A flag sets one key of `deprecation` or `usage`, so those may be partial. */
export interface FlagOptions extends Omit<ChangelogExtensionConfig, 'deprecation' | 'usage'> {
  readonly deprecation?: Partial<DeprecationPolicy>;
  readonly usage?: Partial<ChangelogExtensionConfig['usage']>;
  /** The headers and the timeout for each remote pointer. */
  readonly request?: PointerOptions;
  /** `--no-cache`. Unlike `cache: false`, it leaves `cache.namespace` to the operation fingerprints. */
  readonly skipsCache?: boolean;
}

/** Where options come from, weakest first. */
export interface OptionLayers {
  /** graphql-config's `extensions.changelog`. */
  readonly extension?: ChangelogExtensionConfig;
  /** One of codegen's outputs, with its `config` or `presetConfig`. */
  readonly codegen?: { readonly kind: 'plugin' | 'preset'; readonly options: ChangelogPresetConfig };
  readonly flags?: FlagOptions;
}

/** The options that `Settings` holds in another form. Any other option stands there as it was given. */
type ResolvedOption = keyof Policy | 'baseline' | 'trunk' | 'operations' | 'cache' | 'writeOn';

export interface Settings extends Policy, Omit<ChangelogExtensionConfig, ResolvedOption> {
  /**
   * `pointers`: the option `baseline`. `snapshot`: our own file in git. `branch`: the schema's own files in git.
   * `release`: our own file on disk, which only a release moves.
   */
  readonly baselineFrom: 'pointers' | 'snapshot' | 'branch' | 'release';
  readonly baseline: readonly ParsedPointer[];
  readonly allowMissingBaseline: boolean;
  /** Empty for the remote's main branch. */
  readonly trunk: readonly string[];
  readonly operations: readonly ParsedPointer[];
  readonly usage: (UsageSettings & { readonly from: readonly ParsedPointer[] }) | undefined;
  readonly keepsSnapshot: boolean;
  /** `writeOn: release`: only the command `release` writes an entry. */
  readonly writesOnRelease: boolean;
  readonly reports: Reports;
  /** Undefined if the cache is off. */
  readonly cache: CacheOptions | undefined;
  readonly namespace: string | undefined;
  /** The options that a draft's hash covers. */
  readonly hashedOptions: Readonly<Record<string, unknown>>;
}

/** A flag sets single keys of a map, and replaces any other value. */
function overlay(config: unknown, flag: unknown): unknown {
  if (!isRecord(config) || !isRecord(flag)) return flag ?? config;
  const keys = Object.keys({ ...config, ...flag });
  return Object.fromEntries(keys.map((key) => [key, overlay(config[key], flag[key])]));
}

/** An option of a codegen output replaces the extension's, and the flags lie over both. `--allow` adds to `allow`. */
function mergeLayers({ extension, codegen, flags = {} }: OptionLayers): ChangelogExtensionConfig {
  // A plugin writes one file, so it inherits no option that names another.
  const inherited = codegen?.kind === 'plugin' ? { ...extension, reports: undefined, snapshot: undefined } : extension;
  const config = { ...inherited, ...codegen?.options };
  const { usage, deprecation, ...options } = overlay(config, flags) as FlagOptions;
  if (usage && usage.from === undefined)
    throw new InputError('The flags on traffic need --usage, or `usage` in the config.');
  return {
    ...options,
    allow: [...asList(config.allow), ...asList(flags.allow)],
    deprecation: deprecation && { allowRemoval: false, ...deprecation },
    usage: usage as ChangelogExtensionConfig['usage'],
  };
}

/** Whether a break can pass because no known operation meets it. */
export const dependsOnOperations = ({ role, failOn, deprecation }: Settings): boolean =>
  role === 'client' || failOn === 'used' || failOn === 'broken' || deprecation?.whenUnused === true;

export function resolveSettings(layers: OptionLayers): Settings {
  const options = mergeLayers(layers);
  const { snapshot, usage, cache = true } = options;
  const { request = {}, skipsCache } = layers.flags ?? {};
  const writesOnRelease = options.writeOn === 'release';
  const hasBaseline = options.baseline !== undefined;
  const betweenReleases = options.role === 'client' ? 'release' : 'branch';
  const hashed = OPTION_ROWS.filter(([name, { draft }]) => draft === 'hashed' && options[name] !== undefined);
  return {
    ...options,
    ...resolvePolicy(options),
    writesOnRelease,
    baselineFrom: hasBaseline ? 'pointers' : writesOnRelease ? betweenReleases : 'snapshot',
    baseline: withRequestOptions(parsePointers(options.baseline), request),
    allowMissingBaseline: options.allowMissingBaseline ?? false,
    trunk: asList(options.trunk),
    operations: withRequestOptions(parsePointers(options.operations), request),
    usage: usage && { ...resolveUsage(usage), from: withRequestOptions(parsePointers(usage.from), request) },
    keepsSnapshot: layers.codegen?.kind === 'preset' || writesOnRelease || !hasBaseline || snapshot !== undefined,
    reports: options.reports ?? {},
    cache: cache === false || skipsCache ? undefined : cache === true ? {} : cache,
    namespace: namespaceOf(cache),
    hashedOptions: Object.fromEntries(hashed.map(([name]) => [name, options[name]])),
  };
}
