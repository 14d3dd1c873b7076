export { plugin } from './codegen/plugin';
export { preset } from './codegen/preset';
export { diffSchemas, operationFingerprints } from './library';
export { ChangelogExtension } from './options/extension';

export type { SchemaInput } from './parse/from-input';
export type {
  ChangelogExtensionConfig,
  ChangelogPluginConfig,
  ChangelogPresetConfig,
  DiffOptions,
} from './options/types';
export type { Change, Report } from './render/report';
