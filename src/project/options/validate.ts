import type { BaseIssue, GenericSchema, ObjectEntries } from 'valibot';
import { RULE_IDS } from '../../diff/compare/rules';
import { isRecord, once } from '../../support/collections';
import { isDay } from '../../support/dates';
import { InputError } from '../../support/errors';
import { valibot } from '../../support/lazy';
import { didYouMean, listWords } from '../../support/strings';
import type { FlagOptions } from './settings';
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

const POLICY_KEYS = [
  'role',
  'failOn',
  'compatibility',
  'allow',
  'rules',
  'ignoreCoordinates',
  'deprecation',
  'audience',
] as const;
const PLUGIN_KEYS = [
  ...POLICY_KEYS,
  'baseline',
  'trunk',
  'allowMissingBaseline',
  'usage',
  'operations',
  'title',
  'version',
  'cache',
  'rootDir',
] as const;

export const OPTION_KEYS = {
  library: [...POLICY_KEYS, 'operations', 'today', 'title', 'version'],
  fingerprints: ['namespace', 'cache'],
  plugin: [...PLUGIN_KEYS, 'keepGoing'],
  preset: [...PLUGIN_KEYS, 'keepGoing', 'snapshot', 'writeOn', 'reports'],
  extension: [...PLUGIN_KEYS, 'keepGoing', 'snapshot', 'writeOn', 'reports', 'output'],
  flags: [...PLUGIN_KEYS, 'snapshot', 'writeOn', 'reports', 'output'],
} as const;

/** What to tell a user who sets a real option where it is not supported, such as `snapshot` on the plugin. */
const MISPLACED_OPTION_HINTS: Partial<Record<string, string>> = {
  snapshot: 'A plugin can produce only one file: use `preset: graphql-codegen-changelog` for it.',
  writeOn:
    'A release needs a snapshot, and a plugin can produce only one file: use `preset: graphql-codegen-changelog`.',
  reports: 'A plugin can produce only one file: use `preset: graphql-codegen-changelog` for them.',
  output: "Under codegen, the changelog's path is the key in `generates`.",
};

const shown = (input: unknown): string =>
  typeof input === 'function' ? 'a function' : (JSON.stringify(input) ?? 'nothing');
const mustBe = (what: string) => (issue: BaseIssue<unknown>) => `must be ${what}, not ${shown(issue.input)}.`;

