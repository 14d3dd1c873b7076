import { HELP_HEADINGS } from '../project/options/row';
import type { RunCommand } from './command';
import { type FlagName, FLAGS, optionFlagsOf } from './flags';
import { formatsOf } from './review/formats';

export interface Command {
  /** It also tells how many arguments there may be: `<needed>`, `[optional]` or `<several>...`. */
  readonly usage: string;
  readonly summary: string;
  readonly notes: string;
  readonly flags: readonly FlagName[];
  /** A run imports only the code of its own command. */
  readonly load: () => Promise<RunCommand>;
}

const gateFlags = (level: 'diff' | 'check' | 'write'): FlagName[] => [
  'no-cache',
  ...optionFlagsOf(level),
  'header',
  'timeout',
  'verbose',
];
const PROJECT_FLAGS: readonly FlagName[] = ['project', 'config', ...gateFlags('check')];
const formatNote = ([first, ...others]: readonly string[]): string =>
  `Formats: ${first} (default), ${others.join(', ')}.`;
const PROJECT_NOTES = 'Options come from the codegen config and extensions.changelog, and flags override them.';

export const COMMANDS: Record<string, Command> = {
  init: {
    usage: 'init [schema]',
    summary: 'Add a changelog to your config, and do the first run.',
    notes: 'With no config, it writes codegen.yml for the schema. It asks nothing, and prints what it chose and why.',
    flags: ['ci', 'role', 'write-on', 'output', 'dry-run', 'config', 'project', 'help'],
    load: async () => (await import('./commands/init')).runInit,
  },
  diff: {
    usage: 'diff <before> <after>',
    summary: 'Compare two schemas. Writes no file.',
    notes: [
      'Each side is a file, a glob, git:REF:path, git:A...B:path, a URL or github:owner/repo#ref:path.',
      `Several go with commas between them. ${formatNote(formatsOf('diff'))}`,
    ].join('\n'),
    flags: ['format', 'comment', ...gateFlags('diff'), 'before-header', 'after-header', 'help'],
    load: async () => (await import('./commands/diff')).runDiff,
  },
  check: {
    usage: 'check',
    summary: 'Gate every changelog of the config. Writes no file.',
    notes: `${PROJECT_NOTES} ${formatNote(formatsOf('check'))}`,
    flags: ['format', 'comment', 'fail-on-stale', 'base', ...PROJECT_FLAGS, 'help'],
    load: async () => (await import('./commands/check')).runCheck,
  },
  write: {
    usage: 'write',
    summary: 'Gate every changelog of the config, and write the files of those that pass.',
    notes: PROJECT_NOTES,
    flags: ['project', 'config', ...gateFlags('write'), 'help'],
    load: async () => (await import('./commands/check')).runWrite,
  },
  approve: {
    usage: 'approve <id>...',
    summary: 'Accept changes that fail the gate, in a file each.',
    notes: 'It needs --reason. Each changelog in which a change fails gets the approval; --output chooses one.',
    flags: ['reason', 'until', 'all', 'base', ...PROJECT_FLAGS, 'help'],
    load: async () => (await import('./commands/approve')).runApprove,
  },
  note: {
    usage: 'note <text>',
    summary: 'Keep a note in Markdown for the next entry.',
    notes: "An audience's changelog gets it only if --output names it. Put -- before a text that starts with a dash.",
    flags: ['project', 'config', 'output', 'write-on', 'header', 'timeout', 'help'],
    load: async () => (await import('./commands/approve')).runNote,
  },
  release: {
    usage: 'release [version]',
    summary: 'Write and print one entry for all since the last release.',
    notes:
      'It is for changelogs with `writeOn: release`; --output chooses one. It warns of a break, and never fails for one.',
    flags: ['dry-run', 'allow-existing', ...PROJECT_FLAGS, 'report', 'help'],
    load: async () => (await import('./commands/release')).runRelease,
  },
  deprecations: {
    usage: 'deprecations [schema]',
    summary: 'List what is deprecated: what can go today and who blocks the rest, or what a client uses.',
    notes:
      'Without a schema, it asks the gate of each changelog in the config. Formats: text (default), markdown, json.',
    flags: ['format', 'fail-within', ...PROJECT_FLAGS, 'help'],
    load: async () => (await import('./commands/deprecations')).runDeprecations,
  },
  usage: {
    usage: 'usage <pointer>...',
    summary: 'Reduce traffic to a summary without literals and variables.',
    notes: 'It needs --out. Summaries are traffic too, and add up.',
    flags: ['out', 'usage-days', 'header', 'timeout', 'root-dir', 'help'],
    load: async () => (await import('./commands/usage')).runUsage,
  },
  history: {
    usage: 'history <paths>',
    summary: 'Print a changelog built from the git history of a schema.',
    notes: 'Files, folders or globs, with commas between them; !glob excludes. It follows first parents and moves.',
    flags: ['tags', 'tag-pattern', 'since', ...optionFlagsOf('history'), 'no-cache', 'help'],
    load: async () => (await import('./commands/history')).runHistory,
  },
  feed: {
    usage: 'feed',
    summary: "Print an Atom feed of a changelog's newest entries. Writes no file.",
    notes: 'It needs --url. If the config has several changelogs, --project or --output chooses one.',
    flags: ['url', 'project', 'config', 'output', 'help'],
    load: async () => (await import('./commands/feed')).runFeed,
  },
  explain: {
    usage: 'explain [rule]',
    summary: 'List the rules, or explain one with an example.',
    notes: 'Formats: text (default), markdown.',
    flags: ['format', 'help'],
    load: async () => (await import('./commands/explain')).runExplain,
  },
};

