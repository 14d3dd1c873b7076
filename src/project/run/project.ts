import type { OperationDocument } from '../../diff/operations/executable-unit';
import { withProjectLoaderOptions } from '../../sources/load/project-pointers';
import { currentDay } from '../../support/dates';
import type { BaselineConfig } from '../baseline/config';
import { snapshotPath } from '../store/snapshot';

/** One changelog and what it is about. The plugin, the preset and the CLI each make one of these. */
export interface Project extends BaselineConfig {
  /** The base of relative paths: absolute, and with its links resolved. */
  readonly base: string;
  /** The operations from the `documents` of codegen or graphql-config. Those under `operations` are loaded later. */
  readonly documents: readonly OperationDocument[];
  readonly today: string;
  /** Called after a run that passes without changes, so that the host can spare the next run some work. */
  readonly onUnchanged?: () => Promise<void>;
}

export function createProject(given: Omit<Project, 'snapshot' | 'today'>): Project {
  const { settings, base, output, pointers } = given;
  return {
    ...given,
    settings: {
      ...settings,
      baseline: withProjectLoaderOptions(settings.baseline, pointers),
      operations: withProjectLoaderOptions(settings.operations, pointers),
    },
    snapshot: settings.keepsSnapshot ? snapshotPath(base, output, settings.snapshot) : undefined,
    today: currentDay(),
  };
}
