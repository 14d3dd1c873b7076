import type { Assessment } from '../assess/assess';
import type { Loaded } from '../load/schema-loader';
import type { OperationDocument } from '../operations/link';
import type { ChangelogPresetConfig } from '../options/types';
import type { OutputFile } from '../store/stored-files';

/** One changelog and what it is about. The plugin, the preset and the CLI each make one of these. */
export interface Project {
  readonly options: ChangelogPresetConfig;
  /** The base of relative paths: absolute, and with its links resolved. */
  readonly base: string;
  /** The changelog's absolute path. */
  readonly output: string;
  /** The snapshot's absolute path, if the project keeps one. */
  readonly snapshot: string | undefined;
  readonly current: Loaded;
  /** The operations that the host knows, beside those under `operations`. */
  readonly documents: readonly OperationDocument[];
  readonly today: string;
}

export interface Outcome {
  readonly baselineName: string;
  readonly isFirstRun: boolean;
  readonly assessment: Assessment;
  /** What the host should write, the changelog first. Empty if the gate fails. */
  readonly files: readonly OutputFile[];
}