const validators = once(() => {
  const v = valibot();
  const text = v.pipe(v.string(mustBe('text')), v.regex(/\S/, 'must not be empty.'));
  const texts = v.array(text, mustBe('a list'));
  const flag = v.boolean(mustBe('true or false'));
  const amount = v.pipe(
    v.number(mustBe('a number')),
    v.minValue(0, mustBe('0 or more')),
    v.maxValue(1e9, mustBe('smaller')),
  );
  const heading = v.pipe(
    v.union([v.string(), v.number()], mustBe('text')), // YAML reads a bare 1.10 as the number 1.1.
    v.check(
      (input) => typeof input === 'string' || Number.isInteger(input),
      'must stand in quotes, or it is read as a number.',
    ),
    v.transform(String),
  );
  // Some YAML parsers turn a bare 2030-01-31 into a Date.
  const day = v.pipe(
    v.unknown(),
    v.transform((input) => (input instanceof Date && !Number.isNaN(+input) ? input.toISOString().slice(0, 10) : input)),
    v.check((input) => typeof input === 'string' && isDay(input), mustBe('a day such as "2030-01-31"')),
  );
  const choice = (choices: readonly string[]): GenericSchema =>
    v.picklist(choices, (issue) => {
      const valid = listWords(
        choices.map((name) => `"${name}"`),
        'or',
      );
      return `${mustBe(valid)(issue)} ${didYouMean(String(issue.input), choices)}`;
    });
  const object = (entries: ObjectEntries, hints: Partial<Record<string, string>> = {}): GenericSchema =>
    v.pipe(
      v.custom<Record<string, unknown>>(isRecord, mustBe('an object')),
      v.strictObject(entries, (issue) => {
        if (issue.expected !== 'never') return 'is missing.';
        const key = String(issue.input);
        return `is not an option here. ${(Object.hasOwn(hints, key) && hints[key]) || didYouMean(key, Object.keys(entries))}`;
      }),
    );
  const isPointer = (input: unknown): boolean =>
    typeof input === 'string'
      ? input.trim() !== ''
      : isRecord(input) &&
        Object.keys(input).length > 0 &&
        Object.values(input).every((item) => item === null || isRecord(item));
  // The value is not shown: it may hold a token.
  const pointers = (canBeEmpty: boolean): GenericSchema =>
    v.custom(
      (input) => (Array.isArray(input) ? (canBeEmpty || input.length > 0) && input.every(isPointer) : isPointer(input)),
      'must be a pointer such as "schema.graphql", a map from a pointer to its options, or a list of those.',
    );
  const ruleId = v.picklist(RULE_IDS, (issue) => `is not a rule. ${didYouMean(String(issue.input), RULE_IDS)}`);
  const cache = object({
    dir: v.optional(text),
    namespace: v.optional(heading),
    ttl: v.optional(amount),
    refresh: v.optional(flag),
  });

  const deprecation = (allowRemoval: GenericSchema): GenericSchema =>
    object({
      allowRemoval,
      keepPromises: v.optional(flag),
      whenUnused: v.optional(flag),
      minDays: v.optional(
        v.pipe(amount, v.integer(mustBe('a whole number')), v.maxValue(36_500, mustBe('at most 36500'))),
      ),
    });
  const usage = (from: GenericSchema): GenericSchema =>
    object({
      from,
      days: v.optional(
        v.pipe(
          amount,
          v.integer(mustBe('a whole number')),
          v.minValue(1, mustBe('1 or more')),
          v.maxValue(36_500, mustBe('at most 36500')),
        ),
      ),
      minRequests: v.optional(amount),
      ignoreClients: v.optional(texts),
      maxUnreadable: v.optional(v.pipe(amount, v.maxValue(1, mustBe('a share from 0 to 1')))),
    });

  const entries: ObjectEntries = {
    role: choice(['owner', 'client']),
    failOn: choice(['breaking', 'dangerous', 'used', 'broken', 'never']),
    compatibility: choice(['source', 'wire']),
    allow: v.array(object({ change: text, reason: text, until: v.optional(day) }), mustBe('a list of approvals')),
    rules: v.pipe(
      v.custom<Record<string, unknown>>(isRecord, mustBe('a map from rule ids to levels')),
      v.record(ruleId, choice(['breaking', 'dangerous', 'safe', 'ignore'])),
    ),
    ignoreCoordinates: texts,
    deprecation: deprecation(flag),
    audience: object({
      includeTags: v.optional(v.pipe(texts, v.nonEmpty('must name a tag, or be left out.'))),
      excludeTags: v.optional(texts),
      visible: v.optional(v.function(mustBe('a function'))),
    }),
    baseline: pointers(false),
    trunk: v.lazy((input) =>
      Array.isArray(input) ? v.pipe(texts, v.nonEmpty('must name a branch, or be left out.')) : text,
    ),
    allowMissingBaseline: flag,
    operations: pointers(true),
    usage: usage(pointers(false)),
    title: heading,
    version: heading,
    cache: v.lazy((input) => (typeof input === 'boolean' ? flag : cache)),
    rootDir: text,
    keepGoing: flag,
    snapshot: text,
    writeOn: choice(['change', 'release']),
    reports: object({
      json: v.optional(text),
      html: v.optional(text),
      fingerprints: v.optional(text),
      upcoming: v.optional(text),
      changeset: v.optional(object({ package: text, dir: v.optional(text) })),
    }),
    output: text,
    today: day,
    namespace: heading,
  };
  const documents = v.array(
    v.union([v.string(), v.looseObject({ definitions: v.array(v.unknown()) })], 'must be text or a DocumentNode.'),
    mustBe('a list'),
  );
  const exceptions: Partial<Record<keyof OptionsByEntryPoint, ObjectEntries>> = {
    library: { operations: documents },
    flags: { deprecation: deprecation(v.optional(flag)), usage: usage(v.optional(pointers(false))) },
  };
  return (entry: keyof OptionsByEntryPoint): GenericSchema => {
    const own = { ...entries, ...exceptions[entry] };
    const optional = OPTION_KEYS[entry].map((key) => [key, v.optional(own[key] as GenericSchema)] as const);
    return object(Object.fromEntries(optional), entry === 'library' ? {} : MISPLACED_OPTION_HINTS);
  };
});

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
  const result = valibot().safeParse(validators()(entry), given);
  if (result.success) return result.output as OptionsByEntryPoint[Entry];
  throw new InputError(result.issues.map((issue) => `In ${where}, ${describeIssue(issue)}`).join('\n'));
}
