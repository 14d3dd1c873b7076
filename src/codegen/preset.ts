import { existsSync, readFileSync } from 'node:fs';
import type { Types } from '@graphql-codegen/plugin-helpers';
import type { ChangelogPresetConfig } from '../options/types';
import { OPTION_KEYS, validateOptions } from '../options/validate';
import type { OutputFile } from '../store/stored-files';
import { remember } from '../support/collections';
import { InputError } from '../support/errors';
import { graphql } from '../support/lazy';

type PresetArguments = Types.PresetFnArgs<ChangelogPresetConfig>;

/** Under `config` these would do nothing, and a gate that is not what its author thinks is worse than none. */
const MISPLACED_KEYS = OPTION_KEYS.preset.filter((key) => key !== 'cache');

function presetOptions(
  { baseOutputDir: output, presetConfig, plugins, config }: PresetArguments,
  inherited: ChangelogPresetConfig,
  warn: (message: string) => void,
): ChangelogPresetConfig {
  if (/[\\/]$/.test(output))
    throw new InputError(`${output} is a folder. Name the changelog itself, such as ${output}CHANGELOG.md.`);
  if (plugins.length > 0)
    throw new InputError(`${output} lists plugins, but the changelog preset runs none. Remove \`plugins\` from it.`);
  const options = { ...inherited, ...validateOptions(presetConfig, 'preset', `the presetConfig of ${output}`) };
  for (const key of MISPLACED_KEYS.filter((name) => name in config && !(name in options))) {
    warn(
      `\`${key}\` stands under \`config\`, which the preset of ${output} does not read. Move it to \`presetConfig\`.`,
    );
  }
  return options;
}

const emittedByOutput = new Map<string, Set<string>>();

/** Under `--watch`, codegen deletes a file that it got last time and not this time, such as an earlier changeset. */
function withEarlierFiles(files: readonly OutputFile[]): OutputFile[] {
  const emitted = remember(emittedByOutput, files[0]?.path ?? '', () => new Set<string>());
  const earlier = [...emitted].filter((path) => !files.some((file) => file.path === path) && existsSync(path));
  for (const { path } of files) emitted.add(path);
  return [...files, ...earlier.map((path) => ({ path, content: readFileSync(path, 'utf8') }))];
}

const outputPreset: Types.OutputPreset<ChangelogPresetConfig> = {
  async buildGeneratesSection(args) {
    const schemaAst = args.schemaAst ?? graphql().buildASTSchema(args.schema, { assumeValid: true });
    const { runInCodegen } = await import('./run');
    const files = await runInCodegen({
      output: args.baseOutputDir,
      schema: schemaAst,
      documents: args.documents,
      keepsSnapshot: true,
      options: (inherited, warn) => presetOptions(args, inherited, warn),
    });
    return withEarlierFiles(files).map(({ path, content }) => ({
      filename: path,
      plugins: [{ changelog: {} }],
      pluginMap: { changelog: { plugin: () => content } },
      schema: args.schema,
      schemaAst,
      // Checking them again would replace our account of a break by the host's validation error.
      documents: [],
      config: {},
      contentComparison: 'disk',
    }));
  },
};

/** Each major version of codegen has an `OutputPreset` type that refuses those of the others. This fits them all. */
interface PresetForEveryHost {
  buildGeneratesSection<Output = Types.GenerateOptions>(args: object): Promise<Output[]>;
}

/** Like the plugin, and also keeps a snapshot and writes reports. Every file goes through codegen's writer. */
export const preset = outputPreset as PresetForEveryHost;
