import type { WorkflowSetup } from '../../src/cli/workflows/setup';

export const SETUP: WorkflowSetup = {
  writeOn: 'release',
  trunk: 'main',
  packageManager: 'npm',
  folder: '.',
  installFolder: '.',
  flags: [],
};
