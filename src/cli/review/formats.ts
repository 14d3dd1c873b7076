import { currentDay } from '../../support/dates';
import type { Flags } from '../flags';
import { paletteFor } from '../terminal';
import type { CheckResult, DiffResult } from './results';

interface Format {
  readonly diff: (result: DiffResult) => Promise<string>;
  /** Missing if the format cannot hold several changelogs. `base` is the config's folder. */
  readonly check?: (results: readonly CheckResult[], base: string) => Promise<string>;
  /** A program reads the output whole, so `check` prints its summary to standard error. */
  readonly isDocument?: true;
}

/** The values of `--format`, the default first. A run imports only the code of its own format. */
const FORMATS: Record<string, Format> = {
  text: {
    diff: async ({ assessment }) =>
      (await import('../../report/text')).renderText(assessment, await paletteFor(process.stdout)),
    // The summary, which every format has, is all.
    check: () => Promise.resolve(''),
  },
  markdown: {
    diff: async ({ assessment, settings }) =>
      (await import('../../report/markdown')).renderMarkdown(assessment, { ...settings, date: currentDay() }),
  },
  json: {
    diff: async (result) => (await import('./json')).renderDiff(result),
    check: async (results, base) => (await import('./json')).renderCheck(results, base),
    isDocument: true,
  },
  github: {
    diff: async (result) => (await import('./publish')).reportToGitHub([result]),
    check: async (results) => (await import('./publish')).reportToGitHub(results),
  },
  gitlab: {
    diff: async (result) => (await import('./publish')).reportToGitLab([result]),
    check: async (results) => (await import('./publish')).reportToGitLab(results),
    isDocument: true,
  },
  html: {
    diff: async ({ assessment, settings }) => (await import('../../report/html/page')).renderHtml(assessment, settings),
  },
};

export const formatsOf = (command: 'diff' | 'check'): string[] =>
  Object.keys(FORMATS).filter((name) => FORMATS[name]?.[command]);

type FormatOf<Command extends keyof Format> = Format & Required<Pick<Format, Command>>;

/** The format that `--format` names, among those that the command has. */
export const chooseFormat = <Command extends 'diff' | 'check'>(flags: Flags, command: Command): FormatOf<Command> =>
  FORMATS[flags.choice('format', formatsOf(command))] as FormatOf<Command>;
