import type { Types } from '@graphql-codegen/plugin-helpers';
import type { GraphQLSchema } from 'graphql';
import { restoreYamlSpelling } from '../project/options/restore-yaml-spelling';
import { type OptionLayers, resolveSettings } from '../project/options/settings';
import { optionNames } from '../project/options/table';
import type { ChangelogPluginConfig, ChangelogPresetConfig } from '../project/options/types';
import { validateOptions } from '../project/options/validate';
import { isRecord } from '../support/collections';
import { InputError } from '../support/errors';
import { graphql } from '../support/lazy';
import type { Warn } from '../support/logging';
import { closestMatch } from '../support/strings';
import type { CodegenOutput } from './output-project';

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
  config: Record<string, unknown>,
  plugins: readonly Types.ConfiguredPlugin[],
  output: string,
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
  if (resolveSettings({ extension }).writesOnRelease)
    validateOptions({ writeOn: extension?.writeOn }, 'plugin', `extensions.changelog, for ${output}`);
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
  { baseOutputDir: output, presetConfig, plugins, config }: PresetArguments,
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

export function pluginOutput(
  output: string,
  schema: GraphQLSchema,
  documents: readonly Types.DocumentFile[],
  config: object,
  plugins: readonly Types.ConfiguredPlugin[],
): CodegenOutput {
  const options: CodegenOutput['options'] = (layers, configFile, warn) =>
    pluginOptions(
      restoreYamlSpelling({ ...config }, configFile),
      restoreYamlSpelling(plugins, configFile),
      output,
      layers,
      warn,
    );
  return { output, schema, documents, kind: 'plugin', config, options };
}

export function presetOutput(args: PresetArguments): CodegenOutput {
  const schema = args.schemaAst ?? graphql().buildASTSchema(args.schema, { assumeValid: true });
  const options: CodegenOutput['options'] = (layers, configFile, warn) =>
    presetOptions({ ...args, presetConfig: restoreYamlSpelling(args.presetConfig, configFile) }, layers, warn);
  return {
    output: args.baseOutputDir,
    schema,
    documents: args.documents,
    kind: 'preset',
    config: args.config,
    options,
  };
}
