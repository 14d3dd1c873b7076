import { parseArgs } from 'node:util';
import { type Flag, FLAG_LEVELS, type HELP_HEADINGS, LIST_PLACEHOLDERS, type OptionName } from '../project/options/row';
import { OPTION_ROWS, type OPTIONS } from '../project/options/table';
import { append } from '../support/collections';
import { InputError } from '../support/errors';
import { didYouMean, listWords } from '../support/strings';

interface ListedFlag extends Flag {
  /** Where the help lists it. Default: among the common flags. */
  readonly heading?: keyof typeof HELP_HEADINGS;
}

const HEADER = { value: '"NAME: VALUE"', multiple: true } as const;

/** The flags that set no option. The others come from the table of options. */
const COMMAND_FLAGS = {
  format: { value: 'FORMAT', short: 'f', help: 'The form of the output' },
  project: { value: 'NAME', short: 'p', multiple: true, help: 'Only this graphql-config project' },
  config: { value: 'FILE', short: 'c', help: "Codegen's or graphql-config's file; default: the nearest" },
  tags: { help: 'One entry for each tag, not each commit' },
  'tag-pattern': { value: 'GLOB', multiple: true, help: 'Only these tags; !GLOB excludes; implies --tags' },
  since: { value: 'REF|DAY', help: 'Start after this commit, or on this day (YYYY-MM-DD)' },
  url: { value: 'URL', help: 'The page that shows the changelog' },
  'fail-on-stale': { help: 'Also fail where `write` would change a file' },
  comment: { help: 'Keep one comment on the pull or merge request; needs GITHUB_TOKEN or GITLAB_TOKEN' },
  'dry-run': { help: 'Only print what would be written' },
  ci: { value: 'SERVICE', help: 'Also write the workflow for github or gitlab' },
  'allow-existing': { help: 'If the changelog has the version, print its entry and exit 0' },
  reason: { value: 'TEXT', help: 'Why the change is acceptable' },
  until: { value: 'DAY', help: 'The last day on which the approval holds (YYYY-MM-DD)' },
  base: { value: 'REF', multiple: true, help: 'Also gate as CI does for a pull request into this branch or commit' },
  all: { help: 'All that fails now' },
  'fail-within': { value: 'DAYS', help: 'For a client: exit 1 if something that it writes out may go that soon' },
  out: { value: 'FILE', short: 'o', help: 'The summary to write; gzipped if it ends in .gz' },
  header: { heading: 'reading', ...HEADER, short: 'H', help: 'Sent with every request to a URL' },
  'before-header': { heading: 'reading', ...HEADER, help: 'Sent only for <before>' },
  'after-header': { heading: 'reading', ...HEADER, help: 'Sent only for <after>' },
  timeout: { heading: 'reading', value: 'MS', help: 'For each request; default: 30000' },
  'no-cache': { heading: 'cache', help: 'Neither read nor write the baseline cache' },
  verbose: { heading: 'cache', help: 'Say what the cache did, and how long each step took' },
  help: { short: 'h', help: 'Show this help' },
} as const satisfies Record<string, ListedFlag>;

export type FlagName =
  keyof typeof COMMAND_FLAGS | { [Name in OptionName]: keyof (typeof OPTIONS)[Name]['flags'] }[OptionName];

export const OPTION_FLAGS = OPTION_ROWS.flatMap(([option, { cli, flags }]) => {
  if (cli === 'none') return [];
  const [level, heading] = cli;
  return Object.entries(flags).map(([name, flag]) => {
    const multiple = flag.value?.includes('=') || LIST_PLACEHOLDERS.some((each) => each === flag.value) || undefined;
    return { ...flag, name: name as FlagName, option, level, heading, multiple };
  });
});

export const FLAGS = {
  ...COMMAND_FLAGS,
  ...Object.fromEntries(OPTION_FLAGS.map((flag) => [flag.name, flag])),
} as Record<FlagName, ListedFlag>;

