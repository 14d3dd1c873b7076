import { existsSync, readFileSync } from 'node:fs';
import type { Types } from '@graphql-codegen/plugin-helpers';
import type { ChangelogPresetConfig } from '../project/options/types';
import type { OutputFile } from '../project/store/stored-files';
import { getOrCreate } from '../support/collections';
import { branded } from './brand';
import { type PresetArguments, presetOutput } from './output-options';

const emittedByOutput = new Map<string, Set<string>>();

/**
 * Adds the files that earlier runs of this process returned. Under `--watch`, codegen deletes a file that a preset
 * stops returning, such as an earlier changeset.
 */
function withEarlierFiles(files: readonly OutputFile[]): OutputFile[] {
  const emitted = getOrCreate(emittedByOutput, files[0]?.path ?? '', () => new Set<string>());
  const earlier = [...emitted].filter((path) => !files.some((file) => file.path === path) && existsSync(path));
  for (const { path } of files) emitted.add(path);
  return [...files, ...earlier.map((path) => ({ path, content: readFileSync(path, 'utf8') }))];
}

const outputPreset: Types.OutputPreset<ChangelogPresetConfig> = {
  buildGeneratesSection: branded(async (args: PresetArguments): Promise<Types.GenerateOptions[]> => {
    const entry = presetOutput(args);
    const files = await (await import('./run')).runInCodegen(entry);
    return withEarlierFiles(files).map(({ path, content }) => ({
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
