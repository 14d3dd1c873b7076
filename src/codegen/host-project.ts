import { resolve } from 'node:path';
import type { Types } from '@graphql-codegen/plugin-helpers';
import type { GraphQLSchema } from 'graphql';
import { asTyped } from '../project/options/as-typed';
import { optionsForOutput, readExtension } from '../project/options/extension';
import type { ChangelogPresetConfig } from '../project/options/types';
import type { Project } from '../project/run/project';
import type { Workspace } from '../project/run/workspace';
import { snapshotPath } from '../project/store/snapshot';
import { realPath } from '../sources/files/paths';
import { rebased } from '../sources/load/pointers';
import { currentDay } from '../support/dates';
import type { Log, Warn } from '../support/messages';
import { currentSchema, schemaFiles } from './current-schema';
import { hostDocuments } from './documents';
import { assumeBase, type Host, pointersOfOutput } from './host';

/** What codegen hands to one output. */
export interface CodegenOutput {
  readonly output: string;
  readonly schema: GraphQLSchema;
  readonly documents: readonly Types.DocumentFile[];
  readonly keepsSnapshot: boolean;
  /** The entry's own options over those of `extensions.changelog`. */
  readonly options: (
    inherited: ChangelogPresetConfig,
    configFile: string | undefined,
    warn: Warn,
  ) => ChangelogPresetConfig;
}

export interface Placement {
  readonly options: ChangelogPresetConfig;
  /** Where codegen's own paths start. */
  readonly hostBase: string;
  /** Where the paths in our options start. */
  readonly base: string;
  readonly output: string;
}

export function place(host: Host, entry: CodegenOutput, warn: Warn): Placement {
  const inherited = optionsForOutput(
    readExtension(asTyped(host.extension, host.configFile)),
    host.base ?? '.',
    entry.output,
  );
  const options = entry.options(inherited, host.configFile, warn);
  const rootDir =
    options.rootDir === undefined
      ? undefined
      : resolve(host.extension === undefined ? '.' : (host.base ?? '.'), options.rootDir);
  const hostBase = realPath(host.base ?? rootDir ?? assumeBase(entry.output, schemaFiles(entry.schema)));
  const base = rootDir === undefined ? hostBase : realPath(rootDir);
  return { options, hostBase, base, output: realPath(resolve(hostBase, entry.output)) };
}

/** The project of one of codegen's outputs. Codegen, `check` and `write` all come through here. */
export async function projectOfOutput(
  host: Host,
  entry: CodegenOutput,
  { options, hostBase, base, output }: Placement,
  workspace: Workspace,
  warn: Warn,
  log?: Log,
): Promise<Project> {
  const { repositories, memory } = workspace;
  const written = pointersOfOutput(host, entry.output);
  const pointers = {
    ...written,
    schema: rebased(written.schema, hostBase, base),
    documents: rebased(written.documents, hostBase, base),
  };
  const needsOperations = options.failOn === 'used';
  // A given baseline and an audience's view both need the model.
  const cache = options.baseline === undefined && !options.audience ? workspace.cacheOptions(options.cache) : undefined;
  const seen = cache && { options: cache, base, output, comparesSnapshots: options.writeOn !== 'release', log };
  return {
    options,
    base,
    output,
    pointers,
    snapshot:
      entry.keepsSnapshot || options.writeOn === 'release' ? snapshotPath(base, output, options.snapshot) : undefined,
    current: await currentSchema({ base, warn, definitions: memory.definitions }, entry.schema, pointers.schema, seen),
    documents: await hostDocuments({ base, warn, repositories }, entry.documents, pointers, needsOperations),
    today: currentDay(),
  };
}
