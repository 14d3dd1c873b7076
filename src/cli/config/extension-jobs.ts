import { resolve } from 'node:path';
import type { GraphQLProjectConfig } from 'graphql-config';
import { outputEntry } from '../../codegen/codegen-api';
import { asTyped } from '../../project/options/as-typed';
import type { ChangelogExtensionConfig } from '../../project/options/types';
import { OPTION_KEYS, validateOptions } from '../../project/options/validate';
import type { Project } from '../../project/run/project';
import type { Workspace } from '../../project/run/workspace';
import { snapshotPath } from '../../project/store/snapshot';
import { realPath } from '../../sources/files/paths';
import { operationsOf } from '../../sources/load/operations';
import { type ParsedPointer, parsePointers, type Pointer, rebased } from '../../sources/load/pointers';
import { loaderOptionsOf, withOptions } from '../../sources/load/project-pointers';
import { asList, isRecord } from '../../support/collections';
import { currentDay } from '../../support/dates';
import type { Warn } from '../../support/messages';
import { type Job, overridden, type Overrides, withRequest } from './job';

/** A changelog of a graphql-config project that is none of codegen's outputs. */
export function extensionJob(
  project: GraphQLProjectConfig,
  own: ChangelogExtensionConfig,
  isOnly: boolean,
  overrides: Overrides,
): Job {
  const options = overridden(own, overrides);
  const folder = realPath(project.dirpath);
  const base = realPath(resolve(folder, options.rootDir ?? '.'));
  const name = options.output ?? (isOnly ? 'CHANGELOG.md' : `CHANGELOG.${project.name.replace(/[^\w.-]+/g, '-')}.md`);
  const output = realPath(resolve(base, name));
  const codegen: Record<string, unknown> = isRecord(project.extensions.codegen) ? project.extensions.codegen : {};
  const loaderOptions = loaderOptionsOf(codegen);
  // `schema` and `documents` are graphql-config's own, and start at its folder whatever `rootDir` says.
  const pointersIn = (...given: unknown[]): ParsedPointer[] =>
    rebased(
      withOptions(
        given.flatMap((pointers) => parsePointers((pointers ?? []) as Pointer[])),
        loaderOptions,
      ),
      folder,
      base,
    );
  const documents = pointersIn(project.documents, codegen.externalDocuments);
  const pointers = {
    schema: withRequest(pointersIn(project.schema), overrides.request),
    documents:
      documents.length === 0
        ? []
        : [...documents, ...pointersIn(asList(project.exclude).map((pattern) => `!${pattern}`))],
    loaderOptions,
  };
  const keepsSnapshot =
    options.baseline === undefined || options.snapshot !== undefined || options.writeOn === 'release';

  async function load(workspace: Workspace, warn: Warn): Promise<Project> {
    const loader = workspace.schemaLoader(base, warn);
    return {
      options,
      base,
      output,
      pointers,
      snapshot: keepsSnapshot ? snapshotPath(base, output, options.snapshot) : undefined,
      current: await loader.load(pointers.schema),
      documents: await operationsOf(loader.search, pointers.documents, undefined, 'documents'),
      today: currentDay(),
    };
  }
  return { name, output, load };
}

/** Where codegen is not installed, as in a job that only gates: one of its outputs, as far as the config tells. */
export function outputWithoutCodegen(
  project: GraphQLProjectConfig,
  output: string,
  kind: 'preset' | 'plugin',
  inherited: ChangelogExtensionConfig,
  overrides: Overrides,
): Job {
  const codegen = project.extensions.codegen as { config?: unknown; generates: Record<string, unknown> };
  const entry = outputEntry(codegen.generates[output]);
  const layers = [
    codegen.config,
    entry.config,
    ...asList(entry.plugins)
      .filter(isRecord)
      .flatMap(Object.values<unknown>),
  ].filter(isRecord);
  const known: readonly string[] = OPTION_KEYS.plugin;
  const given =
    kind === 'preset'
      ? entry.presetConfig
      : Object.fromEntries(layers.flatMap(Object.entries<unknown>).filter(([key]) => known.includes(key)));
  const options = {
    ...inherited,
    ...validateOptions(asTyped(given, project.filepath), 'preset', `the codegen options of ${output}`),
  };
  const path = resolve(project.dirpath, output);
  const snapshot = kind === 'preset' ? (options.snapshot ?? snapshotPath(project.dirpath, path, undefined)) : undefined;
  const joined = (...lists: unknown[]): unknown[] => lists.flatMap((list) => asList(list ?? []));
  const widened = Object.assign(Object.create(project) as GraphQLProjectConfig, {
    schema: joined(project.schema, entry.schema),
    documents: joined(project.documents, entry.documents, entry.externalDocuments),
  });
  return { ...extensionJob(widened, { ...options, snapshot, output: path }, true, overrides), name: output };
}
