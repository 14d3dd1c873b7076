import type { Types } from '@graphql-codegen/plugin-helpers';
import type { ChangelogPresetConfig } from '../project/options/types';
import { branded } from './brand';
import { type PresetArguments, presetOutput } from './output-options';

const outputPreset: Types.OutputPreset<ChangelogPresetConfig> = {
  buildGeneratesSection: branded(async (args: PresetArguments): Promise<Types.GenerateOptions[]> => {
    const entry = presetOutput(args);
    const files = await (await import('./run')).runInCodegen(entry);
    return files.map(({ path, content }) => ({
      filename: path,
      plugins: [{ changelog: {} }],
      pluginMap: { changelog: { plugin: () => content } },
      schema: args.schema,
      schemaAst: entry.schema,
      // Given documents, codegen would validate them, and its error would replace our report of the breaking change.
      documents: [],
      config: {},
      contentComparison: 'disk',
    }));
  }),
};

/** Each major version of codegen has an `OutputPreset` type that refuses those of the others. This fits them all. */
interface PresetForEveryHost {
  buildGeneratesSection<Output = Types.GenerateOptions>(args: object): Promise<Output[]>;
}

/** Like the plugin, and also keeps a snapshot and writes reports. Every file goes through codegen's writer. */
export const preset = outputPreset as PresetForEveryHost;
