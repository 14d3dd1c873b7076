import type { GenericSchema } from 'valibot';
import type * as checks from './checks';
import type { ChangelogExtensionConfig, ChangelogPluginConfig, ChangelogPresetConfig, DiffOptions } from './types';

// The shape of a row in the table of options.

export type OptionName = keyof ChangelogExtensionConfig;

/** Where options are written. Each takes all options of those before it. */
export const ENTRY_POINTS = ['library', 'plugin', 'preset', 'extension'] as const;

/** The commands that take options as flags. Each takes all flags of those before it. `check` stands for all that gate. */
export const FLAG_LEVELS = ['history', 'diff', 'check', 'write'] as const;

/** The headings of `--help`, in order. */
export const HELP_HEADINGS = {
  common: 'Common flags',
  baseline: 'What to compare with',
  gate: 'What fails',
  deprecation: 'Removing what is deprecated',
  traffic: 'Traffic',
  audience: 'Audience',
  writing: 'What is written',
  reading: 'Reading files and URLs',
  cache: 'Cache',
} as const;

export interface Flag {
  /** What the flag takes, as the help shows it. A switch has none. */
  readonly value?: string;
  readonly multiple?: true;
  readonly short?: string;
  readonly help: string;
}

/** A flag that takes one of these, or a pair such as `ID=REASON`, may be repeated. */
export const LIST_PLACEHOLDERS = ['BRANCH', 'NAME', 'PATTERN', 'TAG', 'POINTER'] as const;

/** What a flag takes, as the help shows it. That also decides how it is read: see `cli/flag-options.ts`. */
export type Placeholder =
  | ('TEXT' | 'FILE' | 'FOLDER' | 'ROLE' | 'LEVEL' | 'KIND' | 'EVENT' | 'PACKAGE')
  | ('COUNT' | 'DAYS' | 'SECONDS' | 'SHARE')
  | ('KIND=FILE' | 'RULE=LEVEL' | 'ID=REASON')
  | (typeof LIST_PLACEHOLDERS)[number];

interface OptionFlag<Key = string> extends Omit<Flag, 'multiple'> {
  readonly value?: Placeholder;
  /** The key that the flag sets, if the option is an object. */
  readonly key?: Key;
}

type FirstEntryPoint<Name> = Name extends keyof DiffOptions
  ? 'library'
  : Name extends keyof ChangelogPluginConfig
    ? 'plugin'
    : Name extends keyof ChangelogPresetConfig
      ? 'preset'
      : 'extension';

export interface OptionRow<Name extends OptionName = OptionName, Key = string> {
  /** The first of `ENTRY_POINTS` that takes the option. It must agree with the public types. */
  readonly from: FirstEntryPoint<Name>;
  /** What to tell a user who sets the option at an earlier one. */
  readonly ifMisplaced?: string;
  readonly check: (is: typeof checks) => GenericSchema;
  /**
   * What a new value does to a draft. `hashed`: the entry shows the value, so the draft's hash covers it. `changes`: the
   * value acts through the changes, which the hash covers anyway. `none`: the draft stays.
   */
  readonly draft: 'hashed' | 'changes' | 'none';
  /** The first command that takes the flags, and their heading in its help. */
  readonly cli: readonly [(typeof FLAG_LEVELS)[number], keyof typeof HELP_HEADINGS] | 'none';
  readonly flags: Readonly<Record<string, OptionFlag<Key>>>;
}

export type OptionTable = {
  readonly [Name in OptionName]: OptionRow<Name, keyof Extract<ChangelogExtensionConfig[Name], object>>;
};
