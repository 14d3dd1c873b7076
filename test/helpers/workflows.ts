import type { WorkflowSetup } from '../../src/cli/workflows/workflow-files';

export const SETUP: WorkflowSetup = {
  writeOn: 'release',
  trunk: 'main',
  packageManager: 'npm',
  folder: '.',
  installFolder: '.',
  flags: [],
};
