import type { Types } from '@graphql-codegen/plugin-helpers';
import type { GraphQLSchema } from 'graphql';
import { restoreYamlSpelling } from '../project/options/restore-yaml-spelling';
import type { OptionLayers } from '../project/options/settings';
import { optionNames } from '../project/options/table';
import type { ChangelogPluginConfig, ChangelogPresetConfig } from '../project/options/types';
import { validateOptions } from '../project/options/validate';
import { asList, isRecord } from '../support/collections';
import { InputError } from '../support/errors';
import { graphql } from '../support/lazy';
import type { Warn } from '../support/logging';
import { closestMatch } from '../support/strings';
import { outputEntry } from './codegen-api';
import type { CodegenHost } from './host';

// The one place that decides an output's options, for a codegen run and for our own CLI.

export type OutputKind = 'plugin' | 'preset';

/** One of our outputs, as codegen hands it over. */
export interface CodegenOutput {
  readonly output: string;
  readonly kind: OutputKind;
  /** The root's `config`, with the output's and the plugin's on top. */
  readonly config: Record<string, unknown>;
  readonly plugins: readonly Types.ConfiguredPlugin[];
  readonly presetConfig?: unknown;
  /** Missing where codegen has not loaded it. */
  readonly schema?: GraphQLSchema;
  readonly documents?: readonly Types.DocumentFile[];
}

const HOST_KEYS = [
  'emitLegacyCommonJSImports',
  'importExtension',
  'schema',
  'documents',
  'skipDocumentsValidation',
  'federation',
];

/** `config` also holds what the root config gives every plugin, so a key that is not ours may be someone else's. */
function suspectedTypos(config: Record<string, unknown>): string[] {
  const known: readonly string[] = [...optionNames('preset'), ...HOST_KEYS];
  return Object.keys(config)
    .filter((key) => !known.includes(key))
    .flatMap((key) => {
      const { choice, distance } = closestMatch(key, optionNames('plugin'));
      return distance <= (key.length > 5 ? 2 : 1)
        ? `\`${key}\` is not an option of the changelog plugin. Did you mean "${choice}"?`
        : [];
    });
}

function pluginOptions(
  { output, config, plugins }: CodegenOutput,
  { extension, flags }: OptionLayers,
  warn: Warn,
): ChangelogPluginConfig {
  if (plugins.length > 1) {
    throw new InputError(
      `${output} has other plugins too, whose text would be added to it again on each run. Give the changelog an output of its own.`,
    );
  }
  const where = `the config of ${output}`;
  // Options under the plugin's own name cannot be meant for another plugin, so an unknown one is an error.
  const own = Object.values(plugins[0] ?? {}).find(isRecord) ?? {};
  validateOptions(Object.fromEntries(Object.entries(own).filter(([key]) => !HOST_KEYS.includes(key))), 'plugin', where);

  const keys = optionNames('preset').filter((key) => key in config);
  const options = validateOptions(Object.fromEntries(keys.map((key) => [key, config[key]])), 'plugin', where);
  if (extension?.writeOn === 'release')
    validateOptions({ writeOn: extension.writeOn }, 'plugin', `extensions.changelog, for ${output}`);
  const typos = suspectedTypos(config);
  if ([extension, options, flags].every((layer) => layer?.baseline === undefined)) {
    const remedy =
      'Set it to the previous schema, such as git:origin/main...HEAD:schema.graphql, or use `preset: graphql-codegen-changelog`, which needs none.';
    throw new InputError([`In ${where}, \`baseline\` is missing.`, ...(typos.length > 0 ? typos : [remedy])].join(' '));
  }
  typos.forEach(warn);
  return options;
}

export type PresetArguments = Types.PresetFnArgs<ChangelogPresetConfig>;

/** Preset options to warn of under `config`, where they do nothing and leave the gate other than its author thinks. */
const MISPLACED_KEYS = optionNames('preset').filter((key) => key !== 'cache');

function presetOptions(
  { output, presetConfig, plugins, config }: CodegenOutput,
  { extension = {} }: OptionLayers,
  warn: Warn,
): ChangelogPresetConfig {
  if (/[\\/]$/.test(output))
    throw new InputError(`${output} is a folder. Name the changelog itself, such as ${output}CHANGELOG.md.`);
  if (plugins.length > 0)
    throw new InputError(`${output} lists plugins, but the changelog preset runs none. Remove \`plugins\` from it.`);
  const options = validateOptions(presetConfig, 'preset', `the presetConfig of ${output}`);
  for (const key of MISPLACED_KEYS.filter((name) => name in config && !(name in options || name in extension))) {
    warn(
      `\`${key}\` stands under \`config\`, which the preset of ${output} does not read. Move it to \`presetConfig\`.`,
    );
  }
  return options;
}

/** The output's own options, validated. `layers` only serves to report an option that is missing or misplaced. */
export function optionsOfOutput(
  { configFile }: CodegenHost,
  entry: CodegenOutput,
  layers: OptionLayers,
  warn: Warn,
): ChangelogPresetConfig {
  const { kind, config, plugins, presetConfig } = entry;
  return kind === 'plugin'
    ? pluginOptions({ ...entry, ...restoreYamlSpelling({ config, plugins }, configFile) }, layers, warn)
    : presetOptions({ ...entry, presetConfig: restoreYamlSpelling(presetConfig, configFile) }, layers, warn);
}

/** What codegen would hand to this output of the config, apart from its schema and documents. */
export function configuredOutput({ config: root }: CodegenHost, output: string, kind: OutputKind): CodegenOutput {
  const { config, plugins: written, presetConfig } = outputEntry(root?.generates?.[output]);
  const listed = asList(written ?? []) as readonly (string | Types.ConfiguredPlugin)[];
  const plugins = listed.map((plugin) => (typeof plugin === 'string' ? { [plugin]: {} } : plugin));
  const layers = [root?.config, config, ...Object.values(plugins[0] ?? {})].filter(isRecord);
  const merged = Object.fromEntries(layers.flatMap((layer) => Object.entries(layer)));
  return { output, kind, config: merged, plugins, presetConfig };
}

export function presetOutput(args: PresetArguments): CodegenOutput {
  const { baseOutputDir: output, config, plugins, presetConfig, documents } = args;
  const schema = args.schemaAst ?? graphql().buildASTSchema(args.schema, { assumeValid: true });
  return { output, kind: 'preset', config, plugins, presetConfig, schema, documents };
}
