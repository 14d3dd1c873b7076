import { resolve } from 'node:path';
import { findOutputs } from '../../codegen/find-outputs';
import { mapPointers } from '../../codegen/host';
import { loadOutputs } from '../../codegen/load-outputs';
import { configuredOutput } from '../../codegen/output-options';
import { projectOfOutput, resolveOutput } from '../../codegen/output-project';
import { type FlagOptions, resolveSettings } from '../../project/options/settings';
import type { ChangelogExtensionConfig } from '../../project/options/types';
import type { Project } from '../../project/project';
import type { Workspace } from '../../project/run/workspace';
import { realPath } from '../../sources/files/paths';
import { withRequestOptions } from '../../sources/load/pointers';
import type { Warn } from '../../support/logging';
import type { ConfiguredHost } from './read-config';

/** One changelog that the config asks for. */
export interface ChangelogJob {
  /** The changelog's path as the config spells it. */
  readonly name: string;
  /** The changelog's absolute path. */
  readonly output: string;
  /** The graphql-config project. A codegen config has none. */
  readonly project: string | undefined;
  readonly load: (workspace: Workspace, warn: Warn) => Promise<Project>;
}

/** Hands `--header` and `--timeout` to each URL of the config. */
function withFlags(host: ConfiguredHost, { request = {} }: FlagOptions): ConfiguredHost {
  if (Object.keys(request).length === 0) return host;
  return { ...host, config: mapPointers(host.config, (pointers) => withRequestOptions(pointers, request)) };
}

/** A job for each changelog among codegen's outputs. Its options come from the config, whoever loads its schema. */
export async function codegenJobs(given: ConfiguredHost, flags: FlagOptions): Promise<ChangelogJob[]> {
  const host = withFlags(given, flags);
  const folder = realPath(host.base);
  const outputs = await findOutputs(host.config.generates, folder);
  let loading: ReturnType<typeof loadOutputs> | undefined;
  return [...outputs].map(([name, kind]) => {
    const output = realPath(resolve(folder, flags.output ?? name));
    async function load(workspace: Workspace, warn: Warn): Promise<Project> {
      const entry = configuredOutput(host, name, kind);
      const resolved = { ...resolveOutput(host, entry, warn, flags), output };
      const loaded = (await (loading ??= loadOutputs(host, [...outputs.keys()], warn)))(name);
      return projectOfOutput(host, { ...entry, ...loaded }, resolved, workspace, warn);
    }
    return { name, output, project: host.project, load };
  });
}

/** The job for a changelog under `extensions.changelog` that is not one of codegen's outputs. */
export function extensionJob(
  host: ConfiguredHost,
  extension: ChangelogExtensionConfig,
  flags: FlagOptions,
  defaultName: string,
): ChangelogJob {
  const settings = resolveSettings({ extension, flags });
  const hostBase = realPath(host.base);
  const base = realPath(resolve(hostBase, settings.rootDir ?? '.'));
  const name = settings.output ?? defaultName;
  const output = realPath(resolve(base, name));
  const load: ChangelogJob['load'] = (workspace, warn) =>
    projectOfOutput(withFlags(host, flags), undefined, { settings, hostBase, base, output }, workspace, warn);
  return { name, output, project: host.project, load };
}
