import { passes } from '../../gate/assess';
import { warnOfStrandedFiles } from '../../project/revision/stranded-files';
import { runProject, summarize } from '../../project/run/run';
import { withWorkspace, type Workspace } from '../../project/run/workspace';
import { staleFiles, writeFiles } from '../../project/store/write-files';
import { renderAbort } from '../../report/abort';
import { inOneLine, NO_COLOURS, type Palette } from '../../report/terminal-text';
import { displayPath } from '../../sources/files/paths';
import { showAddress } from '../../sources/network/address';
import { asList } from '../../support/collections';
import { describeError, InputError } from '../../support/errors';
import { timed } from '../../support/logging';
import { listWords, pluralize } from '../../support/strings';
import { ERROR, FAILED, PASSED, type RunCommand } from '../command';
import { findProjects, type FoundProject } from '../config/find-projects';
import type { ChangelogJob } from '../config/jobs';
import { type FlagName, type Flags, FLAGS } from '../flags';
import { chooseFormat } from '../review/formats';
import type { CheckResult } from '../review/results';
import { createLogger, createWarner, paletteFor, print, printError, showProgress } from '../terminal';

/** How many changelogs run at once: enough to overlap slow networks, and few enough to keep memory flat. */
const CONCURRENCY = 8;

/** The flags of `check` that cannot change what fails, or that hold a secret. `approve` needs all others to see the same. */
const NOT_FOR_APPROVE: readonly FlagName[] = [
  ...(['format', 'comment', 'fail-on-stale', 'report', 'changeset', 'title', 'verbose'] as const),
  ...(['header', 'project', 'no-cache', 'cache-dir', 'namespace', 'ttl', 'refresh'] as const),
];

function flagsForApprove(flags: Flags, hasOneProject: boolean): string[] {
  const names = (Object.keys(FLAGS) as FlagName[]).filter(
    (name) => !NOT_FOR_APPROVE.includes(name) || (name === 'project' && hasOneProject),
  );
  return names.flatMap((name) =>
    // An address may hold a token.
    (flags.all(name) ?? []).flatMap((value) => (FLAGS[name].value ? [`--${name}`, showAddress(value)] : `--${name}`)),
  );
}

/** A changelog to run, or the error that keeps it from running. */
interface Task {
  readonly label: string;
  /** The flags to repeat in a suggested `approve` command, so that it sees the same failure. */
  readonly approveFlags?: readonly string[];
  readonly job?: ChangelogJob;
  readonly error?: unknown;
}

const EXIT_CODES = { passed: PASSED, failed: FAILED, error: ERROR };

interface CommandContext {
  readonly workspace: Workspace;
  readonly flags: Flags;
  readonly base: string;
  readonly writes: boolean;
}

function tasksOf(projects: readonly FoundProject[], flags: Flags, base: string): Task[] {
  const hasOneProject = projects.length === 1;
  const given = flagsForApprove(flags, hasOneProject);
  const tasks = projects.flatMap(({ name, jobs, error }): Task[] => {
    if (error) return [{ label: name, error }];
    return jobs.map((job) => ({
      label: jobs.length > 1 ? `${name} (${job.name})` : name,
      approveFlags: hasOneProject || job.project === undefined ? given : [...given, '--project', job.project],
      job,
    }));
  });
  return tasks.map((task) => {
    const sharing = tasks.filter(({ job }) => job?.output === task.job?.output).map(({ label }) => label);
    if (!task.job || sharing.length < 2) return task;
    const message = `${listWords(sharing)} all have ${displayPath(base, task.job.output)} as their changelog. Give each its own \`output\`.`;
    return { label: task.label, error: new InputError(message) };
  });
}

