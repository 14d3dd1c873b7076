import type { PluginFunction } from '@graphql-codegen/plugin-helpers';
import type { ChangelogPluginConfig } from '../project/options/types';
import { branded } from './brand';

/** Compares the schema with `baseline`, and returns the changelog or fails the run. */
export const plugin = branded<PluginFunction<ChangelogPluginConfig, string>>(
  async (schema, documents, config, info) => {
    const { outputFile: output = 'CHANGELOG.md', allPlugins: plugins = [] } = info ?? {};
    const entry = { output, kind: 'plugin', config: { ...config }, plugins, schema, documents } as const;
    const [changelog] = await (await import('./run')).runInCodegen(entry);
    return changelog?.content ?? '';
  },
);
