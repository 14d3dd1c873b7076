/* eslint-disable @typescript-eslint/no-require-imports -- a run without git spares the import */

export const childProcess = (): typeof import('node:child_process') =>
  require('node:child_process') as typeof import('node:child_process');
