import type { Timeline } from '../../changelog/drafts/past';
import type { Assessment } from '../../gate/assess';
import { displayPath } from '../../sources/files/paths';
import { getOrCreate } from '../../support/collections';
import { InputError } from '../../support/errors';
import { headSnapshotPath } from '../store/release-snapshot';
import type { OutputFile } from '../store/stored-files';
import type { Project } from './project';
import type { WatchMemory } from './workspace';

/** The part of a run that differs between `writeOn: change` and `writeOn: release`. */
export interface RunPlan {
  readonly timeline: Timeline;
  /** The files of a run that has passed the gate, the changelog first. */
  readonly outputs: (assessment: Assessment) => Promise<OutputFile[]>;
}

/** Throws if two outputs share a path, or if an output would overwrite a schema file. */
export function assertNoOverlap(
  project: Project,
  baselineFiles: readonly string[],
  files: readonly OutputFile[],
  claims: WatchMemory['outputOwners'],
): void {
  const snapshots = project.snapshot ? [project.snapshot, headSnapshotPath(project.snapshot)] : [];
  const inputs = [...project.current.files, ...baselineFiles.filter((path) => !snapshots.includes(path))];
  for (const [index, { path }] of files.entries()) {
    const isTaken = getOrCreate(claims, path, () => project.output) !== project.output;
    if (!isTaken && !inputs.includes(path) && files.findIndex((other) => other.path === path) === index) continue;
    throw new InputError(
      `${displayPath(project.base, path)} is an output, and also a schema or another output. ` +
        'Give each changelog, `snapshot` and report a file of its own.',
    );
  }
}
