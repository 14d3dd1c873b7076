import { resolve } from 'node:path';
import type { CodegenApi, CodegenContext } from '../../codegen/codegen-api';
import { findOutputs, loadOutputs } from '../../codegen/find-outputs';
import { hostOf } from '../../codegen/host';
import { projectOfOutput, resolveOutput } from '../../codegen/output-project';
import type { FlagOptions } from '../../project/options/settings';
import type { Project } from '../../project/run/project';
import type { Workspace } from '../../project/run/workspace';
import { isGraphQLSchema } from '../../schema/parse/from-graphql-schema';
import { realPath } from '../../sources/files/paths';
import { parsePointers, type Pointer, type PointerOptions, withRequestOptions } from '../../sources/load/pointers';
import { asList, isRecord, once } from '../../support/collections';
import type { Warn } from '../../support/logging';
import type { ChangelogJob } from './job';

/** Hands `--header` and `--timeout` to each URL that codegen will load, at the config's root and in its outputs. */
function addRequestOptions(context: CodegenContext, request: PointerOptions): void {
  const withRequest = (given: unknown): unknown =>
    typeof given === 'string' || (isRecord(given) && !isGraphQLSchema(given))
      ? withRequestOptions(parsePointers(given as Pointer), request).map(({ text, options }) =>
          Object.keys(options).length === 0 ? text : { [text]: options },
        )
      : given;
  const pointersOf = (holder: Record<string, unknown>): object =>
    Object.fromEntries(
      ['schema', 'documents', 'externalDocuments'].flatMap((key) =>
        holder[key] ? [[key, asList<unknown>(holder[key]).flatMap(withRequest)]] : [],
      ),
    );
  const config = context.getConfig();
  const generates = Object.entries(config.generates ?? {}).map(
    ([output, entry]) => [output, isRecord(entry) ? { ...entry, ...pointersOf(entry) } : entry] as const,
  );
  context.updateConfig({ ...pointersOf(config), generates: Object.fromEntries(generates) });
}

/**
 * A job for each changelog output of a codegen config. Codegen itself loads them, so our CLI sees what a codegen run
 * sees.
 */
export async function codegenJobs(
  codegen: CodegenApi,
  context: CodegenContext,
  extension: unknown,
  flags: FlagOptions,
): Promise<ChangelogJob[]> {
  if (flags.request && Object.keys(flags.request).length > 0) addRequestOptions(context, flags.request);
  const host = hostOf(context, extension);
  const folder = realPath(host.base ?? '.');
  const outputs = await findOutputs(host.config?.generates, folder);
  const loading = once(() => loadOutputs(codegen, context, host, outputs));
  return [...outputs.keys()].map((name) => {
    const output = realPath(resolve(folder, flags.output ?? name));
    async function load(workspace: Workspace, warn: Warn): Promise<Project> {
      const entry = (await loading())(name);
      return projectOfOutput(host, entry, { ...resolveOutput(host, entry, warn, flags), output }, workspace, warn);
    }
    return { name, output, load };
  });
}
