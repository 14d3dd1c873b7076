import type { PluginFunction } from '@graphql-codegen/plugin-helpers';
import type { ChangelogPluginConfig } from '../project/options/types';
import { branded } from './brand';

/** Compares the schema with `baseline`, and returns the changelog or fails the run. */
export const plugin = branded<PluginFunction<ChangelogPluginConfig, string>>(
  async (schema, documents, config, info) => {
    const { runInCodegen } = await import('./run');
    const { outputFile: output = 'CHANGELOG.md', allPlugins: plugins = [] } = info ?? {};
    const [changelog] = await runInCodegen({
      output,
      kind: 'plugin',
      config: { ...config },
      plugins,
      schema,
      documents,
    });
    return changelog?.content ?? '';
  },
);
