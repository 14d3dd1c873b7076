import { resolve } from 'node:path';
import { isGraphQLSchema } from '../schema/parse/from-graphql-schema';
import { importFile, resolveFrom } from '../sources/load/installed-codegen';
import { isExclusion, isRemote, showPointers } from '../sources/load/pointers';
import { asList } from '../support/collections';
import { InputError, messageOf } from '../support/errors';
import type { Warn } from '../support/logging';
import { collapseWhitespace, shorten } from '../support/strings';
import { type CodegenApi, installedCodegen, outputEntry } from './codegen-api';
import { type CodegenHost, givenToOutput, mapPointers, pointersOfOutput } from './host';
import { type CodegenOutput, type PresetArguments, presetOutput } from './output-options';
import { isSchemaUrl, throughOwnClient } from './schema-url';

// For our own CLI: has codegen load the schemas and documents of our outputs, so that we see what a codegen run sees.

/** What is loaded for an output. What is missing is left to our own loaders. */
type LoadedOutputs = (output: string) => Pick<CodegenOutput, 'schema' | 'documents'>;

/** Codegen's message can quote a URL or a reply, and a token with it. */
function loadingError(error: unknown, host: CodegenHost, output: string): InputError {
  const { schema, documents } = pointersOfOutput(host, output);
  const pointers = [...schema, ...documents].filter((pointer) => !isExclusion(pointer));
  const [said = ''] = messageOf(error)
    .replace(/\n[ \t]*at .*/g, '')
    .split(/GraphQL Code Generator supports/);
  const problem = `Codegen cannot load the schema or the documents of ${output}`;
  return new InputError(
    pointers.some(isRemote)
      ? `${problem} from ${showPointers(pointers)}. Run graphql-codegen to see why.`
      : `${problem}. ${shorten(collapseWhitespace(said), 600)}`,
  );
}

/** Runs codegen with a stand-in preset that only records what it gets. No plugin runs, and nothing is written. */
async function loadWithCodegen(codegen: CodegenApi, host: CodegenHost, outputs: string[]): Promise<LoadedOutputs> {
  const { project, configFile: filepath } = host;
  const urlErrors = new Map<string, unknown>();
  const config = mapPointers(host.config ?? {}, (pointers, key) =>
    pointers.map((pointer) =>
      key === 'schema' && isSchemaUrl(pointer)
        ? throughOwnClient(host, pointer, (error) => urlErrors.set(pointer.text, error))
        : pointer,
    ),
  );
  const received = new Map<string, PresetArguments>();
  const preset = { buildGeneratesSection: (args: PresetArguments) => (received.set(args.baseOutputDir, args), []) };
  const all = config.generates ?? {};
  const [first = ''] = outputs;
  // Other outputs stay in `generates`, so that codegen still excludes their files from `documents`. Each gets the
  // settings of our first output, so nothing more is loaded.
  const entries = Object.keys(all).map(
    (output) => [output, { ...outputEntry(all[outputs.includes(output) ? output : first]), preset }] as const,
  );
  const context = new codegen.CodegenContext(
    project === undefined ? { config, filepath } : { graphqlConfig: await codegen.findAndLoadGraphQLConfig(filepath) },
  );
  context.useProject(project);
  const quiet = { silent: true, verbose: false, debug: false };
  context.updateConfig({ ...config, ...quiet, generates: Object.fromEntries(entries) });
  const failure = await codegen.executeCodegen(context).then(
    ({ error }) => error,
    (error: unknown) => error,
  );

  return (output) => {
    // Codegen may go on without a URL that has failed, if the list has other sources.
    const failed = pointersOfOutput(host, output).schema.find(({ text }) => urlErrors.has(text));
    if (failed) throw urlErrors.get(failed.text);
    const args = received.get(output);
    if (!args) throw loadingError(failure, host, output);
    return { schema: presetOutput(args).schema, documents: args.documents };
  };
}

/** Without codegen, as in a CI job that only gates, we do what it does before it loads. */
async function prepareWithoutCodegen(host: CodegenHost, warn: Warn): Promise<LoadedOutputs> {
  for (const name of asList(host.config?.require as string | string[] | undefined)) {
    const path = resolveFrom(resolve(host.base ?? '.'), name);
    if (path === undefined) warn(`\`require\` names ${name}, which is not installed. The schema is read without it.`);
    else await importFile(path);
  }
  return (output) => {
    const given = givenToOutput(host, output, 'schema');
    const schema = given.find(isGraphQLSchema);
    if (!schema || given.length === 1) return { schema };
    throw new InputError(
      `The schema of ${output} joins an object with other sources, which only codegen can do.`,
      'Run `npm install --save-dev @graphql-codegen/cli`.',
    );
  };
}

export async function loadOutputs(host: CodegenHost, outputs: string[], warn: Warn): Promise<LoadedOutputs> {
  const codegen = await installedCodegen(host.base ?? '.');
  return codegen ? loadWithCodegen(codegen, host, outputs) : prepareWithoutCodegen(host, warn);
}
