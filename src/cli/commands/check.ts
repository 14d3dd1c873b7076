import { passes } from '../../gate/assess';
import { warnOfStrandedFiles } from '../../project/revision/stranded-files';
import { runProject, summarize } from '../../project/run/run';
import { withWorkspace, type Workspace } from '../../project/run/workspace';
import { staleFiles, writeFiles } from '../../project/store/write-files';
import { renderAbort } from '../../report/abort';
import { inOneLine, NO_COLOURS, type Palette } from '../../report/terminal-text';
import { displayPath } from '../../sources/files/paths';
import { showAddress } from '../../sources/network/address';
import { groupBy } from '../../support/collections';
import { describeError, InputError } from '../../support/errors';
import { timed } from '../../support/logging';
import { listWords, pluralize } from '../../support/strings';
import { ERROR, FAILED, PASSED, type RunCommand } from '../command';
import { findProjects, type FoundProject } from '../config/find-projects';
import type { ChangelogJob } from '../config/jobs';
import { type FlagName, type Flags, FLAGS } from '../flags';
import { commentingOnError } from '../review/comment-on-error';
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

type Task = { readonly label: string; readonly project?: string } & (
  { readonly job: ChangelogJob } | { readonly error: unknown }
);

const EXIT_CODES = { passed: PASSED, failed: FAILED, error: ERROR };

interface CommandContext {
  readonly workspace: Workspace;
  readonly base: string;
  readonly writes: boolean;
  readonly isVerbose: boolean;
  readonly failsOnStale: boolean;
  /** The flags to repeat in a suggested `approve` command, so that it sees the same failure. */
  readonly approveFlags: readonly string[];
}

async function tasksOf(projects: readonly FoundProject[], base: string): Promise<Task[]> {
  const found = projects.map(({ name, jobs }) =>
    jobs().then(
      (all): Task[] =>
        all.map((job) => ({
          label: all.length > 1 ? `${name} (${job.name})` : name,
          job,
          project: projects.length > 1 && name !== job.name ? name : undefined,
        })),
      (error: unknown): Task[] => [{ label: name, error }],
    ),
  );
  const tasks = (await Promise.all(found)).flat();
  const outputOf = (task: Task): string => ('job' in task ? task.job.output : '');
  const byOutput = groupBy(tasks, outputOf);
  return tasks.map((task) => {
    const sharing = 'job' in task ? (byOutput.get(outputOf(task)) ?? []) : [];
    if (sharing.length < 2) return task;
    const message = `${listWords(sharing.map(({ label }) => label))} all have ${displayPath(base, outputOf(task))} as their changelog. Give each its own \`output\`.`;
    return { label: task.label, error: new InputError(message) };
  });
}

async function runTask(task: Task, context: CommandContext): Promise<CheckResult> {
  const { workspace, base, writes, isVerbose } = context;
  const { label } = task;
  try {
    if ('error' in task) throw task.error;

    const [warn, log] = [createWarner(`${label}: `), createLogger(isVerbose, `${label}: `)];
    const project = await timed(log, 'load the schema', () => task.job.load(workspace, warn));
    const outcome = await runProject(project, workspace, warn, log);
    const { assessment, baselineName, files } = outcome;
    const counts = summarize(outcome);
    const approveFlags = [
      ...context.approveFlags,
      ...(task.project ? ['--project', task.project] : []),
      ...outcome.baseFlags,
    ];
    const found = { label, assessment, approveFlags, project: { base: project.base, output: project.output } };
    if (!passes(assessment))
      return {
        ...found,
        status: 'failed',
        summary: counts,
        details: renderAbort(assessment, baselineName, task.job.name, approveFlags).full,
      };
    const stale = staleFiles(project.base, files);
    if (writes) await writeFiles(project.base, stale);
    const paths = stale.map(({ path }) => displayPath(base, path));
    const names = listWords(paths);
    const summary = names ? `${counts} ${writes ? 'Wrote' : '`write` would update'} ${names}.` : counts;
    const remedy =
      'The gate passes, but files are out of date. Run codegen or `graphql-changelog write`, and commit them.';
    return context.failsOnStale && names
      ? { ...found, status: 'failed', summary, staleFiles: paths, stale: names, details: remedy }
      : { ...found, status: 'passed', summary, staleFiles: paths };
  } catch (error) {
    const message = describeError(error);
    const hint = /[:/"]undefined\b/.test(message)
      ? ' An unset ${VARIABLE} in the config becomes the text "undefined".'
      : '';
    return { label, status: 'error', summary: 'See above.', error: message, details: `error: ${message}${hint}` };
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
    const tasks = await tasksOf(projects, base);
    const outputs = tasks.flatMap((task) => ('job' in task ? task.job.output : []));
    await warnOfStrandedFiles(workspace.repositories, base, outputs, createWarner());
    return runTasks(tasks, {
      workspace,
      base,
      writes,
      isVerbose: flags.has('verbose'),
      failsOnStale: flags.has('fail-on-stale'),
      approveFlags: flagsForApprove(flags, projects.length === 1),
    });
  });
  for (const { label, details } of results) if (details) printError(`${label}: ${details}\n`);
  await print(await format.check(results, base));
  if (format.isDocument) printError(renderSummary(results, skipped, NO_COLOURS).trimEnd());
  else await print(renderSummary(results, skipped, await paletteFor(process.stdout)));
  if (flags.has('comment')) await (await import('../review/publish')).publishComment(results);
  return Math.max(PASSED, ...results.map(({ status }) => EXIT_CODES[status]));
}

export const runCheck: RunCommand = (_, flags) => commentingOnError(flags, runProjects(flags, false));
export const runWrite: RunCommand = (_, flags) => runProjects(flags, true);
