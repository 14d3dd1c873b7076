import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { GraphQLConfig } from 'graphql-config';
import { type CodegenApi, type CodegenContext, installedCodegen } from '../../codegen/codegen-api';
import { readStored } from '../../project/store/stored-files';
import { ancestors, realPath } from '../../sources/files/paths';
import { findRepositoryRoot } from '../../sources/git/repository';
import { isRecord } from '../../support/collections';
import { InputError, messageOf } from '../../support/errors';

export const CODEGEN_CONFIGS = [
  ...['json', 'yaml', 'yml', 'js', 'ts'].flatMap((ending) => [`codegen.${ending}`, `.codegenrc.${ending}`]),
  'codegen.config.js',
];

const unloadable = (file: string, error: unknown): InputError =>
  // Further lines quote the file, which may hold a token.
  new InputError(`${file} cannot be loaded: ${messageOf(error).trim().split('\n', 2).join(' ')} Correct it.`);

export async function findGraphqlConfig(given: string | undefined): Promise<GraphQLConfig | undefined> {
  const { loadConfig } = await import('graphql-config');
  return loadConfig({ filepath: given && resolve(given), rootDir: process.cwd(), throwOnMissing: false }).catch(
    (error: unknown) => {
      throw unloadable(`The graphql-config file ${given ?? 'of this folder'}`, error);
    },
  );
}

function hasCodegenConfig(folder: string): boolean {
  return (
    CODEGEN_CONFIGS.some((name) => existsSync(join(folder, name))) ||
    /"codegen"\s*:\s*\{/.test(readStored(folder, join(folder, 'package.json')) ?? '')
  );
}

/** Codegen looks only in the folder that it is run in. We also look above, as far as `limit` or the repository's root. */
function nearestCodegenFolder(limit: string | undefined): string | undefined {
  const start = realPath(process.cwd());
  const top = limit ?? findRepositoryRoot(start) ?? start;
  return [...ancestors(start)].find((folder) => folder.startsWith(top) && hasCodegenConfig(folder));
}

export interface CodegenConfig {
  readonly codegen: CodegenApi;
  readonly context: CodegenContext;
}

/** A file such as codegen.yml: the one given, or the nearest. */
export async function findCodegenConfig(
  given: string | undefined,
  graphqlConfig: GraphQLConfig | undefined,
): Promise<CodegenConfig | undefined> {
  const folder =
    given === undefined ? nearestCodegenFolder(graphqlConfig && realPath(graphqlConfig.dirpath)) : process.cwd();
  if (folder === undefined) return undefined;
  const codegen = await installedCodegen(folder);
  if (!codegen) {
    const text = (given === undefined ? CODEGEN_CONFIGS : [given])
      .map((name) => readStored(folder, resolve(folder, name)))
      .join();
    if (!/\bgenerates\b/.test(text) || !/changelog/.test(text)) return undefined;
    throw new InputError(
      `${given ?? 'The codegen config'} is read with codegen itself, which is not installed. Run \`npm install --save-dev @graphql-codegen/cli\`.`,
    );
  }
  const found = await codegen
    .loadCodegenConfig({ configFilePath: resolve(given ?? folder) })
    .catch((error: unknown) => {
      // A file that graphql-config has read may be of a kind that codegen does not know.
      if (given !== undefined && graphqlConfig && !/codegen/.test(given)) return undefined;
      throw unloadable(`The codegen config ${given ?? `in ${folder}`}`, error);
    });
  if (!isRecord(found?.config) || !('generates' in found.config)) return undefined;
  const context = new codegen.CodegenContext(found);
  context.cwd =
    typeof found.config.cwd === 'string' && resolve(context.cwd) !== process.cwd()
      ? resolve(folder, context.cwd)
      : folder;
  context.updateConfig({ cwd: context.cwd });
  return { codegen, context };
}
