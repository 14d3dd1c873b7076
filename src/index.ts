export { plugin } from './codegen/plugin';
export { preset } from './codegen/preset';
export { diffSchemas, operationFingerprints } from './library';
export { ChangelogExtension } from './project/options/extension';

export type { SchemaInput } from './schema/parse/from-input';
export type {
  ChangelogExtensionConfig,
  ChangelogPluginConfig,
  ChangelogPresetConfig,
  DiffOptions,
} from './project/options/types';
export type { Change, Report } from './report/report';
