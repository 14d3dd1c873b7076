import { parseArgs } from 'node:util';
import { InputError } from '../support/errors';
import { didYouMean, listWords } from '../support/strings';

interface Flag {
  /** What the flag takes. A switch has none. */
  readonly value?: string;
  readonly multiple?: true;
  readonly short?: string;
  readonly help: string;
}

export const FLAGS = {
  format: { value: 'FORMAT', short: 'f', help: 'The form of the output' },
  project: { value: 'NAME', short: 'p', multiple: true, help: 'Only this graphql-config project' },
  config: { value: 'FILE', short: 'c', help: "Codegen's or graphql-config's file; default: the nearest" },
  tags: { help: 'One entry for each tag, not each commit' },
  'tag-pattern': { value: 'GLOB', multiple: true, help: 'Only these tags; !GLOB excludes; implies --tags' },
  since: { value: 'REF|DAY', help: 'Start after this commit, or on this day (YYYY-MM-DD)' },
  url: { value: 'URL', help: 'The page that shows the changelog' },
  baseline: { value: 'POINTER', multiple: true, help: 'The previous schema' },
  trunk: { value: 'BRANCH', multiple: true, help: 'Where changes are published, such as develop or "release/*"' },
  'allow-missing-baseline': { help: 'A git ref that lacks the path is a first run' },
  output: { value: 'FILE', help: 'The changelog' },
  snapshot: { value: 'FILE', help: 'Where the snapshot is kept' },
  'write-on': { value: 'EVENT', help: 'When an entry is written: change or release' },
  'fail-on-stale': { help: 'Also fail where `write` would change a file' },
  comment: { help: 'Keep one comment on the pull or merge request; needs GITHUB_TOKEN or GITLAB_TOKEN' },
  'dry-run': { help: 'Only print what would be written' },
  ci: { value: 'SERVICE', help: 'Also write the workflow for github or gitlab' },
  'allow-existing': { help: 'If the changelog has the version, print its entry and exit 0' },
  reason: { value: 'TEXT', help: 'Why the change is acceptable' },
  until: { value: 'DAY', help: 'The last day on which the approval holds (YYYY-MM-DD)' },
  all: { help: 'All that fails now' },
  report: { value: 'KIND=FILE', multiple: true, help: 'Also write a json, html, fingerprints or upcoming report' },
  changeset: { value: 'PACKAGE', help: 'Also write a changeset for this package' },
  role: { value: 'ROLE', help: 'owner (default), or client of an API that someone else changes' },
  'fail-on': { value: 'LEVEL', help: 'breaking (default), dangerous, used, broken (default for a client) or never' },
  'fail-within': { value: 'DAYS', help: 'For a client: exit 1 if something that it writes out may go that soon' },
  compatibility: { value: 'KIND', help: 'source (default), or wire to let generated code break' },
  operations: { value: 'POINTER', multiple: true, help: 'Client operations: files, gql tags or manifests' },
  allow: { value: 'ID=REASON', multiple: true, help: 'Approve one change' },
  rules: { value: 'RULE=LEVEL', multiple: true, help: 'Make a rule breaking, dangerous, safe or ignore' },
  'ignore-coordinates': { value: 'PATTERN', multiple: true, help: 'Leave out changes there, such as "Beta*"' },
  'allow-removal': { help: 'Let the removal of a deprecated element pass' },
  'min-days': { value: 'DAYS', help: 'But only this long after the changelog announced it' },
  'keep-promises': { help: 'But only once the promised day or version has come' },
  'when-unused': { help: 'But only if no known operation and no traffic uses it' },
  usage: { value: 'POINTER', multiple: true, help: 'Traffic: Hive reports, request lines or summaries' },
  'usage-days': { value: 'DAYS', help: 'The window of traffic; default: 30' },
  'min-requests': { value: 'COUNT', help: 'With fewer requests, an element counts as unused; default: 1' },
  'ignore-clients': { value: 'NAME', multiple: true, help: 'Leave out the requests of this client' },
  'max-unreadable': { value: 'SHARE', help: 'How much of the traffic may be unreadable, such as 0.01' },
  out: { value: 'FILE', short: 'o', help: 'The summary to write; gzipped if it ends in .gz' },
  'include-tags': { value: 'TAG', multiple: true, help: 'Compare only what has this @tag' },
  'exclude-tags': { value: 'TAG', multiple: true, help: 'Hide what has this @tag' },
  title: { value: 'TEXT', help: "The entry's heading" },
  'entry-version': { value: 'TEXT', help: "The version in the entry's heading" },
  header: { value: '"NAME: VALUE"', short: 'H', multiple: true, help: 'Sent with every request to a URL' },
  'before-header': { value: '"NAME: VALUE"', multiple: true, help: 'Sent only for <before>' },
  'after-header': { value: '"NAME: VALUE"', multiple: true, help: 'Sent only for <after>' },
  timeout: { value: 'MS', help: 'For each request; default: 30000' },
  'no-cache': { help: 'Neither read nor write the baseline cache' },
  'cache-dir': { value: 'FOLDER', help: 'Default: node_modules/.cache/graphql-codegen-changelog' },
  namespace: { value: 'TEXT', help: 'Part of every cache key and operation fingerprint' },
  ttl: { value: 'SECONDS', help: 'Reuse a remote baseline for this long' },
  refresh: { help: 'Load the baseline anew, and store it' },
  verbose: { help: 'Say what the cache did, and how long each step took' },
  'root-dir': { value: 'FOLDER', help: 'The base of relative paths' },
  help: { short: 'h', help: 'Show this help' },
} as const satisfies Record<string, Flag>;

