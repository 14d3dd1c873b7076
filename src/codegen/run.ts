import { resolve } from 'node:path';
import type { Types } from '@graphql-codegen/plugin-helpers';
import type { GraphQLSchema } from 'graphql';
import { passes } from '../assess/assess';
import { displayPath, realPath } from '../files/paths';
import { optionsForOutput, readExtension } from '../options/extension';
import type { ChangelogPresetConfig } from '../options/types';
import { DefinitionStore } from '../parse/definition-store';
import { renderAbort } from '../render/abort';
import { runProject } from '../run/run';
import { type Memory, withWorkspace } from '../run/workspace';
import { snapshotPath } from '../store/snapshot';
import type { OutputFile } from '../store/stored-files';
import { currentDay } from '../support/dates';
import { InputError, messageOf } from '../support/errors';
import { sayingEachOnce, timed } from '../support/messages';
import { printable } from '../support/words';
import { currentSchema, hostDocuments, schemaFiles } from './current-schema';
import { assumeBase, findHost, hostFlags, isCodegenCli } from './host';

export interface CodegenRun {
  readonly output: string;
  readonly schema: GraphQLSchema;
  readonly documents: readonly Types.DocumentFile[];
  readonly keepsSnapshot: boolean;
  /** The entry's own options over those of `extensions.changelog`. */
  readonly options: (inherited: ChangelogPresetConfig, warn: (message: string) => void) => ChangelogPresetConfig;
}

/** Its details have been printed already. */
class GateError extends InputError {}

// Under `--watch`, one process does many runs.
const memory: Memory = { definitions: new DefinitionStore(true), baselines: new Map(), claims: new Map() };
const failedOutputs = new Set<string>();

/** With `allowPartialOutputs` the CLI exits 0 after our error, and only an `exit` listener can overrule it. */
function failProcess(): void {
  if (failedOutputs.size > 0) process.exitCode = 1;
}

async function run({ output, schema, documents, keepsSnapshot, ...entry }: CodegenRun): Promise<readonly OutputFile[]> {
  const warn = sayingEachOnce((message) => console.warn(printable(`[changelog] ${message}`)));
  const host = await findHost();
  const options = entry.options(optionsForOutput(readExtension(host.extension), host.base ?? '.', output), warn);
  const rootDir =
    options.rootDir === undefined
      ? undefined
      : resolve(host.extension === undefined ? '.' : (host.base ?? '.'), options.rootDir);
  const hostBase = realPath(host.base ?? rootDir ?? assumeBase(output, schemaFiles(schema)));
  const base = rootDir === undefined ? hostBase : realPath(rootDir);
  const path = realPath(resolve(hostBase, output));

  return withWorkspace(async (workspace) => {
    const log = hostFlags().verbose
      ? (message: string): void => console.warn(printable(`[changelog] ${output}: ${message}`))
      : undefined;
    const reading = { base, warn, definitions: memory.definitions };
    const project = {
      options,
      base,
      output: path,
      snapshot: keepsSnapshot ? snapshotPath(base, path, options.snapshot) : undefined,
      current: await timed(log, 'read the schema', () => currentSchema(reading, schema)),
      documents: await hostDocuments(reading, documents),
      today: currentDay(),
    };
    const outcome = await runProject(project, workspace, warn, log);
    if (passes(outcome.assessment)) return outcome.files;
    const { summary, full } = renderAbort(outcome.assessment, outcome.baselineName, displayPath(base, path));
    // The host wraps, repeats or hides what is thrown, and the lines to paste must arrive as they are.
    console.warn(`\n${full}\n`);
    throw new GateError(summary);
  }, memory);
}

/** Runs the pipeline for one output of codegen. A failed gate or any error fails the process. */
export async function runInCodegen(entry: CodegenRun): Promise<readonly OutputFile[]> {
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
