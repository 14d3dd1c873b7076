import type { FlagOptions } from '../project/options/settings';
import { validateOptions } from '../project/options/validate';
import type { PointerOptions } from '../sources/load/pointers';
import { InputError } from '../support/errors';
import type { Flags } from './flags';
import { type FlagName } from './flags';
import { splitPointers } from './split-pointers';

/** The object without its undefined values, or undefined if none is left. */
function compact<T extends object>(values: T): T | undefined {
  const entries = Object.entries(values).filter(([, value]) => value !== undefined);
  return entries.length === 0 ? undefined : (Object.fromEntries(entries) as T);
}

function pointersOfFlag(flags: Flags, name: FlagName): string[] | undefined {
  const base = flags.one('root-dir') ?? '.';
  return flags.all(name)?.flatMap((given) => splitPointers(given, base).map(({ text }) => text));
}

function deprecationFromFlags(flags: Flags): FlagOptions['deprecation'] {
  const minDays = flags.number('min-days');
  return compact({
    allowRemoval: flags.has('allow-removal') || minDays !== undefined || undefined,
    minDays,
    keepPromises: flags.has('keep-promises') || undefined,
    whenUnused: flags.has('when-unused') || undefined,
  });
}

function usageFromFlags(flags: Flags): object | undefined {
  const share = flags.one('max-unreadable');
  return compact({
    from: pointersOfFlag(flags, 'usage'),
    days: flags.number('usage-days'),
    minRequests: flags.number('min-requests'),
    ignoreClients: flags.names('ignore-clients'),
    maxUnreadable: share === undefined || !/^[\d.]+$/.test(share) ? share : Number(share),
  });
}

export function optionsFromFlags(flags: Flags): FlagOptions {
  const rules = flags.pairs('rules', flags.names('rules'));
  const changeset = flags.one('changeset');
  const given = {
    baseline: pointersOfFlag(flags, 'baseline'),
    trunk: flags.names('trunk'),
    allowMissingBaseline: flags.has('allow-missing-baseline') || undefined,
    output: flags.one('output'),
    snapshot: flags.one('snapshot'),
    writeOn: flags.one('write-on'),
    reports: compact({
      ...Object.fromEntries(flags.pairs('report') ?? []),
      changeset: changeset && { package: changeset },
    }),
    role: flags.one('role'),
    failOn: flags.one('fail-on'),
    compatibility: flags.one('compatibility'),
    operations: pointersOfFlag(flags, 'operations'),
    allow: flags.pairs('allow')?.map(([change, reason]) => ({ change, reason })),
    rules: rules && Object.fromEntries(rules),
    ignoreCoordinates: flags.names('ignore-coordinates'),
    deprecation: deprecationFromFlags(flags),
    usage: usageFromFlags(flags),
    audience: compact({ includeTags: flags.names('include-tags'), excludeTags: flags.names('exclude-tags') }),
    title: flags.one('title'),
    version: flags.one('entry-version'),
    rootDir: flags.one('root-dir'),
    cache: compact({
      dir: flags.one('cache-dir'),
      namespace: flags.one('namespace'),
      ttl: flags.number('ttl'),
      refresh: flags.has('refresh') || undefined,
    }),
  };
  return {
    ...validateOptions(given, 'flags', 'the flags'),
    request: requestOptions(flags),
    skipsCache: flags.has('no-cache'),
  };
}

export function requestOptions(flags: Flags, side?: 'before' | 'after'): PointerOptions {
  const lines = [...(flags.all('header') ?? []), ...((side && flags.all(`${side}-header`)) ?? [])];
  const headers = lines.map((line) => {
    const [, name, value] = /^\s*([\w-]+)\s*:\s*(.*)$/s.exec(line) ?? [];
    // The line is not shown: it may be a bare token.
    if (name === undefined || value === undefined) throw new InputError('A header must be written as "NAME: VALUE".');
    return [name, value] as const;
  });
  return compact({ headers: compact(Object.fromEntries(headers)), timeout: flags.number('timeout') }) ?? {};
}
