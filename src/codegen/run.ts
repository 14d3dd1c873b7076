import { passes } from '../gate/assess';
import { summarize } from '../project/run/project';
import { runProject } from '../project/run/run';
import { type Memory, withWorkspace } from '../project/run/workspace';
import { readChangelogText } from '../project/store/changelog-file';
import type { OutputFile } from '../project/store/stored-files';
import { renderAbort } from '../report/abort';
import { DefinitionStore } from '../schema/parse/definition-store';
import { displayPath } from '../sources/files/paths';
import { InputError, messageOf } from '../support/errors';
import { sayingEachOnce, timed } from '../support/messages';
import { printable } from '../support/words';
import { findHost, type Host, hostFlags, isCodegenCli } from './host';
import { type CodegenOutput, place, projectOfOutput } from './host-project';

/** Thrown when the gate fails, after the details have been printed. */
class GateError extends InputError {}

// Under `--watch`, one process does many runs.
const memory: Memory = {
  definitions: new DefinitionStore(true),
  baselines: new Map(),
  traffic: new Map(),
  claims: new Map(),
};
const failedOutputs = new Set<string>();

/** With `allowPartialOutputs` the CLI exits 0 after our error, and only an `exit` listener can overrule it. */
function failProcess(): void {
  if (failedOutputs.size > 0) process.exitCode = 1;
}

/**
 * Handles `GRAPHQL_CHANGELOG=off`. Codegen writes whatever a plugin returns, so the plugin returns the changelog as it
 * is.
 */
function skipOutput(host: Host, entry: CodegenOutput): OutputFile[] {
  console.warn(printable(`[changelog] GRAPHQL_CHANGELOG=off: ${entry.output} is left as it is, and nothing is gated.`));
  if (entry.kind === 'preset') return [];
  const { base, output } = place(host, entry, () => undefined);
  return [{ path: output, content: readChangelogText(base, output) }];
}

async function run(entry: CodegenOutput): Promise<readonly OutputFile[]> {
  const warn = sayingEachOnce((message) => console.warn(printable(`[changelog] ${message}`)));
  const say = (message: string): void => console.error(printable(`${entry.output}: ${message}`));
  const { verbose, silent } = hostFlags();
  const log = verbose ? say : undefined;
  const host = await timed(log, 'read the config', findHost);
  if (process.env.GRAPHQL_CHANGELOG?.toLowerCase() === 'off') return skipOutput(host, entry);

  const placement = place(host, entry, warn);
  const outcome = await withWorkspace(async (workspace) => {
    const project = await timed(log, 'read the schema', () =>
      projectOfOutput(host, entry, placement, workspace, warn, log),
    );
    return runProject(project, workspace, warn, log);
  }, memory);
  if (passes(outcome.assessment)) {
    if (!silent && !host.config?.silent) say(summarize(outcome));
    // Leave out unchanged files, which the CLI would only read, hash and skip. A program that calls codegen gets them
    // all.
    return outcome.files.filter(({ isAsStored }) => !isAsStored || !isCodegenCli());
  }
  const { config, project } = hostFlags();
  const flags = [...(config ? ['--config', config] : []), ...(project ? ['--project', project] : [])];
  const { summary, full } = renderAbort(
    outcome.assessment,
    outcome.baselineName,
    displayPath(placement.base, placement.output),
    flags,
  );
  // Print the details ourselves: codegen wraps, repeats or hides a thrown message, which would damage the lines to
  // paste.
  console.warn(`\n${full}\n`);
  throw new GateError(summary);
}

/** Runs the pipeline for one output of codegen. A failed gate or any error fails the process. */
export async function runInCodegen(entry: CodegenOutput): Promise<readonly OutputFile[]> {
  failedOutputs.delete(entry.output);
  try {
    return await run(entry);
  } catch (error) {
    if (isCodegenCli()) {
      failedOutputs.add(entry.output);
      if (!process.listeners('exit').includes(failProcess)) process.on('exit', failProcess);
      const isHidden = hostFlags().silent || process.env.NODE_ENV === 'test';
      if (isHidden && !(error instanceof GateError)) console.warn(printable(`[changelog] ${messageOf(error)}`));
    }
    throw error instanceof InputError ? new InputError(printable(error.message)) : error;
  }
}
