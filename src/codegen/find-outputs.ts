import { isAbsolute, resolve } from 'node:path';
import { readStored } from '../project/store/stored-files';
import { importFile, resolveFrom } from '../sources/load/installed-codegen';
import { isExclusion, isRemote, showPointers } from '../sources/load/pointers';
import { asList, isRecord } from '../support/collections';
import { InputError, messageOf } from '../support/errors';
import { collapseWhitespace, shorten } from '../support/strings';
import { isBranded } from './brand';
import { type CodegenApi, type CodegenContext, outputEntry } from './codegen-api';
import { type CodegenHost, pointersOfOutput } from './host';
import { pluginOutput, type PresetArguments, presetOutput } from './output-options';
import type { CodegenOutput } from './output-project';

// For our own CLI: finds the changelog outputs of a codegen config, and has codegen load their schemas and documents.

type OutputKind = 'preset' | 'plugin';

const PACKAGE = 'graphql-codegen-changelog';

function exportsOurs(exported: unknown, depth = 0): boolean {
  if (isBranded(exported)) return true;
  const keys = ['default', 'preset', 'plugin', 'buildGeneratesSection'];
  return depth < 4 && isRecord(exported) && keys.some((key) => exportsOurs(exported[key], depth + 1));
}

/**
 * Whether a preset or plugin of the config is ours: as an object, by name, or as a module that re-exports it. Codegen's
 * own packages are not imported to find out.
 */
async function isOurs(given: unknown, base: string): Promise<boolean> {
  if (typeof given !== 'string') return exportsOurs(given);
  if (['changelog', 'codegen-changelog', PACKAGE].includes(given)) return true;
  const path = given.startsWith('@graphql-codegen/')
    ? undefined
    : (resolveFrom(base, given) ?? resolveFrom(base, resolve(base, given)));
  // Without a path, the name is one that codegen completes, or one of Node's own modules.
  if (
    path === undefined ||
    !isAbsolute(path) ||
    (/^[\w-]+$/.test(given) && resolveFrom(base, `@graphql-codegen/${given}`))
  )
    return false;
  return importFile(path).then(exportsOurs, () => false);
}

async function kindOfOutput(written: unknown, base: string): Promise<OutputKind | undefined> {
  const { preset, plugins } = outputEntry(written);
  if (preset) return (await isOurs(preset, base)) ? 'preset' : undefined;
  const names = asList(plugins).map((plugin) => (isRecord(plugin) ? Object.keys(plugin)[0] : plugin));
  return (await Promise.all(names.map((name) => isOurs(name, base)))).includes(true) ? 'plugin' : undefined;
}

/** The entries of `generates` that are ours. */
export async function findOutputs(generates: unknown, base: string): Promise<Map<string, OutputKind>> {
  const found = new Map<string, OutputKind>();
  for (const [output, written] of Object.entries(isRecord(generates) ? generates : {})) {
    const kind = await kindOfOutput(written, base);
    const path = resolve(base, output);
    if (kind) found.set(output, kind);
    else if (/\.mdx?$/.test(output) && /^<!-- graphql-changelog:/m.test(readStored(base, path) ?? '')) {
      throw new InputError(
        `${output} is one of our changelogs, but its preset or plugin wraps ours, so its options cannot be known. Use ours directly, or gate with \`graphql-codegen --check\`.`,
      );
    }
  }
  return found;
}

/** Codegen's message can quote a URL or a reply, and a token with it. */
function loadingError(error: unknown, host: CodegenHost, output: string): InputError {
  const { schema, documents } = pointersOfOutput(host, output);
  const pointers = [...schema, ...documents];
  const remote = pointers.filter(isRemote);
  const said = collapseWhitespace(
    messageOf(error)
      .replace(/\n[ \t]*at .*/g, '')
      .split(/GraphQL Code Generator supports/)[0] ?? '',
  );
  return new InputError(
    remote.length > 0
      ? `Codegen cannot load the schema or the documents of ${output} from ${showPointers(pointers.filter((pointer) => !isExclusion(pointer)))}. Run graphql-codegen to see why.`
      : `Codegen cannot load the schema or the documents of ${output}. ${shorten(said, 600)}`,
  );
}

/**
 * Runs codegen with a stand-in preset that only records the schema and documents of each output. No plugin runs, and
 * nothing is written.
 */
export async function loadOutputs(
  codegen: CodegenApi,
  context: CodegenContext,
  host: CodegenHost,
  outputs: ReadonlyMap<string, OutputKind>,
): Promise<(output: string) => CodegenOutput> {
  const received = new Map<string, PresetArguments>();
  const preset = { buildGeneratesSection: (args: PresetArguments) => (received.set(args.baseOutputDir, args), []) };
  const all = host.config?.generates ?? {};
  const [first = ''] = outputs.keys();
  // Other outputs stay in `generates`, so that codegen still excludes their files from `documents`. Each gets the
  // settings of our first output, so nothing more is loaded.
  const entries = Object.keys(all).map(
    (output) => [output, { ...outputEntry(all[outputs.has(output) ? output : first]), preset }] as const,
  );
  context.updateConfig({ generates: Object.fromEntries(entries), silent: true, verbose: false, debug: false });
  const failure = await codegen.executeCodegen(context).then(
    ({ error }) => error,
    (error: unknown) => error,
  );

  return (output) => {
    const args = received.get(output);
    if (!args) throw loadingError(failure, host, output);
    const asPreset = presetOutput(args);
    if (outputs.get(output) === 'preset') return asPreset;
    const own = Object.values(args.plugins[0] ?? {}).find(isRecord);
    return pluginOutput(output, asPreset.schema, args.documents, { ...args.config, ...own }, args.plugins);
  };
}
