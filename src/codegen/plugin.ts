import type { PluginFunction, Types } from '@graphql-codegen/plugin-helpers';
import type { ChangelogPluginConfig, ChangelogPresetConfig } from '../options/types';
import { OPTION_KEYS, validateOptions } from '../options/validate';
import { isRecord } from '../support/collections';
import { InputError } from '../support/errors';
import { nearest } from '../support/words';

const PRESET_ONLY = ['snapshot', 'reports'];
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
  const known: readonly string[] = [...OPTION_KEYS.preset, ...HOST_KEYS];
  return Object.keys(config)
    .filter((key) => !known.includes(key))
    .flatMap((key) => {
      const { choice, distance } = nearest(key, OPTION_KEYS.plugin);
      return distance <= (key.length > 5 ? 2 : 1)
        ? `\`${key}\` is not an option of the changelog plugin. Did you mean "${choice}"?`
        : [];
    });
}

function pluginOptions(
  config: Record<string, unknown>,
  plugins: readonly Types.ConfiguredPlugin[],
  output: string,
  inherited: ChangelogPresetConfig,
  warn: (message: string) => void,
): ChangelogPluginConfig {
  if (plugins.length > 1) {
    throw new InputError(
      `${output} has other plugins too, whose text would be added to it again on each run. Give the changelog an output of its own.`,
    );
  }
  const where = `the config of ${output}`;
  // What stands under the plugin's own name is surely ours.
  const own = Object.values(plugins[0] ?? {}).find(isRecord) ?? {};
  validateOptions(Object.fromEntries(Object.entries(own).filter(([key]) => !HOST_KEYS.includes(key))), 'plugin', where);

  const keys = [...OPTION_KEYS.plugin, ...PRESET_ONLY].filter((key) => key in config);
  const options = {
    ...inherited,
    reports: undefined,
    ...validateOptions(Object.fromEntries(keys.map((key) => [key, config[key]])), 'plugin', where),
  };
  const typos = suspectedTypos(config);
  if (options.baseline === undefined) {
    const remedy =
      'Set it to the previous schema, such as git:origin/main...HEAD:schema.graphql, or use `preset: graphql-codegen-changelog`, which needs none.';
    throw new InputError([`In ${where}, \`baseline\` is missing.`, ...(typos.length > 0 ? typos : [remedy])].join(' '));
  }
  typos.forEach(warn);
  return options;
}

/** Compares the schema with `baseline`, and returns the changelog or fails the run. */
export const plugin: PluginFunction<ChangelogPluginConfig, string> = async (schema, documents, config, info) => {
  const output = info?.outputFile ?? 'CHANGELOG.md';
  const { runInCodegen } = await import('./run');
  const [changelog] = await runInCodegen({
    output,
    schema,
    documents,
    keepsSnapshot: false,
    options: (inherited, warn) => pluginOptions({ ...config }, info?.allPlugins ?? [], output, inherited, warn),
  });
  return changelog?.content ?? '';
};
