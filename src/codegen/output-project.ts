import { resolve } from 'node:path';
import { optionsForOutput, readExtension } from '../project/options/extension';
import { dependsOnOperations, type FlagOptions, resolveSettings, type Settings } from '../project/options/settings';
import { createProject, type Project } from '../project/project';
import type { Workspace } from '../project/run/workspace';
import { displayPath, realPath } from '../sources/files/paths';
import { operationsOf } from '../sources/load/operations';
import { isExclusion, rebasePointers, showPointers } from '../sources/load/pointers';
import { loaderOptionsOf } from '../sources/load/project-pointers';
import { InputError } from '../support/errors';
import type { Log, Warn } from '../support/logging';
import { currentSchema, schemaFiles } from './current-schema';
import { codegenDocuments } from './documents';
import { type CodegenHost, guessBaseDir, pointersOfOutput } from './host';
import { hasDoubtfulDeprecations, loadLikeCodegen } from './load-like-codegen';
import { type CodegenOutput, optionsOfOutput } from './output-options';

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
  const { output, kind, schema } = entry;
  const extension = optionsForOutput(readExtension(host.extension, host.configFile), host.base ?? '.', output);
  const options = optionsOfOutput(host, entry, { extension, flags }, warn);
  const settings = resolveSettings({ extension, codegen: { kind, options }, flags });
  const configFolder = host.extension === undefined ? '.' : (host.base ?? '.');
  const rootDir = settings.rootDir === undefined ? undefined : resolve(configFolder, settings.rootDir);
  const hostBase = realPath(host.base ?? rootDir ?? guessBaseDir(output, schema ? schemaFiles(schema) : []));
  return { settings, hostBase, base: realPath(rootDir ?? hostBase), output: realPath(resolve(hostBase, output)) };
}

/** Codegen reads such a file before it writes it anew, so what has left the real sources is still there. */
function warnOfGeneratedSources({ config }: CodegenHost, hostBase: string, files: readonly string[], warn: Warn): void {
  const generated = Object.keys(config?.generates ?? {}).map((output) => realPath(resolve(hostBase, output)));
  for (const name of generated.filter((path) => files.includes(path)).map((path) => displayPath(hostBase, path)))
    warn(
      `${name} is a source of the schema, but the same config generates it, so its old text can hide a change. ` +
        `Point \`schema\` at what it is made from, or exclude it with "!${name}".`,
    );
}

/**
 * The project of one changelog. Codegen and every command come through here. `entry` is missing for a changelog under
 * `extensions.changelog` that is none of codegen's outputs.
 */
export async function projectOfOutput(
  host: CodegenHost,
  entry: CodegenOutput | undefined,
  { settings, hostBase, base, output }: ResolvedOutput,
  workspace: Workspace,
  warn: Warn,
  log?: Log,
): Promise<Project> {
  const written = pointersOfOutput(host, entry?.output);
  const pointers = {
    // Of a program's config, we see only the `config` that the output gets.
    loaderOptions: host.config ? written.loaderOptions : loaderOptionsOf({ config: entry?.config }),
    schema: rebasePointers(written.schema, hostBase, base),
    documents: rebasePointers(written.documents, hostBase, base),
  };
  // A digest lets a run skip parsing the schema. With `baseline` or an audience, it must be parsed anyway.
  const cache = settings.baselineFrom === 'pointers' || settings.audience ? undefined : settings.cache;
  const comparesSnapshots = settings.baselineFrom !== 'branch';
  const digestLocation = cache && { options: cache, base, output, comparesSnapshots, log };
  const access = workspace.fileAccess(base, warn, settings.cache, log);
  const loader = workspace.schemaLoader(base, warn);
  const { onUnchanged, ...current }: Awaited<ReturnType<typeof currentSchema>> =
    entry?.schema && !hasDoubtfulDeprecations(entry.schema, pointers.schema)
      ? await currentSchema(access, entry.schema, pointers, digestLocation)
      : await (entry ? loadLikeCodegen(loader, host, pointers.schema) : loader.load(pointers.schema));
  warnOfGeneratedSources(host, hostBase, current.files, warn);

  const isNeeded = dependsOnOperations(settings);
  const documents = entry?.documents
    ? await codegenDocuments(access, entry.documents, pointers, isNeeded)
    : await operationsOf(access, pointers.documents, undefined, { role: 'documents', isNeeded });
  const named = pointers.documents.filter((pointer) => !isExclusion(pointer));
  // Codegen stops here too. Without any operation, every break would pass as unused.
  if (entry && !entry.documents && named.length > 0 && documents.length === 0 && !host.config?.ignoreNoDocuments)
    throw new InputError(
      `\`documents\` finds no operation in ${showPointers(named)}.`,
      'Check the path, or set `ignoreNoDocuments: true`.',
    );
  return createProject({ settings, base, output, pointers, current, documents, onUnchanged });
}
