import type { OperationDocument } from '../diff/operations/executable-unit';
import { type ProjectPointers, withProjectLoaderOptions } from '../sources/load/project-pointers';
import type { LoadedSchema } from '../sources/load/schema-loader';
import { currentDay } from '../support/dates';
import type { Settings } from './options/settings';
import { headSnapshotPath } from './store/release-snapshot';
import { snapshotPath } from './store/snapshot';

/** One changelog and what it is about. The plugin, the preset and the CLI each make one of these. */
export interface Project {
  readonly settings: Settings;
  /** The base of relative paths: absolute, and with its links resolved. */
  readonly base: string;
  /** The changelog's absolute path. */
  readonly output: string;
  /** The snapshot's absolute path, if the project keeps one. */
  readonly snapshot: string | undefined;
  readonly pointers: ProjectPointers;
  readonly current: LoadedSchema;
  /** The operations from the `documents` of codegen or graphql-config. Those under `operations` are loaded later. */
  readonly documents: readonly OperationDocument[];
  readonly today: string;
  /** Called after a run that passes without changes, so that the host can spare the next run some work. */
  readonly onUnchanged?: () => Promise<void>;
}

export type ProjectPaths = Pick<Project, 'output' | 'snapshot'>;

/** The moving snapshot, which need not exist, and the snapshot. */
export const snapshotPaths = ({ snapshot }: ProjectPaths): string[] =>
  snapshot ? [headSnapshotPath(snapshot), snapshot] : [];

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
