import type { Project } from '../../project/run/project';
import type { Workspace } from '../../project/run/workspace';
import type { Warn } from '../../support/logging';

/** One changelog that the config asks for. */
export interface ChangelogJob {
  /** The changelog's path as the config spells it. */
  readonly name: string;
  /** The changelog's absolute path. */
  readonly output: string;
  readonly load: (workspace: Workspace, warn: Warn) => Promise<Project>;
}

export interface FoundProject {
  readonly name: string;
  /** Rejects if the project's options are wrong, which must not keep the other projects from running. */
  readonly jobs: () => Promise<ChangelogJob[]>;
}
