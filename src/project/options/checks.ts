import type { BaseIssue, GenericSchema } from 'valibot';
import { RULE_IDS } from '../../diff/compare/rules';
import { isRecord } from '../../support/collections';
import { isDay } from '../../support/dates';
import { valibot } from '../../support/lazy';
import { didYouMean, listWords } from '../../support/strings';

/** The parts that an option's validator is made of. Each words its own error. */
export interface Checks {
  readonly text: GenericSchema;
  readonly boolean: GenericSchema;
  /** Text, or a whole number that stands for text. */
  readonly label: GenericSchema;
  readonly day: GenericSchema;
  readonly amount: GenericSchema;
  readonly share: GenericSchema;
  readonly callback: GenericSchema;
  readonly documents: GenericSchema;
  days(least: number): GenericSchema;
  choice(...choices: string[]): GenericSchema;
  /** With `noun`, the list must name at least one such thing. */
  texts(noun?: string): GenericSchema;
  list(item: GenericSchema, what: string): GenericSchema;
  pointers(canBeEmpty?: boolean): GenericSchema;
  byRule(level: GenericSchema): GenericSchema;
  /** Picks the check by the value, so that an error speaks of only one form. */
  byValue(pick: (input: unknown) => GenericSchema): GenericSchema;
  /** `hints` say what to do with a key that is an option elsewhere. */
  object<Shape>(
    entries: Record<keyof Shape, GenericSchema>,
    required?: readonly (keyof Shape)[],
    hints?: ReadonlyMap<string, string | undefined>,
  ): GenericSchema;
}

const shown = (input: unknown): string =>
  typeof input === 'function' ? 'a function' : (JSON.stringify(input) ?? 'nothing');
const mustBe = (what: string) => (issue: BaseIssue<unknown>) => `must be ${what}, not ${shown(issue.input)}.`;

const isPointer = (input: unknown): boolean =>
  typeof input === 'string'
    ? input.trim() !== ''
    : isRecord(input) &&
      Object.keys(input).length > 0 &&
      Object.values(input).every((item) => item === null || isRecord(item));

/** Some YAML parsers turn a bare 2030-01-31 into a Date. */
const dateAsDay = (input: unknown): unknown =>
  input instanceof Date && !Number.isNaN(+input) ? input.toISOString().slice(0, 10) : input;

/** `isPartial`: no key is required, since a flag sets one key of an option and the config may have the rest. */
export function createChecks(isPartial: boolean): Checks {
  const v = valibot();
  const text = v.pipe(v.string(mustBe('text')), v.regex(/\S/, 'must not be empty.'));
  const texts = v.array(text, mustBe('a list'));
  const from = (least: number): GenericSchema<number> =>
    v.pipe(v.number(mustBe('a number')), v.minValue(least, mustBe(`${least} or more`)));
  return {
    text,
    boolean: v.boolean(mustBe('true or false')),
    label: v.pipe(
      v.union([v.string(), v.number()], mustBe('text')), // YAML reads a bare 1.10 as the number 1.1.
      v.check(
        (input) => typeof input === 'string' || Number.isInteger(input),
        'must stand in quotes, or it is read as a number.',
      ),
      v.transform(String),
    ),
    day: v.pipe(
      v.unknown(),
      v.transform(dateAsDay),
      v.check((input) => typeof input === 'string' && isDay(input), mustBe('a day such as "2030-01-31"')),
    ),
    amount: v.pipe(from(0), v.maxValue(1e9, mustBe('smaller'))),
    share: v.pipe(from(0), v.maxValue(1, mustBe('a share from 0 to 1'))),
    callback: v.function(mustBe('a function')),
    documents: v.array(
      v.union([v.string(), v.looseObject({ definitions: v.array(v.unknown()) })], 'must be text or a DocumentNode.'),
      mustBe('a list'),
    ),
    days: (least) =>
      v.pipe(from(least), v.integer(mustBe('a whole number')), v.maxValue(36_500, mustBe('at most 36500'))),
    choice(...choices) {
      const quoted = choices.map((name) => `"${name}"`);
      const wrong = mustBe(listWords(quoted, 'or'));
      return v.picklist(choices, (issue) => `${wrong(issue)} ${didYouMean(String(issue.input), choices)}`);
    },
    texts: (noun) => (noun ? v.pipe(texts, v.nonEmpty(`must name a ${noun}, or be left out.`)) : texts),
    list: (item, what) => v.array(item, mustBe(`a list of ${what}`)),
    // The value is not shown: it may hold a token.
    pointers: (canBeEmpty = false) =>
      v.custom(
        (input) =>
          Array.isArray(input) ? (canBeEmpty || input.length > 0) && input.every(isPointer) : isPointer(input),
        'must be a pointer such as "schema.graphql", a map from a pointer to its options, or a list of those.',
      ),
    byRule: (level) =>
      v.pipe(
        v.custom<Record<string, unknown>>(isRecord, mustBe('a map from rule ids to levels')),
        v.record(
          v.picklist(RULE_IDS, (issue) => `is not a rule. ${didYouMean(String(issue.input), RULE_IDS)}`),
          level,
        ),
      ),
    byValue: (pick) => v.lazy(pick),
    object(entries, required = [], hints) {
      const isRequired = (key: string): boolean => !isPartial && required.some((name) => name === key);
      const checks = Object.entries<GenericSchema>(entries).map(
        ([key, check]) => [key, isRequired(key) ? check : v.optional(check)] as const,
      );
      return v.pipe(
        v.custom<Record<string, unknown>>(isRecord, mustBe('an object')),
        v.strictObject(Object.fromEntries(checks), (issue) => {
          if (issue.expected !== 'never') return 'is missing.';
          const key = String(issue.input);
          return `is not an option here. ${hints?.get(key) ?? didYouMean(key, Object.keys(entries))}`;
        }),
      );
    },
  };
}
