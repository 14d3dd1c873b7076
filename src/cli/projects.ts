import { resolve } from 'node:path';
import { passes } from '../assess/assess';
import { displayPath, realPath } from '../files/paths';
import { operationsOf } from '../load/operations';
import {
  isInline,
  isRemote,
  type ParsedPointer,
  parsePointers,
  type Pointer,
  type PointerOptions,
} from '../load/pointers';
import { renderAbort } from '../render/abort';
import { byCause, countsLine } from '../render/sections';
import { inOneLine, type Palette } from '../render/text';
import type { Outcome } from '../run/project';
import { runProject } from '../run/run';
import { withWorkspace, type Workspace } from '../run/workspace';
import { snapshotPath } from '../store/snapshot';
import { staleFiles, writeFiles } from '../store/write-files';
import { groupBy } from '../support/collections';
import { currentDay } from '../support/dates';
import { describeError, InputError } from '../support/errors';
import { type Log, timed, type Warn } from '../support/messages';
import { count, listWords } from '../support/words';
import { ERROR, FAILED, PASSED, type Run } from './command';
import { findProjects, type FoundProject, type Job } from './find-projects';
import { type Flags, optionsFromFlags, requestOptions } from './flags';
import { createLogger, createWarner, paletteFor, print, printError, showProgress } from './terminal';

/** Enough to overlap slow networks, and few enough to keep memory flat. */
const AT_ONCE = 8;

type Task = { readonly label: string } & ({ readonly job: Job } | { readonly error: unknown });

interface Result {
  readonly label: string;
  readonly code: number;
  readonly summary: string;
  /** The abort message or the error. */
  readonly details?: string;
  readonly annotations?: string;
}

interface Settings {
  readonly workspace: Workspace;
  readonly base: string;
  readonly writes: boolean;
  readonly isForGitHub: boolean;
  readonly isVerbose: boolean;
  readonly request: PointerOptions;
}

const baseOf = (base: string, { options }: Job): string => realPath(resolve(base, options.rootDir ?? '.'));

function tasksOf(projects: readonly FoundProject[], base: string): Task[] {
  const tasks = projects.flatMap(({ name, jobs }): Task[] => {
    try {
      return jobs().map((job, _, all) => ({ label: all.length > 1 ? `${name} (${job.options.output})` : name, job }));
    } catch (error) {
      return [{ label: name, error }];
    }
  });
  const outputOf = (task: Task): string =>
    'job' in task ? resolve(baseOf(base, task.job), task.job.options.output) : '';
  const byOutput = groupBy(tasks, outputOf);
  return tasks.map((task) => {
    const sharing = 'job' in task ? (byOutput.get(outputOf(task)) ?? []) : [];
    if (sharing.length < 2) return task;
    const message = `${listWords(sharing.map(({ label }) => label))} all have ${displayPath(base, outputOf(task))} as their changelog. Give each its own \`output\`.`;
    return { label: task.label, error: new InputError(message) };
  });
}

async function runJob(
  job: Job,
  { workspace, base: configFolder, request }: Settings,
  warn: Warn,
  log: Log,
): Promise<Outcome> {
  const base = baseOf(configFolder, job);
  const loader = workspace.schemaLoader(base, warn);
  const withRequest = (pointers: readonly ParsedPointer[]): ParsedPointer[] =>
    pointers.map((pointer) =>
      isRemote(pointer) ? { ...pointer, options: { ...pointer.options, ...request } } : pointer,
    );
  // `schema` and `documents` are graphql-config's own, and start at its folder whatever `rootDir` says.
  const fromConfig = (pointers: readonly ParsedPointer[]): ParsedPointer[] =>
    pointers.map((pointer) => {
      const [, negation = '', path = ''] = /^(!?)(.*)$/s.exec(pointer.text) ?? [];
      const isPath = base !== configFolder && !/^\w{2,}:/.test(path) && !isInline(path);
      return isPath ? { ...pointer, text: negation + resolve(configFolder, path) } : pointer;
    });
  const { options } = job;
  const output = realPath(resolve(base, options.output));
  const requested = (given: Pointer | Pointer[] | undefined): Pointer[] | undefined =>
    given === undefined
      ? undefined
      : withRequest(parsePointers(given)).map((pointer) => ({ [pointer.text]: pointer.options }));
  const project = {
    base,
    options: { ...options, baseline: requested(options.baseline), operations: requested(options.operations) },
    output,
    snapshot: job.keepsSnapshot ? snapshotPath(base, output, options.snapshot) : undefined,
    current: await timed(log, 'load the schema', () => loader.load(fromConfig(withRequest(job.schema)))),
    documents: await operationsOf(loader.search, fromConfig(job.documents), log),
    today: currentDay(),
  };
  return runProject(project, workspace, warn, log);
}

