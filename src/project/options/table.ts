import type { Approval, DeprecationPolicy } from '../../gate/options';
import type { Audience } from '../../schema/audience/audience';
import type { CacheOptions } from '../../sources/cache/options';
import type { Reports } from '../store/options';
import { ENTRY_POINTS, type OptionName, type OptionRow, type OptionTable } from './row';
import type { ChangelogPluginConfig } from './types';

const ONE_FILE = 'A plugin can produce only one file: use `preset: graphql-codegen-changelog`';

/** Every option, with its validator, its flags and its effect on a draft. Each key of the public types needs a row. */
export const OPTIONS = {
  output: {
    from: 'extension',
    ifMisplaced: "Under codegen, the changelog's path is the key in `generates`.",
    check: (is) => is.text,
    draft: 'none',
    cli: ['diff', 'common'],
    flags: { output: { value: 'FILE', help: 'The changelog' } },
  },
  role: {
    from: 'library',
    check: (is) => is.choice('owner', 'client'),
    draft: 'changes',
    cli: ['diff', 'common'],
    flags: { role: { value: 'ROLE', help: 'owner (default), or client of an API that someone else changes' } },
  },
  failOn: {
    from: 'library',
    check: (is) => is.choice('breaking', 'dangerous', 'used', 'broken', 'never'),
    draft: 'changes',
    cli: ['diff', 'common'],
    flags: {
      'fail-on': {
        value: 'LEVEL',
        help: 'breaking (default), dangerous, used, broken (default for a client) or never',
      },
    },
  },
  operations: {
    from: 'library',
    check: (is) => is.pointers(true),
    draft: 'changes',
    cli: ['diff', 'common'],
    flags: { operations: { value: 'POINTER', help: 'Client operations: files, gql tags or manifests' } },
  },
  baseline: {
    from: 'plugin',
    check: (is) => is.pointers(),
    draft: 'changes',
    cli: ['check', 'baseline'],
    flags: { baseline: { value: 'POINTER', help: 'The previous schema' } },
  },
  trunk: {
    from: 'plugin',
    check: (is) => is.byValue((input) => (Array.isArray(input) ? is.atLeastOne('branch') : is.text)),
    draft: 'changes',
    cli: ['check', 'baseline'],
    flags: { trunk: { value: 'BRANCH', help: 'Where changes are published, such as develop or "release/*"' } },
  },
  allowMissingBaseline: {
    from: 'plugin',
    check: (is) => is.boolean,
    draft: 'none',
    cli: ['check', 'baseline'],
    flags: { 'allow-missing-baseline': { help: 'A git ref that lacks the path is a first run' } },
  },
  snapshot: {
    from: 'preset',
    ifMisplaced: `${ONE_FILE} for it.`,
    check: (is) => is.text,
    draft: 'none',
    cli: ['check', 'baseline'],
    flags: { snapshot: { value: 'FILE', help: 'Where the snapshot is kept' } },
  },
  allow: {
    from: 'library',
    check(is) {
      const approval = is.object<Approval>({ change: is.text, reason: is.text, until: is.day }, ['change', 'reason']);
      return is.list(approval, 'approvals');
    },
    draft: 'changes',
    cli: ['diff', 'gate'],
    flags: { allow: { value: 'ID=REASON', help: 'Approve one change' } },
  },
  compatibility: {
    from: 'library',
    check: (is) => is.choice('source', 'wire'),
    draft: 'changes',
    cli: ['history', 'gate'],
    flags: { compatibility: { value: 'KIND', help: 'source (default), or wire to let generated code break' } },
  },
  rules: {
    from: 'library',
    check: (is) => is.byRule(is.choice('breaking', 'dangerous', 'safe', 'ignore')),
    draft: 'changes',
    cli: ['history', 'gate'],
    flags: { rules: { value: 'RULE=LEVEL', help: 'Make a rule breaking, dangerous, safe or ignore' } },
  },
  ignoreCoordinates: {
    from: 'library',
    check: (is) => is.texts,
    draft: 'changes',
    cli: ['history', 'gate'],
    flags: { 'ignore-coordinates': { value: 'PATTERN', help: 'Leave out changes there, such as "Beta*"' } },
  },
  deprecation: {
    from: 'library',
    check: (is) =>
      is.object<DeprecationPolicy>(
        { allowRemoval: is.boolean, keepPromises: is.boolean, whenUnused: is.boolean, minDays: is.days(0) },
        ['allowRemoval'],
      ),
    draft: 'changes',
    cli: ['diff', 'deprecation'],
    flags: {
      'allow-removal': { key: 'allowRemoval', help: 'Let the removal of a deprecated element pass' },
      'min-days': { key: 'minDays', value: 'DAYS', help: 'But only this long after the changelog announced it' },
      'keep-promises': { key: 'keepPromises', help: 'But only once the promised day or version has come' },
      'when-unused': { key: 'whenUnused', help: 'But only if no known operation and no traffic uses it' },
    },
  },
  usage: {
    from: 'plugin',
    check: (is) =>
      is.object<NonNullable<ChangelogPluginConfig['usage']>>(
        {
          from: is.pointers(),
          days: is.days(1),
          minRequests: is.amount,
          ignoreClients: is.texts,
          maxUnreadable: is.share,
        },
        ['from'],
      ),
    draft: 'none',
    cli: ['diff', 'traffic'],
    flags: {
      usage: { key: 'from', value: 'POINTER', help: 'Traffic: Hive reports, request lines or summaries' },
      'usage-days': { key: 'days', value: 'DAYS', help: 'The window of traffic; default: 30' },
      'min-requests': {
        key: 'minRequests',
        value: 'COUNT',
        help: 'With fewer requests, an element counts as unused; default: 1',
      },
      'ignore-clients': { key: 'ignoreClients', value: 'NAME', help: 'Leave out the requests of this client' },
      'max-unreadable': {
        key: 'maxUnreadable',
        value: 'SHARE',
        help: 'How much of the traffic may be unreadable, such as 0.01',
      },
    },
  },
  audience: {
    from: 'library',
    check: (is) =>
      is.object<Audience>({ includeTags: is.atLeastOne('tag'), excludeTags: is.texts, visible: is.callback }),
    draft: 'changes',
    cli: ['history', 'audience'],
    flags: {
      'include-tags': { key: 'includeTags', value: 'TAG', help: 'Compare only what has this @tag' },
      'exclude-tags': { key: 'excludeTags', value: 'TAG', help: 'Hide what has this @tag' },
    },
  },
  writeOn: {
    from: 'preset',
    ifMisplaced:
      'A release needs a snapshot, and a plugin can produce only one file: use `preset: graphql-codegen-changelog`.',
    check: (is) => is.choice('change', 'release'),
    draft: 'none',
    cli: ['check', 'writing'],
    flags: { 'write-on': { value: 'EVENT', help: 'When an entry is written: change or release' } },
  },
  title: {
    from: 'plugin',
    check: (is) => is.label,
    draft: 'hashed',
    cli: ['diff', 'writing'],
    flags: { title: { value: 'TEXT', help: "The entry's heading" } },
  },
  version: {
    from: 'library',
    check: (is) => is.label,
    draft: 'hashed',
    cli: ['diff', 'writing'],
    flags: { 'entry-version': { value: 'TEXT', help: "The version in the entry's heading" } },
  },
  reports: {
    from: 'preset',
    ifMisplaced: `${ONE_FILE} for them.`,
    check: (is) =>
      is.object<Reports>({
        json: is.text,
        html: is.text,
        fingerprints: is.text,
        upcoming: is.text,
        changeset: is.object<NonNullable<Reports['changeset']>>({ package: is.text, dir: is.text }, ['package']),
      }),
    draft: 'none',
    cli: ['write', 'writing'],
    flags: {
      report: { value: 'KIND=FILE', help: 'Also write a json, html, fingerprints or upcoming report' },
      changeset: { key: 'changeset', value: 'PACKAGE', help: 'Also write a changeset for this package' },
    },
  },
  rootDir: {
    from: 'plugin',
    check: (is) => is.text,
    draft: 'none',
    cli: ['history', 'reading'],
    flags: { 'root-dir': { value: 'FOLDER', help: 'The base of relative paths' } },
  },
  cache: {
    from: 'plugin',
    check: (is) =>
      is.byValue((input) =>
        typeof input === 'boolean'
          ? is.boolean
          : is.object<CacheOptions>({ dir: is.text, namespace: is.label, ttl: is.amount, refresh: is.boolean }),
      ),
    draft: 'none',
    cli: ['diff', 'cache'],
    flags: {
      'cache-dir': { key: 'dir', value: 'FOLDER', help: 'Default: node_modules/.cache/graphql-codegen-changelog' },
      namespace: { key: 'namespace', value: 'TEXT', help: 'Part of every cache key and operation fingerprint' },
      ttl: { key: 'ttl', value: 'SECONDS', help: 'Reuse a remote baseline for this long' },
      refresh: { key: 'refresh', help: 'Load the baseline anew, and store it' },
    },
  },
  keepGoing: { from: 'plugin', check: (is) => is.boolean, draft: 'none', cli: 'none', flags: {} },
} as const satisfies OptionTable;

export const OPTION_ROWS = Object.entries<OptionRow>(OPTIONS) as [OptionName, OptionRow][];

export function optionNames(entry: (typeof ENTRY_POINTS)[number]): OptionName[] {
  const last = ENTRY_POINTS.indexOf(entry);
  return OPTION_ROWS.filter(([, { from }]) => ENTRY_POINTS.indexOf(from) <= last).map(([name]) => name);
}
