import { createRequire } from 'node:module';
import { once } from './collections';

/**
 * This package's version. `package.json` is required by package name, which works wherever the build puts this file.
 */
export const packageVersion = once(
  () => (createRequire(__filename)('graphql-codegen-changelog/package.json') as { version: string }).version,
);