async function runTask(task: Task, { workspace, flags, base, writes }: CommandContext): Promise<CheckResult> {
  const { label, job } = task;
  try {
    if (!job) throw task.error;

    const [warn, log] = [createWarner(`${label}: `), createLogger(flags.has('verbose'), `${label}: `)];
    const project = await timed(log, 'load the schema', () => job.load(workspace, warn));
    const outcome = await runProject({ project, workspace, warn, log });
    const { assessment, baselineName, files } = outcome;
    const counts = summarize(outcome);
    const approveFlags = [...asList(task.approveFlags), ...outcome.baseFlags];
    const settings = { title: label, output: project.output };
    const found = { label, assessment, approveFlags, base: project.base, settings };
    if (!passes(assessment)) {
      const details = renderAbort(assessment, baselineName, job.name, approveFlags).full;
      return { ...found, status: 'failed', summary: counts, details };
    }
    const stale = staleFiles(project.base, files);
    if (writes) await writeFiles(project.base, stale);
    const paths = stale.map(({ path }) => displayPath(base, path));
    const names = listWords(paths);
    const summary = names ? `${counts} ${writes ? 'Wrote' : '`write` would update'} ${names}.` : counts;
    const remedy =
      'The gate passes, but files are out of date. Run codegen or `graphql-changelog write`, and commit them.';
    return flags.has('fail-on-stale') && names
      ? { ...found, status: 'failed', summary, staleFiles: paths, stale: names, details: remedy }
      : { ...found, status: 'passed', summary, staleFiles: paths };
  } catch (cause) {
    const error = describeError(cause);
    const hint = /[:/"]undefined\b/.test(error)
      ? ' An unset ${VARIABLE} in the config becomes the text "undefined".'
      : '';
    return { label, base, status: 'error', summary: 'See above.', error, details: `error: ${error}${hint}` };
  }
}

async function runTasks(tasks: readonly Task[], context: CommandContext): Promise<CheckResult[]> {
  const results: CheckResult[] = [];
  const queue = tasks.entries();
  let done = 0;
  const work = async (): Promise<void> => {
    for (const [index, task] of queue) {
      showProgress(`${done}/${tasks.length} ${task.label}`);
      results[index] = await runTask(task, context);
      showProgress(`${++done}/${tasks.length}`);
    }
  };
  await Promise.all(Array.from({ length: CONCURRENCY }, work));
  showProgress('');
  return results;
}

function renderSummary(
  results: readonly CheckResult[],
  skipped: readonly string[],
  { green, red, yellow, dim }: Palette,
): string {
  const statuses = { passed: green('passed '), failed: red('failed '), error: yellow('error  ') };
  const rows = [
    ...results.map(({ label, status, summary }) => [statuses[status], label, summary] as const),
    ...skipped.map((name) => [dim('skipped'), name, 'It does not use extensions.changelog.'] as const),
  ];
  const width = Math.max(...rows.map(([, label]) => label.length));
  const count = (status: CheckResult['status']): number => results.filter((result) => result.status === status).length;
  const total = `${count('passed')} passed, ${count('failed')} failed, ${pluralize(count('error'), 'error')}.`;
  return `${[...rows.map(([status, label, summary]) => `${status}  ${inOneLine(`${label.padEnd(width)}  ${summary}`)}`), total].join('\n')}\n`;
}

async function runProjects(flags: Flags, writes: boolean): Promise<number> {
  const format = chooseFormat(flags, 'check');
  const { base, projects, skipped } = await findProjects(flags);
  const results = await withWorkspace(async (workspace) => {
    workspace.showsEveryBreak = flags.has('comment');
    workspace.targets = flags.all('base') ?? [];
    const tasks = tasksOf(projects, flags, base);
    const outputs = tasks.flatMap(({ job }) => job?.output ?? []);
    await warnOfStrandedFiles(workspace.repositories, base, outputs, createWarner());
    return runTasks(tasks, { workspace, flags, base, writes });
  });
  for (const { label, details } of results) if (details) printError(`${label}: ${details}\n`);
  await print(await format.check(results, base));
  if (format.isDocument) printError(renderSummary(results, skipped, NO_COLOURS).trimEnd());
  else await print(renderSummary(results, skipped, await paletteFor(process.stdout)));
  if (flags.has('comment')) await (await import('../review/publish')).publishComment(results);
  return Math.max(PASSED, ...results.map(({ status }) => EXIT_CODES[status]));
}

export const runCheck: RunCommand = (_, flags) => runProjects(flags, false);
export const runWrite: RunCommand = (_, flags) => runProjects(flags, true);
