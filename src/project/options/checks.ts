import * as v from 'valibot';
import { RULE_IDS } from '../../diff/compare/rules';
import { isRecord } from '../../support/collections';
import { isDay } from '../../support/dates';
import { didYouMean, listWords } from '../../support/strings';

// The parts that an option's validator is made of. Each words its own error. Only a run with options loads them.

type Check = v.GenericSchema;

const shown = (input: unknown): string =>
  typeof input === 'function' ? 'a function' : (JSON.stringify(input) ?? 'nothing');
const mustBe = (what: string) => (issue: v.BaseIssue<unknown>) => `must be ${what}, not ${shown(issue.input)}.`;

const isPointer = (input: unknown): boolean =>
  typeof input === 'string'
    ? input.trim() !== ''
    : isRecord(input) &&
      Object.keys(input).length > 0 &&
      Object.values(input).every((item) => item === null || isRecord(item));

/** Some YAML parsers turn a bare 2030-01-31 into a Date. */
const dateAsDay = (input: unknown): unknown =>
  input instanceof Date && !Number.isNaN(+input) ? input.toISOString().slice(0, 10) : input;

const atLeast = (least: number): v.GenericSchema<number> =>
  v.pipe(v.number(mustBe('a number')), v.minValue(least, mustBe(`${least} or more`)));

export const text = v.pipe(v.string(mustBe('text')), v.regex(/\S/, 'must not be empty.'));
export const boolean = v.boolean(mustBe('true or false'));
export const amount = v.pipe(atLeast(0), v.maxValue(1e9, mustBe('smaller')));
export const share = v.pipe(atLeast(0), v.maxValue(1, mustBe('a share from 0 to 1')));
export const callback = v.function(mustBe('a function'));

/** Text, or a whole number that stands for text. */
export const label = v.pipe(
  v.union([v.string(), v.number()], mustBe('text')), // YAML reads a bare 1.10 as the number 1.1.
  v.check(
    (input) => typeof input === 'string' || Number.isInteger(input),
    'must stand in quotes, or it is read as a number.',
  ),
  v.transform(String),
);

export const day = v.pipe(
  v.unknown(),
  v.transform(dateAsDay),
  v.check((input) => typeof input === 'string' && isDay(input), mustBe('a day such as "2030-01-31"')),
);

export const documents = v.array(
  v.union([v.string(), v.looseObject({ definitions: v.array(v.unknown()) })], 'must be text or a DocumentNode.'),
  mustBe('a list'),
);

export const days = (least: number): Check =>
  v.pipe(atLeast(least), v.integer(mustBe('a whole number')), v.maxValue(36_500, mustBe('at most 36500')));

export function choice(...choices: string[]): Check {
  const quoted = choices.map((name) => `"${name}"`);
  const wrong = mustBe(listWords(quoted, 'or'));
  return v.picklist(choices, (issue) => `${wrong(issue)} ${didYouMean(String(issue.input), choices)}`);
}

export const texts = v.array(text, mustBe('a list'));
export const atLeastOne = (noun: string): Check => v.pipe(texts, v.nonEmpty(`must name a ${noun}, or be left out.`));
export const list = (item: Check, what: string): Check => v.array(item, mustBe(`a list of ${what}`));

/** The value is not shown: it may hold a token. */
export const pointers = (canBeEmpty = false): Check =>
  v.custom(
    (input) => (Array.isArray(input) ? (canBeEmpty || input.length > 0) && input.every(isPointer) : isPointer(input)),
    'must be a pointer such as "schema.graphql", a map from a pointer to its options, or a list of those.',
  );

const rule = v.picklist(RULE_IDS, (issue) => `is not a rule. ${didYouMean(String(issue.input), RULE_IDS)}`);

export const byRule = (level: Check): Check =>
  v.pipe(v.custom<Record<string, unknown>>(isRecord, mustBe('a map from rule ids to levels')), v.record(rule, level));

/** Picks the check by the value, so that an error speaks of only one form. */
export const byValue = (pick: (input: unknown) => Check): Check => v.lazy(pick);

/** `hints` say what to do with a key that is an option elsewhere. */
export function object<Shape>(
  entries: Record<keyof Shape, Check>,
  required: readonly (keyof Shape)[] = [],
  hints?: ReadonlyMap<string, string | undefined>,
): Check {
  const checks = Object.entries<Check>(entries).map(
    ([key, check]) => [key, required.some((name) => name === key) ? check : v.optional(check)] as const,
  );
  return v.pipe(
    v.custom<Record<string, unknown>>(isRecord, mustBe('an object')),
    v.strictObject(Object.fromEntries(checks), (issue) => {
      if (issue.expected !== 'never') return 'is missing.';
      const key = String(issue.input);
      return `is not an option here. ${hints?.get(key) ?? didYouMean(key, Object.keys(entries))}`;
    }),
  );
}