async function runTask(task: Task, settings: Settings): Promise<Result> {
  const { base, writes, isForGitHub, isVerbose } = settings;
  const { label } = task;
  try {
    if ('error' in task) throw task.error;
    const { options } = task.job;
    const ownBase = baseOf(base, task.job);
    const [warn, log] = [createWarner(`${label}: `), createLogger(isVerbose, `${label}: `)];
    const { assessment, baselineName, files, isFirstRun } = await runJob(task.job, settings, warn, log);
    const counts = isFirstRun ? 'First run.' : countsLine(byCause(assessment.changes).keys());
    const annotations = isForGitHub
      ? (await import('./github')).reportToGitHub(assessment, ownBase, { title: label })
      : undefined;
    if (!passes(assessment)) {
      return {
        label,
        code: FAILED,
        summary: counts,
        details: renderAbort(assessment, baselineName, options.output).full,
        annotations,
      };
    }
    const stale = staleFiles(ownBase, files);
    if (writes) await writeFiles(ownBase, stale);
    const names = listWords(stale.map(({ path }) => displayPath(base, path)));
    return {
      label,
      code: PASSED,
      summary: names ? `${counts} ${writes ? 'Wrote' : '`write` would update'} ${names}.` : counts,
      annotations,
    };
  } catch (error) {
    const message = describeError(error);
    const hint = /[:/"]undefined\b/.test(message)
      ? ' An unset ${VARIABLE} in the config becomes the text "undefined".'
      : '';
    return { label, code: ERROR, summary: 'See above.', details: `error: ${message}${hint}` };
  }
}

async function runTasks(tasks: readonly Task[], settings: Settings): Promise<Result[]> {
  const results: Result[] = [];
  const queue = tasks.entries();
  let done = 0;
  const work = async (): Promise<void> => {
    for (const [index, task] of queue) {
      showProgress(`${done}/${tasks.length} ${task.label}`);
      results[index] = await runTask(task, settings);
      showProgress(`${++done}/${tasks.length}`);
    }
  };
  await Promise.all(Array.from({ length: AT_ONCE }, work));
  showProgress('');
  return results;
}

function renderSummary(
  results: readonly Result[],
  skipped: readonly string[],
  { green, red, yellow, dim }: Palette,
): string {
  const statuses = [green('passed '), red('failed '), yellow('error  ')];
  const rows = [
    ...results.map(({ label, code, summary }) => [statuses[code], label, summary] as const),
    ...skipped.map((name) => [dim('skipped'), name, 'It does not use extensions.changelog.'] as const),
  ];
  const width = Math.max(...rows.map(([, label]) => label.length));
  const [passed = 0, failed = 0, errors = 0] = [PASSED, FAILED, ERROR].map(
    (code) => results.filter((result) => result.code === code).length,
  );
  const total = `${passed} passed, ${failed} failed, ${count(errors, 'error')}.`;
  return `${[...rows.map(([status, label, summary]) => `${status}  ${inOneLine(`${label.padEnd(width)}  ${summary}`)}`), total].join('\n')}\n`;
}

async function runProjects(flags: Flags, writes: boolean): Promise<number> {
  const isForGitHub = flags.choice('format', ['text', 'github']) === 'github';
  const { base, projects, skipped } = await findProjects(
    flags.one('config'),
    flags.names('project'),
    optionsFromFlags(flags),
  );
  const request = requestOptions(flags);
  const results = await withWorkspace((workspace) => {
    workspace.isCacheOff = flags.has('no-cache');
    return runTasks(tasksOf(projects, base), {
      workspace,
      base,
      writes,
      isForGitHub,
      isVerbose: flags.has('verbose'),
      request,
    });
  });
  for (const { label, details } of results) if (details) printError(`${label}: ${details}\n`);
  await print(
    results.map(({ annotations = '' }) => annotations).join('') +
      renderSummary(results, skipped, await paletteFor(process.stdout)),
  );
  return Math.max(PASSED, ...results.map(({ code }) => code));
}

export const runCheck: Run = (_, flags) => runProjects(flags, false);
export const runWrite: Run = (_, flags) => runProjects(flags, true);
