import { resolve } from 'node:path';
import type { CodegenApi, CodegenContext } from '../../codegen/codegen-api';
import { findOutputs, loadOutputs } from '../../codegen/find-outputs';
import { hostOf, pointersOfOutput } from '../../codegen/host';
import { projectOfOutput, resolveOutput } from '../../codegen/output-project';
import type { FlagOptions } from '../../project/options/settings';
import type { Project } from '../../project/run/project';
import type { Workspace } from '../../project/run/workspace';
import { realPath } from '../../sources/files/paths';
import {
  isRemote,
  type ParsedPointer,
  parsePointers,
  type Pointer,
  withRequestOptions,
} from '../../sources/load/pointers';
import { once } from '../../support/collections';
import type { Warn } from '../../support/logging';
import type { ChangelogJob } from './job';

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
  const host = hostOf(context, extension);
  const folder = realPath(host.base ?? '.');
  const outputs = await findOutputs(host.config?.generates, folder);
  const { request = {} } = flags;
  if (Object.keys(request).length > 0) {
    const pointers = pointersOfOutput(host, [...outputs.keys()][0] ?? '').schema;
    const isRoot = (pointer: ParsedPointer): boolean =>
      parsePointers(host.config?.schema as Pointer[]).some(({ text }) => text === pointer.text);
    if (pointers.some(isRemote))
      context.updateConfig({
        schema: withRequestOptions(pointers.filter(isRoot), request).map(({ text, options }) => ({
          [text]: options,
        })),
      });
  }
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