/** The flags of all options that this command takes. */
export function optionFlagsOf(command: (typeof FLAG_LEVELS)[number]): FlagName[] {
  const last = FLAG_LEVELS.indexOf(command);
  return OPTION_FLAGS.filter(({ level }) => FLAG_LEVELS.indexOf(level) <= last).map(({ name }) => name);
}

/** The values given for each flag. A switch has one empty value. */
export class Flags {
  constructor(private readonly values: ReadonlyMap<string, readonly string[]>) {}

  has(name: FlagName): boolean {
    return this.values.has(name);
  }

  one(name: FlagName): string | undefined {
    return this.values.get(name)?.at(-1);
  }

  all(name: FlagName): string[] | undefined {
    return this.values.get(name)?.slice();
  }

  /** For names, which may also be given with commas between them. */
  names(name: FlagName): string[] | undefined {
    return this.all(name)?.flatMap((value) => value.split(',').map((item) => item.trim()));
  }

  number(name: FlagName): number | undefined {
    const value = this.one(name);
    if (value === undefined || /^\d+$/.test(value)) return value === undefined ? undefined : Number(value);
    throw new InputError(`--${name} must be a whole number, not "${value}".`);
  }

  pairs(name: FlagName, values = this.all(name) ?? []): [string, string][] {
    return values.map((pair) => {
      const [, key, value] = /^([^=]+)=(.*)$/s.exec(pair) ?? [];
      if (key !== undefined && value !== undefined) return [key.trim(), value];
      throw new InputError(`--${name} takes ${FLAGS[name].value}, not "${pair}".`);
    });
  }

  /** The first choice is the default. */
  choice<T extends string>(name: FlagName, choices: readonly T[]): T {
    const value = this.one(name) ?? String(choices[0]);
    const found = choices.find((candidate) => candidate === value);
    if (found) return found;
    throw new InputError(
      `--${name} must be ${listWords(choices, 'or')}, not "${value}". ${didYouMean(value, choices)}`,
    );
  }
}

export function parseFlags(
  args: readonly string[],
  allowed: readonly FlagName[],
  command: string,
): { flags: Flags; positionals: string[] } {
  const options = Object.entries(FLAGS).map(
    ([name, { value, short }]) => [name, { type: value ? 'string' : 'boolean', ...(short && { short }) }] as const,
  );
  // Within a command, `--version 2.0.0` is the option of that name.
  const spelled = args.map((argument) => argument.replace(/^--version(?==|$)/, '--entry-version'));
  // The text of a note may be a Markdown list. No flag starts with "- ", so such an argument is the text.
  const listed =
    command === 'note' && !spelled.includes('--') ? spelled.findIndex((argument) => argument.startsWith('- ')) : -1;
  if (listed >= 0) spelled.push('--', ...spelled.splice(listed, 1));
  const { tokens, positionals } = parseArgs({
    args: spelled,
    options: Object.fromEntries(options),
    strict: false,
    tokens: true,
  });
  const spellings = allowed.map((name) => `--${name}`);
  const values = new Map<string, string[]>();
  for (const token of tokens) {
    if (token.kind !== 'option') continue;
    const flag = allowed.includes(token.name as FlagName) ? FLAGS[token.name as FlagName] : undefined;
    if (!flag) throw new InputError(`${command} has no flag ${token.rawName}. ${didYouMean(token.rawName, spellings)}`);
    const lacksValue = token.value === undefined || (!token.inlineValue && token.value.startsWith('--'));
    if (flag.value && lacksValue)
      throw new InputError(`${token.rawName} needs a value: ${token.rawName} ${flag.value}`);
    if (!flag.value && token.value !== undefined) throw new InputError(`${token.rawName} takes no value.`);
    append(values, token.name, token.value ?? '');
  }
  return { flags: new Flags(values), positionals };
}