export function argumentCounts({ usage, flags }: Command): [least: number, most: number] {
  const [, ...words] = usage.split(' ');
  // `--all` stands in for the arguments.
  const least = flags.includes('all') ? 0 : words.filter((word) => word.startsWith('<')).length;
  return [least, usage.endsWith('...') ? Infinity : words.length];
}

const EXIT_CODES = 'Exits 0 when the gate passes, 1 when it fails, and 2 on any other error.';

function table(rows: readonly (readonly [string, string])[]): string {
  const width = Math.max(...rows.map(([left]) => left.length));
  return rows.map(([left, right]) => `  ${left.padEnd(width)}  ${right}`).join('\n');
}

export function generalHelp(): string {
  const commands = table(Object.values(COMMANDS).map(({ usage, summary }) => [usage, summary]));
  const flags = table([
    ['-h, --help', "Show this help, or after a command that command's flags"],
    ['-v, --version', 'Show the version'],
  ]);
  return `Usage: graphql-changelog <command> [flags]\n\nCommands:\n${commands}\n\nFlags:\n${flags}\n\n${EXIT_CODES}\n`;
}

function flagRow(name: FlagName): readonly [string, string] {
  const { short, value, help, multiple } = FLAGS[name];
  const spelling = `${short ? `-${short}, ` : ''}--${name}${value ? ` ${value}` : ''}`;
  return [spelling, help + (multiple ? ' (repeatable)' : '')];
}

/** A list of at most this many flags is read faster without headings. */
const SHORT_LIST = 8;

export function commandHelp({ usage, summary, notes, flags }: Command): string {
  const groups = Object.entries(HELP_HEADINGS).map(
    ([heading, title]) => [title, flags.filter((name) => (FLAGS[name].heading ?? 'common') === heading)] as const,
  );
  const sections = (flags.length > SHORT_LIST ? groups : [['Flags', flags] as const])
    .filter(([, names]) => names.length > 0)
    .map(([title, names]) => `${title}:\n${table(names.map(flagRow))}`);
  return `Usage: graphql-changelog ${usage} [flags]\n\n${summary}\n${notes}\n\n${sections.join('\n\n')}\n\n${EXIT_CODES}\n`;
}
