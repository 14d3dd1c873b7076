import { resolve } from 'node:path';
import type { GraphQLProjectConfig } from 'graphql-config';
import { outputEntry } from '../../codegen/codegen-api';
import { restoreYamlSpelling } from '../../project/options/restore-yaml-spelling';
import {
  dependsOnOperations,
  type FlagOptions,
  type OptionLayers,
  resolveSettings,
} from '../../project/options/settings';
import { optionNames } from '../../project/options/table';
import type { ChangelogExtensionConfig } from '../../project/options/types';
import { validateOptions } from '../../project/options/validate';
import { createProject, type Project } from '../../project/run/project';
import type { Workspace } from '../../project/run/workspace';
import { realPath } from '../../sources/files/paths';
import { operationsOf } from '../../sources/load/operations';
import {
  type ParsedPointer,
  parsePointers,
  type Pointer,
  rebasePointers,
  withRequestOptions,
} from '../../sources/load/pointers';
import { loaderOptionsOf, withOptions } from '../../sources/load/project-pointers';
import { asList, isRecord } from '../../support/collections';
import type { Warn } from '../../support/logging';
import type { ChangelogJob } from './job';

/** The job for a changelog of a graphql-config project that is not one of codegen's outputs. */
export function extensionJob(project: GraphQLProjectConfig, layers: OptionLayers, isOnly: boolean): ChangelogJob {
  const settings = resolveSettings(layers);
  const folder = realPath(project.dirpath);
  const base = realPath(resolve(folder, settings.rootDir ?? '.'));
  const name = settings.output ?? (isOnly ? 'CHANGELOG.md' : `CHANGELOG.${project.name.replace(/[^\w.-]+/g, '-')}.md`);
  const output = realPath(resolve(base, name));
  const codegen: Record<string, unknown> = isRecord(project.extensions.codegen) ? project.extensions.codegen : {};
  const loaderOptions = loaderOptionsOf(codegen);
  // `schema` and `documents` are graphql-config's own, and start at its folder whatever `rootDir` says.
  const pointersIn = (...given: unknown[]): ParsedPointer[] =>
    rebasePointers(
      withOptions(
        withRequestOptions(
          given.flatMap((pointers) => parsePointers((pointers ?? []) as Pointer[])),
          layers.flags?.request ?? {},
        ),
        loaderOptions,
      ),
      folder,
      base,
    );
  const documents = pointersIn(project.documents, codegen.externalDocuments);
  const pointers = {
    schema: pointersIn(project.schema),
    documents:
      documents.length === 0
        ? []
        : [...documents, ...pointersIn(asList(project.exclude).map((pattern) => `!${pattern}`))],
    loaderOptions,
  };

  async function load(workspace: Workspace, warn: Warn): Promise<Project> {
    const current = await workspace.schemaLoader(base, warn).load(pointers.schema);
    const documents = await operationsOf(workspace.search(base, warn, settings.cache), pointers.documents, undefined, {
      role: 'documents',
      isNeeded: dependsOnOperations(settings),
    });
    return createProject({ settings, base, output, pointers, current, documents });
  }
  return { name, output, load };
}

/**
 * The job for a codegen output when codegen is not installed, as in a CI job that only gates. It is built from the
 * config alone.
 */
export function outputWithoutCodegen(
  project: GraphQLProjectConfig,
  output: string,
  kind: 'preset' | 'plugin',
  inherited: ChangelogExtensionConfig,
  flags: FlagOptions,
): ChangelogJob {
  const codegen = project.extensions.codegen as { config?: unknown; generates: Record<string, unknown> };
  const entry = outputEntry(codegen.generates[output]);
  const layers = [
    codegen.config,
    entry.config,
    ...asList(entry.plugins)
      .filter(isRecord)
      .flatMap(Object.values<unknown>),
  ].filter(isRecord);
  const known: readonly string[] = optionNames('plugin');
  const given =
    kind === 'preset'
      ? entry.presetConfig
      : Object.fromEntries(layers.flatMap(Object.entries<unknown>).filter(([key]) => known.includes(key)));
  const options = validateOptions(
    restoreYamlSpelling(given, project.filepath),
    'preset',
    `the codegen options of ${output}`,
  );
  const extension = { ...inherited, output: resolve(project.dirpath, output) };
  const joined = (...lists: unknown[]): unknown[] => lists.flatMap((list) => asList(list ?? []));
  const widened = Object.assign(Object.create(project) as GraphQLProjectConfig, {
    schema: joined(project.schema, entry.schema),
    documents: joined(project.documents, entry.documents, entry.externalDocuments),
  });
  return { ...extensionJob(widened, { extension, codegen: { kind, options }, flags }, true), name: output };
}
