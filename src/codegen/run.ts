import { passes } from '../gate/assess';
import { runProject, summarize } from '../project/run/run';
import { type WatchMemory, withWorkspace } from '../project/run/workspace';
import { readChangelogText } from '../project/store/changelog-file';
import { type OutputFile, readStored } from '../project/store/stored-files';
import { deleteFiles } from '../project/store/write-files';
import { renderAbort } from '../report/abort';
import { DefinitionStore } from '../schema/parse/definition-store';
import { displayPath } from '../sources/files/paths';
import { InputError, messageOf } from '../support/errors';
import { dedupeWarnings, timed } from '../support/logging';
import { escapeForTerminal } from '../support/strings';
import { leftAsItIs, withEarlierFiles } from './earlier-files';
import { codegenCliFlags, type CodegenHost, findHost, isCodegenCli } from './host';
import type { CodegenOutput } from './output-options';
import { projectOfOutput, resolveOutput } from './output-project';
import { assertOverwrites } from './overwrite';

/** Thrown when the gate fails, after the details have been printed. */
class GateError extends InputError {}

// Under `--watch`, one process does many runs.
const memory: WatchMemory = {
  definitions: new DefinitionStore(true),
  baselines: new Map(),
  traffic: new Map(),
  outputOwners: new Map(),
};
const failedOutputs = new Set<string>();

/** Under `keepGoing` or `allowPartialOutputs` the CLI exits 0, and only an `exit` listener can overrule it. */
function failProcess(): void {
  if (failedOutputs.size > 0) process.exitCode = 1;
}

function failOnExit(output: string): void {
  failedOutputs.add(output);
  if (!process.listeners('exit').includes(failProcess)) process.on('exit', failProcess);
}

/**
 * Handles `GRAPHQL_CHANGELOG=off`. Codegen writes whatever a plugin returns, so the plugin returns the changelog as it
 * is.
 */
function skipOutput(host: CodegenHost, entry: CodegenOutput): OutputFile[] {
  console.warn(
    escapeForTerminal(`[changelog] GRAPHQL_CHANGELOG=off: ${entry.output} is left as it is, and nothing is gated.`),
  );
  if (entry.kind === 'preset') return [];
  const { base, output } = resolveOutput(host, entry, () => undefined);
  return [isCodegenCli() ? leftAsItIs(output) : { path: output, content: readChangelogText(base, output) }];
}

/** What codegen gets for the files that a run has changed. The plugin must return its file in any case. */
function handOver({ kind }: CodegenOutput, output: string, changed: readonly OutputFile[]): OutputFile[] {
  const lacksOwn = kind === 'plugin' && !changed.some(({ path }) => path === output);
  return withEarlierFiles(output, lacksOwn ? [leftAsItIs(output), ...changed] : changed);
}

async function run(entry: CodegenOutput): Promise<readonly OutputFile[]> {
  const warn = dedupeWarnings((message) => console.warn(escapeForTerminal(`[changelog] ${message}`)));
  const say = (message: string): void => console.error(escapeForTerminal(`${entry.output}: ${message}`));
  const { verbose, silent } = codegenCliFlags();
  const log = verbose ? say : undefined;
  const host = await timed(log, 'read the config', findHost);
  if (process.env.GRAPHQL_CHANGELOG?.toLowerCase() === 'off') return skipOutput(host, entry);

  assertOverwrites(host, entry);
  const placement = resolveOutput(host, entry, warn);
  const outcome = await withWorkspace(async (workspace) => {
    const project = await timed(log, 'read the schema', () =>
      projectOfOutput(host, entry, placement, workspace, warn, log),
    );
    return runProject(project, workspace, warn, log);
  }, memory);
  if (passes(outcome.assessment)) {
    if (!silent && !host.config?.silent) say(summarize(outcome));
    // A program that calls codegen gets every file, since it may want their text.
    const isChanged = ({ path, content, isAsStored }: OutputFile): boolean =>
      !isCodegenCli() || !(isAsStored ?? readStored(placement.base, path) === content);
    // Codegen cannot delete. Under `--check` and in a program, nothing on disk is ours to change.
    const mayDelete = isCodegenCli() && !codegenCliFlags().check;
    const gone = outcome.files.filter(({ isObsolete }) => mayDelete && isObsolete);
    await deleteFiles(
      placement.base,
      gone.map(({ path }) => path),
    );
    return handOver(
      entry,
      placement.output,
      outcome.files.filter((file) => !gone.includes(file) && isChanged(file)),
    );
  }
  const { config, project } = codegenCliFlags();
  const flags = [
    ...(config ? ['--config', config] : []),
    ...(project ? ['--project', project] : []),
    ...outcome.baseFlags,
  ];
  const { summary, full } = renderAbort(
    outcome.assessment,
    outcome.baselineName,
    displayPath(placement.base, placement.output),
    flags,
  );
  // Only under the CLI can we fail the process without a throw.
  const keepsGoing = isCodegenCli() && (placement.settings.keepGoing ?? Boolean(host.config?.watch));
  const advice = keepsGoing
    ? '\nCodegen goes on with its other outputs (`keepGoing`), and the run still fails.'
    : '\nTo have codegen write its other outputs while the gate fails, set `keepGoing: true`.';
  // Print the details ourselves: codegen wraps, repeats or hides a thrown message, which would damage the lines to
  // paste.
  console.warn(`\n${full}${isCodegenCli() ? advice : ''}\n`);
  if (!keepsGoing) throw new GateError(summary);
  failOnExit(entry.output);
  return handOver(entry, placement.output, []);
}

/** Runs the pipeline for one output of codegen. A failed gate or any error fails the process. */
export async function runInCodegen(entry: CodegenOutput): Promise<readonly OutputFile[]> {
  failedOutputs.delete(entry.output);
  try {
    return await run(entry);
  } catch (error) {
    if (isCodegenCli()) {
      failOnExit(entry.output);
      const isHidden = codegenCliFlags().silent || process.env.NODE_ENV === 'test';
      if (isHidden && !(error instanceof GateError)) console.warn(escapeForTerminal(`[changelog] ${messageOf(error)}`));
    }
    throw error instanceof InputError ? new InputError(escapeForTerminal(error.message)) : error;
  }
}
