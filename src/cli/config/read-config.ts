import { readFileSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import type { GraphQLConfig, GraphQLProjectConfig } from 'graphql-config';
import { installedCodegen } from '../../codegen/codegen-api';
import type { CodegenHost } from '../../codegen/host';
import { assertNoStrayExtension, rawConfigOf } from '../../project/options/extension';
import { displayPath, realPath } from '../../sources/files/paths';
import { isRecord } from '../../support/collections';
import { InputError, messageOf } from '../../support/errors';
import { interpolation, yaml } from '../../support/lazy';
import { createWarner } from '../terminal';
import { CODEGEN_CONFIGS, findConfigFiles, type FoundConfig } from './config-files';

/** A codegen config, or a project of a graphql-config file, as a codegen run would show it to our preset. */
export type ConfiguredHost = CodegenHost & Required<Pick<CodegenHost, 'configFile' | 'config'>> & { base: string };

export function hostOfProject(project: GraphQLProjectConfig): ConfiguredHost {
  const { name, dirpath, filepath, extensions, schema, documents, exclude } = project;
  const config = { ...(extensions.codegen as object | undefined), schema, documents, exclude };
  return { base: dirpath, configFile: filepath, project: name, config, extension: extensions.changelog };
}

function unloadable(path: string, error: unknown): InputError {
  // Further lines quote the file, which may hold a token.
  const cause = messageOf(error).trim().split('\n', 2).join(' ');
  return new InputError(`${displayPath(process.cwd(), path)} cannot be loaded: ${cause}`, 'Correct it.');
}

const loadGraphqlConfig = async (filepath: string): Promise<GraphQLConfig | undefined> =>
  (await import('graphql-config')).loadConfig({ filepath, throwOnMissing: false });

/** Reads a file as codegen would. graphql-config runs a script with the loader that codegen uses. */
async function loadWithoutCodegen(path: string): Promise<unknown> {
  if (/\.[cm]?[jt]s$/.test(path)) return rawConfigOf(await loadGraphqlConfig(path));
  const text = interpolation().env(readFileSync(path, 'utf8'));
  const data: unknown = path.endsWith('.json') ? JSON.parse(text) : yaml().parse(text, { merge: true });
  return basename(path) === 'package.json' && isRecord(data) ? data.codegen : data;
}

/** `hasOther`: there is a graphql-config file, so a file that is no concern of ours must not stop the run. */
async function readCodegenConfig(
  { path, folder }: FoundConfig,
  hasOther: boolean,
): Promise<ConfiguredHost | undefined> {
  const codegen = await installedCodegen(folder);
  let config: unknown;
  try {
    config = codegen
      ? (await codegen.loadCodegenConfig({ configFilePath: path }))?.config
      : await loadWithoutCodegen(path);
  } catch (error) {
    // Such a file may import codegen, or need the flags of its script.
    const mayBeSound = !codegen || !CODEGEN_CONFIGS.includes(basename(path));
    const failure = unloadable(path, error);
    if (!mayBeSound) throw failure;
    if (!hasOther || /changelog/i.test(readFileSync(path, 'utf8')))
      throw new InputError(failure.problem, 'Correct it, or install what it imports.');
    createWarner()(`${failure.problem} It names no changelog, so it is left out.`);
  }
  if (!isRecord(config) || !('generates' in config)) return undefined;
  const { cwd } = config;
  const base = typeof cwd === 'string' && resolve(cwd) !== process.cwd() ? resolve(folder, cwd) : folder;
  return { base, configFile: path, config: { ...config, cwd: base } };
}

/**
 * The file that `--config` names, or else the nearest of each kind. As for codegen, a graphql-config file with
 * `extensions.codegen` takes the place of a codegen config.
 */
export async function readConfigs(given?: string): Promise<{ graphql?: GraphQLConfig; codegen?: ConfiguredHost }> {
  const folder = realPath(process.cwd());
  const named = given === undefined ? undefined : { path: resolve(given), folder };
  const files = named ? { graphql: named, codegen: named } : findConfigFiles(folder);
  const path = files.graphql?.path ?? '';
  const graphql =
    files.graphql &&
    (await loadGraphqlConfig(path).catch((error: unknown) => {
      throw unloadable(path, error);
    }));
  assertNoStrayExtension(graphql);
  const projects = Object.values(graphql?.projects ?? {});
  const runsCodegen = projects.some((project) => project.hasExtension('codegen'));
  // A named file without `generates` may be of a kind that only graphql-config can read.
  const isOnlyGraphql =
    named && projects.length > 0 && basename(path) !== 'package.json' && !rawConfigOf(graphql).generates;
  if (!files.codegen || runsCodegen || isOnlyGraphql) return { graphql };
  return { graphql, codegen: await readCodegenConfig(files.codegen, !named && graphql !== undefined) };
}
