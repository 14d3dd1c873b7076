import { resolve } from 'node:path';
import type { Types } from '@graphql-codegen/plugin-helpers';
import type { GraphQLSchema } from 'graphql';
import { optionsForOutput, readExtension } from '../project/options/extension';
import { restoreYamlSpelling } from '../project/options/restore-yaml-spelling';
import {
  dependsOnOperations,
  type FlagOptions,
  type OptionLayers,
  resolveSettings,
  type Settings,
} from '../project/options/settings';
import type { ChangelogPresetConfig } from '../project/options/types';
import { createProject, type Project } from '../project/run/project';
import type { Workspace } from '../project/run/workspace';
import { realPath } from '../sources/files/paths';
import { rebasePointers } from '../sources/load/pointers';
import { loaderOptionsOf } from '../sources/load/project-pointers';
import type { Log, Warn } from '../support/logging';
import { currentSchema, schemaFiles } from './current-schema';
import { codegenDocuments } from './documents';
import { type CodegenHost, guessBaseDir, pointersOfOutput } from './host';

/** What codegen hands to one output. */
export interface CodegenOutput {
  readonly output: string;
  readonly schema: GraphQLSchema;
  readonly documents: readonly Types.DocumentFile[];
  readonly kind: 'plugin' | 'preset';
  /** The root's `config`, with the output's on top. */
  readonly config: object;
  /**
   * Returns the output's own options, validated. `layers` only serves to report an option that is missing or misplaced.
   */
  readonly options: (layers: OptionLayers, configFile: string | undefined, warn: Warn) => ChangelogPresetConfig;
}

/** The settings of one of codegen's outputs, and where its files are. */
export interface ResolvedOutput {
  readonly settings: Settings;
  /** Where codegen's own paths start. */
  readonly hostBase: string;
  /** Where the paths in our options start. */
  readonly base: string;
  readonly output: string;
}

export function resolveOutput(
  host: CodegenHost,
  entry: CodegenOutput,
  warn: Warn,
  flags?: FlagOptions,
): ResolvedOutput {
  const extension = optionsForOutput(
    readExtension(restoreYamlSpelling(host.extension, host.configFile)),
    host.base ?? '.',
    entry.output,
  );
  const options = entry.options({ extension, flags }, host.configFile, warn);
  const settings = resolveSettings({ extension, codegen: { kind: entry.kind, options }, flags });
  const rootDir =
    settings.rootDir === undefined
      ? undefined
      : resolve(host.extension === undefined ? '.' : (host.base ?? '.'), settings.rootDir);
  const hostBase = realPath(host.base ?? rootDir ?? guessBaseDir(entry.output, schemaFiles(entry.schema)));
  const base = rootDir === undefined ? hostBase : realPath(rootDir);
  return { settings, hostBase, base, output: realPath(resolve(hostBase, entry.output)) };
}

/** The project of one of codegen's outputs. Codegen, `check` and `write` all come through here. */
export async function projectOfOutput(
  host: CodegenHost,
  entry: CodegenOutput,
  { settings, hostBase, base, output }: ResolvedOutput,
  workspace: Workspace,
  warn: Warn,
  log?: Log,
): Promise<Project> {
  const written = pointersOfOutput(host, entry.output);
  const pointers = {
    // Of a program's config, we see only the `config` that the output gets.
    loaderOptions: host.config ? written.loaderOptions : loaderOptionsOf({ config: entry.config }),
    schema: rebasePointers(written.schema, hostBase, base),
    documents: rebasePointers(written.documents, hostBase, base),
  };
  // A digest lets a run skip parsing the schema. With `baseline` or an audience, it must be parsed anyway.
  const cache = settings.baselineFrom === 'pointers' || settings.audience ? undefined : settings.cache;
  const digestLocation = cache && {
    options: cache,
    base,
    output,
    comparesSnapshots: settings.baselineFrom !== 'branch',
    log,
  };
  const context = { base, warn, definitions: workspace.memory.definitions };
  const { onUnchanged, ...current } = await currentSchema(context, entry.schema, pointers, digestLocation);
  const documents = await codegenDocuments(
    workspace.search(base, warn, settings.cache, log),
    entry.documents,
    pointers,
    dependsOnOperations(settings),
  );
  return createProject({ settings, base, output, pointers, current, documents, onUnchanged });
}
