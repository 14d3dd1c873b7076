import { restorePublishedEntries } from '../../changelog/drafts/restore';
import type { Changelog } from '../../changelog/parse';
import { normalizeForComparison } from '../../diff/compare/normalize-for-comparison';
import type { OperationDocument } from '../../diff/operations/executable-unit';
import { visibleSchema } from '../../schema/audience/visible-schema';
import type { Schema } from '../../schema/model/schema';
import type { FileSearch } from '../../sources/load/find-files';
import { operationsOf } from '../../sources/load/operations';
import type { ParsedPointer } from '../../sources/load/pointers';
import type { SchemaLoader } from '../../sources/load/schema-loader';
import { type Log, timed, type Warn } from '../../support/logging';
import type { Baseline } from '../baseline/baseline';
import { findBaseline } from '../baseline/find-baseline';
import { readPublishedChangelogs } from '../baseline/published';
import type { Settings } from '../options/settings';
import { readChangelog } from '../store/changelog-file';
import { type PendingFile, readPendingFiles } from '../store/pending';
import type { Project } from './project';
import { type TrafficSource, trafficSource } from './usage';
import type { Workspace } from './workspace';

/** All that the gate needs. A project's run reads it from the config, and the `diff` command from its two arguments. */
export interface GateInputs {
  readonly settings: Settings;
  readonly today: string;
  readonly search: FileSearch;
  /** The changelog's absolute path. `diff` may have none. */
  readonly output: string | undefined;
  readonly changelog: Pick<Changelog, 'blocks'>;
  /** The approvals and notes that stand in files of their own. */
  readonly pending: readonly PendingFile[];
  /** The current schema as the audience sees it, with all the detail that its source can carry. */
  readonly current: Schema;
  /** `whole` is the baseline's schema before it was filtered for the audience. */
  readonly baseline: Baseline & { readonly whole?: Schema };
  /** The baseline and the current schema, without the features that either source lacks, such as applied directives. */
  readonly before: Schema;
  readonly after: Schema;
  readonly documents: readonly OperationDocument[];
  /** Where `documents` came from, to read them at the baseline's commit too. */
  readonly documentPointers: readonly ParsedPointer[];
  readonly traffic: TrafficSource | undefined;
}

/** All that a project's run has read. */
export interface RunInputs extends GateInputs {
  readonly project: Project;
  readonly output: string;
  readonly changelog: Changelog;
  /** Loads the schema that imported history ends at, where the snapshot is missing. */
  readonly loader: SchemaLoader;
}

export async function knownOperations(
  { documents, settings }: Project,
  search: FileSearch,
  log: Log,
): Promise<OperationDocument[]> {
  return [...documents, ...(await operationsOf(search, settings.operations, log))];
}

export async function readInputs(project: Project, workspace: Workspace, warn: Warn, log: Log): Promise<RunInputs> {
  const { settings, base, output, today } = project;
  const search = workspace.search(base, warn, settings.cache, log);
  const loader = workspace.baselineLoader(base, warn, log, settings.cache);
  const current = visibleSchema(project.current.schema, settings.audience, 'the current schema');
  const stored = await readChangelog(search, output);
  const pending = readPendingFiles(base, output, warn);
  const baseline = await timed(log, 'load the baseline', () => findBaseline(loader, project, stored, current));
  // Neither parent of a merge has all the releases, so no checkout of the file could restore those that it lost.
  const parents =
    settings.writesOnRelease && baseline.merge ? await readPublishedChangelogs(stored, output, baseline, '', warn) : [];
  const changelog = parents.length > 0 ? { ...stored, blocks: restorePublishedEntries(stored, parents) } : stored;
  const [before, after] = normalizeForComparison(baseline.schema ?? current, current);
  const documents = await knownOperations(project, search, log);
  return {
    ...{
      project,
      settings,
      today,
      search,
      loader,
      output,
      changelog,
      pending,
      current,
      baseline,
      before,
      after,
      documents,
    },
    documentPointers: [...project.pointers.documents, ...settings.operations],
    traffic: trafficSource(search, settings.usage, documents, today, workspace.memory.traffic),
  };
}
