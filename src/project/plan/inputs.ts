import type { Changelog } from '../../changelog/parse';
import type { OperationDocument } from '../../diff/operations/executable-unit';
import type { Schema } from '../../schema/model/schema';
import type { Warn } from '../../support/logging';
import type { Project } from '../project';
import type { ReportKind } from '../store/options';
import type { StoredTexts } from '../store/stored-files';

// A plan says which files a run or a release writes. It is made from the data below, and reads neither disk nor git.

/** The files that go with a changelog: its snapshots, reports and changesets. */
export interface SideFiles {
  /** The absolute path of each report that is configured. */
  readonly reportPaths: Partial<Record<ReportKind, string>>;
  /** Where changesets go, if they are configured. */
  readonly changesetFolder: string | undefined;
  readonly onDisk: StoredTexts;
  /** The reports and changesets at each of the baseline's commits. */
  readonly published: readonly { readonly id: string; readonly texts: StoredTexts }[];
}

/** What every plan is made from. */
export interface PlanInputs {
  readonly project: Pick<Project, 'settings' | 'base' | 'output' | 'snapshot' | 'pointers' | 'today'>;
  readonly changelog: Changelog;
  /** The schema as the audience sees it. */
  readonly current: Schema;
  readonly documents: readonly OperationDocument[];
  readonly files: SideFiles;
  readonly warn: Warn;
}

/** The snapshot on disk under `writeOn: release`, mended if need be. */
export interface LastRelease {
  readonly schema: Schema;
  /** What its file should hold. */
  readonly text: string;
  /** A release wrote its entry and was cut off, so `schema` is still the one before that entry. */
  readonly isCutOff?: boolean;
}
