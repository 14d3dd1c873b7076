import { existsSync, realpathSync } from 'node:fs';
import { dirname, extname, isAbsolute, join, relative, resolve } from 'node:path';
import { assertNoStrayExtension } from '../project/options/extension';
import { isGraphQLSchema } from '../schema/parse/from-graphql-schema';
import { ancestors, realPath } from '../sources/files/paths';
import { type ParsedPointer, parsePointers, type Pointer } from '../sources/load/pointers';
import { loaderOptionsOf, type ProjectPointers, UNKNOWN_POINTERS, withOptions } from '../sources/load/project-pointers';
import { asList, isRecord } from '../support/collections';
import { InputError } from '../support/errors';
import { codegenBeside, type CodegenCli, type CodegenConfig, outputEntry } from './codegen-api';

// The host is the codegen run that calls our plugin or preset. Codegen tells a plugin neither its base directory nor
// its project, so we find both the way codegen does.

export interface CodegenHost {
  /** Where codegen writes a relative output. Unknown if a program calls codegen. */
  readonly base: string | undefined;
  readonly configFile?: string;
  readonly config?: CodegenConfig;
  /** For our own CLI: the graphql-config project that `config` comes from. */
  readonly project?: string;
  /** The project's `extensions.changelog`. */
  readonly extension?: unknown;
}

export async function findCodegenCli(): Promise<CodegenCli | undefined> {
  const [, given] = process.argv;
  const script = given && existsSync(given) ? realpathSync(given) : '';
  if (!/[\\/]@graphql-codegen[\\/]cli[\\/]/.test(script)) return undefined;
  const api = await codegenBeside(script);
  return { script, api, flags: await api.parseArgv(process.argv) };
}

export async function findHost(cli: CodegenCli | undefined): Promise<CodegenHost> {
  if (!cli) return { base: undefined };
  const { api: codegen, flags } = cli;
  const filepath = flags.config ? resolve(flags.config) : undefined;
  const graphqlConfig = await codegen.findAndLoadGraphQLConfig(filepath);
  assertNoStrayExtension(graphqlConfig);
  const context = new codegen.CodegenContext(
    graphqlConfig ? { graphqlConfig } : ((await codegen.loadCodegenConfig({ configFilePath: filepath })) ?? {}),
  );
  // Flags such as `--project`, `--watch` and `--overwrite` become a part of the config.
  codegen.updateContextWithCliFlags(context, flags);
  const extension: unknown = graphqlConfig?.getProject(flags.project).extensions.changelog;
  return { base: resolve(context.cwd), configFile: context.filepath, config: context.getConfig(), extension };
}

/** What the root of the config and one of its outputs have under these keys. */
export function givenToOutput({ config }: CodegenHost, output: string | undefined, ...keys: string[]): unknown[] {
  const entry = outputEntry(output && config?.generates?.[output]);
  return keys.flatMap((key) => [config?.[key], entry[key]]).flatMap((given) => asList(given ?? []));
}

/** The config with other pointers, at its root and in its outputs. */
export function mapPointers(
  config: CodegenConfig,
  change: (pointers: ParsedPointer[], key: string) => ParsedPointer[],
): CodegenConfig {
  const changed = (given: unknown, key: string): unknown =>
    isGraphQLSchema(given)
      ? given
      : change(parsePointers(given as Pointer), key).map(({ text, options }) =>
          Object.keys(options).length === 0 ? text : { [text]: options },
        );
  function within(holder: Record<string, unknown>): Record<string, unknown> {
    const keys = ['schema', 'documents', 'externalDocuments'].filter((key) => holder[key]);
    const lists = keys.map((key) => [key, asList(holder[key]).flatMap((given) => changed(given, key))] as const);
    return { ...holder, ...Object.fromEntries(lists) };
  }
  const outputs = Object.entries(config.generates ?? {}).map(
    ([output, entry]) => [output, isRecord(entry) ? within(entry) : entry] as const,
  );
  return { ...within(config), generates: Object.fromEntries(outputs) };
}

/**
 * What codegen loads for one output, or without one what the root of the config names. A schema that the config holds
 * as an object has no pointer.
 */
export function pointersOfOutput(host: CodegenHost, output: string | undefined): ProjectPointers {
  const { config } = host;
  if (!config || (output !== undefined && !config.generates?.[output])) return UNKNOWN_POINTERS;
  const loaderOptions = loaderOptionsOf(config);
  const under = (...keys: string[]): unknown[] => givenToOutput(host, output, ...keys);
  const parsed = (given: readonly unknown[]): ParsedPointer[] =>
    withOptions(parsePointers(given as Pointer[]), loaderOptions);
  const documents = parsed(under('documents', 'externalDocuments'));
  // Codegen reads no documents from its own outputs, nor from what graphql-config excludes.
  const skipped =
    'cwd' in config || !('exclude' in config)
      ? Object.keys(config.generates ?? {}).filter(extname)
      : asList(config.exclude as string | string[] | undefined);
  return {
    schema: under('schema').some(isGraphQLSchema) ? [] : parsed(under('schema')),
    documents: documents.length === 0 ? [] : [...documents, ...parsed(skipped.map((path) => `!${path}`))],
    loaderOptions,
  };
}

/**
 * Guesses codegen's base directory when a program calls it: the working directory. Throws if the location of the schema
 * suggests that the program gave codegen another `cwd`.
 */
export function guessBaseDir(output: string, schemaFiles: readonly string[]): string {
  const base = realPath(process.cwd());
  const folders = schemaFiles[0] === undefined || isAbsolute(output) ? [] : [...ancestors(dirname(schemaFiles[0]))];
  const isOutside = folders.length > 0 && schemaFiles.every((file) => relative(base, file).startsWith('..'));
  const rival = folders.slice(0, Math.max(folders.indexOf(base), 0)).find((folder) => existsSync(join(folder, output)));
  if (!isOutside && !rival) return base;
  // Reading one changelog while codegen writes another would wipe that one out.
  throw new InputError(
    `Codegen does not tell plugins which folder ${output} is in. Set \`rootDir\` to the \`cwd\` that codegen runs with.`,
  );
}
