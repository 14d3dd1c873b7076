import type { ProjectPointers } from '../../sources/load/project-pointers';
import type { LoadedSchema } from '../../sources/load/schema-loader';
import type { Settings } from '../options/settings';

/** What decides a project's baseline. */
export interface BaselineConfig {
  readonly settings: Settings;
  /** The changelog's absolute path. */
  readonly output: string;
  /** The snapshot's absolute path, if the project keeps one. */
  readonly snapshot: string | undefined;
  readonly current: LoadedSchema;
  readonly pointers: ProjectPointers;
}