export type FlagName = keyof typeof FLAGS;

/** The headings of `--help`, in order. A flag under none of them is a common one, and comes first. */
export const FLAG_GROUPS: Record<string, readonly FlagName[]> = {
  'What to compare with': ['baseline', 'trunk', 'allow-missing-baseline', 'snapshot'],
  'What fails': ['allow', 'compatibility', 'rules', 'ignore-coordinates'],
  'Removing what is deprecated': ['allow-removal', 'min-days', 'keep-promises', 'when-unused'],
  Traffic: ['usage', 'usage-days', 'min-requests', 'ignore-clients', 'max-unreadable'],
  Audience: ['include-tags', 'exclude-tags'],
  'What is written': ['write-on', 'title', 'entry-version', 'report', 'changeset'],
  'Reading files and URLs': ['root-dir', 'header', 'before-header', 'after-header', 'timeout'],
  Cache: ['no-cache', 'cache-dir', 'namespace', 'ttl', 'refresh', 'verbose'],
};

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

  pairs(name: FlagName, values = this.all(name)): [string, string][] | undefined {
    return values?.map((pair) => {
      const [, key, value] = /^([^=]+)=(.*)$/s.exec(pair) ?? [];
      if (key !== undefined && value !== undefined) return [key.trim(), value];
      throw new InputError(`--${name} takes ${(FLAGS[name] as Flag).value}, not "${pair}".`);
    });
  }

  choice<T extends string>(name: FlagName, choices: readonly [T, ...T[]]): T {
    const value = this.one(name) ?? choices[0];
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
  const table: Record<string, Flag> = FLAGS;
  const options = Object.entries(table).map(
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
  const values = new Map<string, string[]>();
  for (const token of tokens) {
    if (token.kind !== 'option') continue;
    const flag = allowed.includes(token.name as FlagName) ? table[token.name] : undefined;
    if (!flag)
      throw new InputError(
        `${command} has no flag ${token.rawName}. ${didYouMean(
          token.rawName,
          allowed.map((name) => `--${name}`),
        )}`,
      );
    const lacksValue = token.value === undefined || (!token.inlineValue && token.value.startsWith('--'));
    if (flag.value && lacksValue)
      throw new InputError(`${token.rawName} needs a value: ${token.rawName} ${flag.value}`);
    if (!flag.value && token.value !== undefined) throw new InputError(`${token.rawName} takes no value.`);
    values.set(token.name, [...(values.get(token.name) ?? []), token.value ?? '']);
  }
  return { flags: new Flags(values), positionals };
}
