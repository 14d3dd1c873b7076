import type { BaseIssue, GenericSchema } from 'valibot';
import { getOrCreate, isRecord } from '../../support/collections';
import { InputError } from '../../support/errors';
import { valibot } from '../../support/lazy';
import type { FlagOptions } from './settings';
import { OPTION_ROWS, optionNames, OPTIONS } from './table';
import type {
  ChangelogExtensionConfig,
  ChangelogPluginConfig,
  ChangelogPresetConfig,
  DiffOptions,
  FingerprintOptions,
} from './types';

interface OptionsByEntryPoint {
  library: DiffOptions;
  fingerprints: FingerprintOptions;
  plugin: ChangelogPluginConfig;
  preset: ChangelogPresetConfig;
  extension: ChangelogExtensionConfig;
  flags: FlagOptions;
}

const validators = new Map<keyof OptionsByEntryPoint, GenericSchema>();

function createValidator(entry: keyof OptionsByEntryPoint): GenericSchema {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- the checks load valibot
  const is = require('./checks') as typeof import('./checks');
  if (entry === 'fingerprints')
    return is.object<FingerprintOptions>({ namespace: is.label, cache: OPTIONS.cache.check(is) });
  const names = optionNames(entry === 'flags' ? 'extension' : entry);
  const checks = Object.fromEntries(names.map((name) => [name, OPTIONS[name].check(is)]));
  // The library reads no file, so its operations are documents and not pointers.
  if (entry === 'library') return is.object({ ...checks, operations: is.documents, today: is.day, title: is.label });
  return is.object(checks, [], new Map(OPTION_ROWS.map(([name, { ifMisplaced }]) => [name, ifMisplaced])));
}

function describeIssue(issue: BaseIssue<unknown>): string {
  const keys = (issue.path ?? []).map(({ key }) => (typeof key === 'number' ? `[${key}]` : `.${String(key)}`));
  return `${keys.length === 0 ? 'the options' : `\`${keys.join('').slice(1)}\``} ${issue.message}`;
}

/** Checks options that a user wrote. `where` says where they stand. A key left empty in YAML counts as not set. */
export function validateOptions<Entry extends keyof OptionsByEntryPoint>(
  input: unknown,
  entry: Entry,
  where: string,
): OptionsByEntryPoint[Entry] {
  const given = isRecord(input)
    ? Object.fromEntries(Object.entries(input).filter(([, value]) => value !== undefined && value !== null))
    : (input ?? {});
  if (isRecord(given) && Object.keys(given).length === 0) return {};
  const validator = getOrCreate(validators, entry, () => createValidator(entry));
  const { output, issues = [] } = valibot().safeParse(validator, given);
  // No key is missing among flags: each sets one key of an option, and the config may have the rest.
  const faults = issues.filter(({ input }) => entry !== 'flags' || input !== undefined);
  if (faults.length === 0) return output as OptionsByEntryPoint[Entry];
  throw new InputError(faults.map((issue) => `In ${where}, ${describeIssue(issue)}`).join('\n'));
}
