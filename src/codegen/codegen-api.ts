import { createRequire } from 'node:module';
import { basename, dirname, join } from 'node:path';
import type { GraphQLConfig } from 'graphql-config';
import { findCodegen, importFile, manifestIn } from '../sources/load/installed-codegen';
import { isRecord } from '../support/collections';

export type CodegenConfig = Record<string, unknown> & { readonly generates?: Record<string, unknown> };

/** The part of codegen's API that we use, which is the same from CLI 5 to 8. */
interface CodegenContext {
  readonly cwd: string;
  readonly filepath?: string;
  useProject(name?: string): void;
  getConfig(): CodegenConfig;
  updateConfig(config: object): void;
}

interface CliFlags {
  readonly config?: string;
  readonly project?: string;
  readonly silent?: boolean;
  readonly verbose?: boolean;
  readonly check?: boolean;
}

/** The `graphql-codegen` command that this process runs. There is none if a program calls codegen. */
export interface CodegenCli {
  readonly script: string;
  readonly api: CodegenApi;
  readonly flags: CliFlags;
}

export interface CodegenApi {
  readonly CodegenContext: new (from: {
    config?: unknown;
    graphqlConfig?: GraphQLConfig;
    filepath?: string;
  }) => CodegenContext;
  findAndLoadGraphQLConfig(filepath?: string): Promise<GraphQLConfig | undefined>;
  loadCodegenConfig(options: { configFilePath?: string }): Promise<{ config: unknown; filepath: string } | null>;
  parseArgv(argv: string[]): CliFlags | Promise<CliFlags>;
  updateContextWithCliFlags(context: CodegenContext, flags: CliFlags): void;
  /** CLI 5 throws what later ones return. */
  executeCodegen(context: CodegenContext): Promise<{ error?: unknown }>;
}

/**
 * Imports codegen's API from the folder of one of its scripts. For the running CLI, that gives the modules that it has
 * loaded.
 */
export async function codegenBeside(script: string): Promise<CodegenApi> {
  const index = join(dirname(script), 'index.js');
  return (basename(dirname(script)) === 'esm' ? await importFile(index) : createRequire(index)(index)) as CodegenApi;
}

/**
 * Imports the build of codegen, ESM or CommonJS, that the `graphql-codegen` command runs. The two differ in the modules
 * that they can load.
 */
export async function installedCodegen(folder: string): Promise<CodegenApi | undefined> {
  const root = findCodegen(folder);
  if (root === undefined) return undefined;
  return codegenBeside(join(root, manifestIn(root).bin['graphql-codegen'] ?? 'cjs/bin.js'));
}

/** An entry of `generates` may be just a list of plugins. */
export const outputEntry = (written: unknown): Record<string, unknown> =>
  isRecord(written) ? written : { plugins: written };
