import { createRequire } from 'node:module';
import { once } from './collections';

/** The package finds itself by name, wherever the build has put this code. */
export const packageVersion = once(
  () => (createRequire(__filename)('graphql-codegen-changelog/package.json') as { version: string }).version,
);
