import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, extname, join, resolve } from 'node:path';
import { ancestors, displayPath } from '../../sources/files/paths';
import { findRepositoryRoot } from '../../sources/git/repository';
import { InputError } from '../../support/errors';
import { yaml } from '../../support/lazy';
import { listFirstFew, shellQuote } from '../../support/strings';
import {
  CODEGEN_CONFIGS,
  findConfigFiles,
  GRAPHQL_CONFIGS,
  LEGACY_GRAPHQL_CONFIGS,
  OTHER_CODEGEN_CONFIGS,
} from '../config/config-files';
import { type ConfigText, isMapping, valueAt } from './config-text';

export interface ConfigFile {
  readonly path: string;
  /** Where the config's relative paths start, and its commands are run. */
  readonly folder: string;
  readonly kind: 'codegen' | 'graphql-config';
  /** The keys that lead to the config within the file, as in package.json. */
  readonly root: readonly string[];
  /** `--config` and its path, if commands find the file only through that. */
  readonly flags: readonly string[];
  readonly bom: string;
  /** Without the byte order mark. */
  readonly source: string;
  readonly text: ConfigText;
}

/** Where package.json holds a config. */
type ManifestKey = 'codegen' | 'graphql';

export async function readConfigText(path: string, source: string): Promise<ConfigText> {
  const ending = extname(path);
  const isJson = ending === '.json' || (ending === '' && /^\s*\{\s*"/.test(source));
  if (!isJson && !/^\.[cm]?[jt]s$/.test(ending)) return (await import('./yaml-config')).readYaml(source);
  const language = ending.endsWith('ts') ? 'typescript' : 'javascript';
  return (await import('./script-config')).readScript(source, isJson ? 'json' : language);
}

const readConfig = (path: string, runIn: string, key?: ManifestKey): Promise<ConfigFile> =>
  configOf(readFileSync(path, 'utf8'), path, runIn, key);

async function configOf(content: string, path: string, runIn: string, key?: ManifestKey): Promise<ConfigFile> {
  if (/[\0\uFFFD]/.test(content))
    throw new InputError(`${displayPath(runIn, path)} is not in UTF-8. Save it as UTF-8, then run again.`);
  const bom = content.startsWith('\uFEFF') ? '\uFEFF' : '';
  const source = content.slice(bom.length);
  const text = await readConfigText(path, source);
  const name = basename(path);
  const root = name === 'package.json' ? [key ?? (valueAt(text.data, ['codegen']) ? 'codegen' : 'graphql')] : [];
  const has = (wanted: string): boolean => valueAt(text.data, [...root, wanted]) !== undefined;
  const isGraphqlConfig =
    GRAPHQL_CONFIGS.includes(name) ||
    root[0] === 'graphql' ||
    (!has('generates') && (has('projects') || has('extensions')));
  const folder = isGraphqlConfig ? dirname(path) : runIn;
  const usualNames = ['package.json', ...(isGraphqlConfig ? GRAPHQL_CONFIGS : CODEGEN_CONFIGS)];
  const flags = dirname(path) === folder && usualNames.includes(name) ? [] : ['--config', displayPath(folder, path)];
  return { path, folder, kind: isGraphqlConfig ? 'graphql-config' : 'codegen', root, flags, bom, source, text };
}

function runsCodegen({ text, root, source }: ConfigFile): boolean {
  const config = valueAt(text.data, root);
  if (!isMapping(config)) return /\bgenerates\b/.test(source);
  const projects = isMapping(config.projects) ? Object.values(config.projects) : [config];
  return projects.some((project) => valueAt(project, ['extensions', 'codegen']) !== undefined);
}

/**
 * The config for `start`, unless it is above `top`. As codegen chooses, that is graphql-config if it has
 * `extensions.codegen`, and otherwise codegen's own file.
 */
async function configFor(start: string, top: string): Promise<ConfigFile | undefined> {
  const { graphql, codegen } = findConfigFiles(start);
  const isEditable = graphql?.folder.startsWith(top) && !LEGACY_GRAPHQL_CONFIGS.includes(basename(graphql.path));
  const graphqlConfig = graphql && isEditable ? await readConfig(graphql.path, graphql.folder, 'graphql') : undefined;
  if (!codegen?.folder.startsWith(top) || (graphqlConfig && runsCodegen(graphqlConfig))) return graphqlConfig;
  return readConfig(codegen.path, codegen.folder, 'codegen');
}

/** Files a few folders down, outside of what is installed or built. */
async function filesBelow(folder: string, names: readonly string[]): Promise<string[]> {
  const { glob } = await import('tinyglobby');
  const ignore = ['node_modules', '.git', '.graphql-changelog', 'dist', 'vendor'].map((name) => `**/${name}/**`);
  const patterns = names.map((name) => `**/${name}`);
  return (await glob(patterns, { cwd: folder, ignore, deep: 4, followSymbolicLinks: false })).sort();
}

/** A codegen.yml that is not written yet, and so far names only the schema. */
async function newConfig(folder: string, schema: string | undefined): Promise<ConfigFile> {
  if (schema === undefined) {
    const found = await filesBelow(folder, ['*[sS]chema*.{graphql,graphqls,gql}']);
    throw new InputError(
      'There is no codegen config and no graphql-config file here. Name the schema, as a file, a glob or a URL: ' +
        `\`init ${shellQuote(found[0] ?? 'schema.graphql')}\`.${found.length > 1 ? ` There are ${listFirstFew(found)}.` : ''}`,
    );
  }
  return configOf(yaml().stringify({ schema }, { lineWidth: 0 }), join(folder, 'codegen.yml'), folder);
}

/** The only config in a subfolder. */
async function configBelow(start: string): Promise<ConfigFile | undefined> {
  const files = await filesBelow(start, [...CODEGEN_CONFIGS, ...OTHER_CODEGEN_CONFIGS, ...GRAPHQL_CONFIGS]);
  const [only, ...others] = new Set(files.map(dirname));
  if (only === undefined) return undefined;
  if (others.length === 0) return configFor(join(start, only), join(start, only));
  throw new InputError(
    `There is no config in this folder, but there is one in each of ${listFirstFew([only, ...others], 10)}. ` +
      'Run `init` in each folder whose schema you want to gate.',
  );
}

/** The config that `--config` has `given`, or else the nearest within the package. A `schema` can start a new one. */
export async function locateConfig(start: string, given?: string, schema?: string): Promise<ConfigFile> {
  if (given !== undefined) {
    if (existsSync(resolve(start, given))) return readConfig(resolve(start, given), start);
    throw new InputError(`${given} does not exist. Correct --config, or leave it out.`);
  }
  const root = findRepositoryRoot(start) ?? start;
  const top = [...ancestors(start)].find((folder) => folder === root || existsSync(join(folder, 'package.json')));
  const config = (await configFor(start, top ?? start)) ?? (schema ? undefined : await configBelow(start));
  return config ?? newConfig(start, schema);
}
