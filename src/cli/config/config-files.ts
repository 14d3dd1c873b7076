import { homedir } from 'node:os';
import { resolve } from 'node:path';
import { readStored } from '../../project/store/stored-files';
import { ancestors } from '../../sources/files/paths';
import { findRepositoryRoot } from '../../sources/git/repository';
import { isRecord } from '../../support/collections';
import { tryParseJson } from '../../support/json';

// Finds the config files for every command, by the names and in the order of codegen and graphql-config.

const withEndings = (name: string, endings: string): string[] => endings.split(' ').map((each) => `${name}.${each}`);

export const CODEGEN_CONFIGS = [
  ...withEndings('codegen', 'json yaml yml js ts config.js'),
  ...withEndings('.codegenrc', 'json yaml yml js ts'),
];

/** Codegen reads these only through `--config`. */
export const OTHER_CODEGEN_CONFIGS = withEndings('codegen', 'mts cts mjs cjs config.ts');

export const GRAPHQL_CONFIGS = [
  ...withEndings('graphql.config', 'ts cts mts js cjs mjs json yaml yml toml'),
  '.graphqlrc',
  ...withEndings('.graphqlrc', 'ts cts mts js cjs mjs json yml yaml toml'),
];

export const LEGACY_GRAPHQL_CONFIGS = ['.graphqlconfig', ...withEndings('.graphqlconfig', 'json yaml yml')];

const CONFIG_IN_SCRIPT = /\b(?:graphql-codegen|gql-gen) [^"&|;]*?(?:-c|--config)[ =]([\w./-]+)/g;

export interface FoundConfig {
  readonly path: string;
  /** Where it was found, and where codegen would be run for it. */
  readonly folder: string;
}

function hasKey(manifest: string, key: string): boolean {
  const json = tryParseJson(manifest);
  // Whoever loads a file that is no JSON reports what is wrong with it.
  return isRecord(json) ? isRecord(json[key]) : new RegExp(`"${key}"\\s*:\\s*\\{`).test(manifest);
}

function configIn(folder: string, kind: 'codegen' | 'graphql'): FoundConfig | undefined {
  const read = (name: string): string => readStored(folder, resolve(folder, name)) ?? '';
  const manifest = read('package.json');
  const inManifest = hasKey(manifest, kind) ? ['package.json'] : [];
  const inScripts = [...manifest.matchAll(CONFIG_IN_SCRIPT)].flatMap(([, path]) => path ?? []);
  const names =
    kind === 'graphql'
      ? [...GRAPHQL_CONFIGS, ...inManifest, ...LEGACY_GRAPHQL_CONFIGS]
      : [...CODEGEN_CONFIGS, ...inManifest, ...inScripts, ...OTHER_CODEGEN_CONFIGS];
  const name = names.find((candidate) => /\S/.test(read(candidate)));
  return name === undefined ? undefined : { path: resolve(folder, name), folder };
}

function nearestConfig(start: string, top: string, kind: 'codegen' | 'graphql'): FoundConfig | undefined {
  for (const folder of ancestors(start)) {
    const found = configIn(folder, kind);
    if (found || folder === top) return found;
  }
  return undefined;
}

/**
 * The nearest config of each kind. graphql-config looks up as far as the home folder. Codegen looks only where it is
 * run, but we also look above, as far as the graphql-config file or the repository's root.
 */
export function findConfigFiles(start: string): { graphql?: FoundConfig; codegen?: FoundConfig } {
  const graphql = nearestConfig(start, homedir(), 'graphql');
  return { graphql, codegen: nearestConfig(start, graphql?.folder ?? findRepositoryRoot(start) ?? start, 'codegen') };
}
