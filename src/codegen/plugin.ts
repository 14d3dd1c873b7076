import type { PluginFunction } from '@graphql-codegen/plugin-helpers';
import type { ChangelogPluginConfig } from '../project/options/types';
import { branded } from './brand';
import { pluginOutput } from './output-options';

/** Compares the schema with `baseline`, and returns the changelog or fails the run. */
export const plugin = branded<PluginFunction<ChangelogPluginConfig, string>>(
  async (schema, documents, config, info) => {
    const { runInCodegen } = await import('./run');
    const [changelog] = await runInCodegen(
      pluginOutput(info?.outputFile ?? 'CHANGELOG.md', schema, documents, config, info?.allPlugins ?? []),
    );
    return changelog?.content ?? '';
  },
);
