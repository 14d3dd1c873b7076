import { passes } from '../gate/assess';
import { runProject, summarize } from '../project/run/run';
import { type WatchMemory, withWorkspace } from '../project/run/workspace';
import { readChangelogText } from '../project/store/changelog-file';
import type { OutputFile } from '../project/store/stored-files';
import { staleFiles, writeFiles } from '../project/store/write-files';
import { renderAbort } from '../report/abort';
import { DefinitionStore } from '../schema/parse/definition-store';
import { displayPath } from '../sources/files/paths';
import { InputError, messageOf } from '../support/errors';
import { dedupeWarnings, timed } from '../support/logging';
import { escapeForTerminal } from '../support/strings';
import type { CodegenCli } from './codegen-api';
import { leftAsItIs, withEarlierFiles } from './earlier-files';
import { type CodegenHost, findCodegenCli, findHost } from './host';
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

const printWarning = (message: string): void => console.warn(escapeForTerminal(`[changelog] ${message}`));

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
function skipOutput(cli: CodegenCli | undefined, host: CodegenHost, entry: CodegenOutput): OutputFile[] {
  printWarning(`GRAPHQL_CHANGELOG=off: ${entry.output} is left as it is, and nothing is gated.`);
  if (entry.kind === 'preset') return [];
  const { base, output } = resolveOutput(host, entry, () => undefined);
  return [cli ? leftAsItIs(cli, output) : { path: output, content: readChangelogText(base, output) }];
}

async function run(cli: CodegenCli | undefined, entry: CodegenOutput): Promise<readonly OutputFile[]> {
  const warn = dedupeWarnings(printWarning);
  const say = (message: string): void => console.error(escapeForTerminal(`${entry.output}: ${message}`));
  const log = cli?.flags.verbose ? say : undefined;
  const host = await timed(log, 'read the config', () => findHost(cli));
  if (process.env.GRAPHQL_CHANGELOG?.toLowerCase() === 'off') return skipOutput(cli, host, entry);

  if (cli) assertOverwrites(cli, host, entry);
  const placement = resolveOutput(host, entry, warn);
  const { base, output, settings } = placement;
  /** What codegen gets for the files that a run has changed. The plugin must return its file in any case. */
  function handOver(changed: readonly OutputFile[]): OutputFile[] {
    const lacksOwn = entry.kind === 'plugin' && !changed.some(({ path }) => path === output);
    return withEarlierFiles(cli, output, lacksOwn ? [leftAsItIs(cli, output), ...changed] : changed);
  }

  const outcome = await withWorkspace(async (workspace) => {
    const project = await timed(log, 'read the schema', () =>
      projectOfOutput(host, entry, placement, workspace, warn, log),
    );
    return runProject({ project, workspace, warn, log });
  }, memory);
  const { assessment, baselineName, baseFlags, files } = outcome;
  if (passes(assessment)) {
    if (!host.config?.silent) say(summarize(outcome));
    // A program that calls codegen gets every file, since it may want their text.
    if (!cli) return handOver(files);
    // Codegen cannot delete. Under `--check`, nothing on disk is ours to change.
    const gone = cli.flags.check ? [] : files.filter(({ isObsolete }) => isObsolete);
    await writeFiles(base, gone);
    return handOver(staleFiles(base, files).filter((file) => !gone.includes(file)));
  }
  const { config, project } = cli?.flags ?? {};
  const flags = [...(config ? ['--config', config] : []), ...(project ? ['--project', project] : []), ...baseFlags];
  const { summary, full } = renderAbort(assessment, baselineName, displayPath(base, output), flags);
  // Only under the CLI can we fail the process without a throw.
  const keepsGoing = cli && (settings.keepGoing ?? Boolean(host.config?.watch));
  const advice = keepsGoing
    ? '\nCodegen goes on with its other outputs (`keepGoing`), and the run still fails.'
    : '\nTo have codegen write its other outputs while the gate fails, set `keepGoing: true`.';
  // Print the details ourselves: codegen wraps, repeats or hides a thrown message, which would damage the lines to
  // paste.
  console.warn(`\n${full}${cli ? advice : ''}\n`);
  if (!keepsGoing) throw new GateError(summary);
  failOnExit(entry.output);
  return handOver([]);
}

/** Runs the pipeline for one output of codegen. A failed gate or any error fails the process. */
export async function runInCodegen(entry: CodegenOutput): Promise<readonly OutputFile[]> {
  failedOutputs.delete(entry.output);
  const cli = await findCodegenCli();
  try {
    return await run(cli, entry);
  } catch (error) {
    if (cli) failOnExit(entry.output);
    const isHidden = cli && (cli.flags.silent || process.env.NODE_ENV === 'test');
    if (isHidden && !(error instanceof GateError)) printWarning(messageOf(error));
    throw error instanceof InputError ? new InputError(escapeForTerminal(error.message)) : error;
  }
}
