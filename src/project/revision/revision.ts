import type { Changelog } from '../../changelog/parse';
import type { OperationDocument } from '../../diff/operations/executable-unit';
import type { Schema } from '../../schema/model/schema';
import type { GitTree } from '../../sources/git/tree';
import type { ProjectPaths } from '../project';
import type { StoredTexts } from '../store/stored-files';
import type { StoredSnapshot } from './stored-snapshot';

/** The project as the work tree or one commit has it. Each part is read when it is first asked for, and only once. */
export interface ProjectRevision {
  readonly paths: () => Promise<ProjectPaths>;
  /** Empty if there is none. Undefined, after a warning, if a commit's is damaged. */
  readonly changelog: () => Promise<Changelog | undefined>;
  readonly snapshot: () => Promise<StoredSnapshot | undefined>;
  /** The snapshot that follows a schema which git does not hold. */
  readonly movingSnapshot: () => Promise<StoredSnapshot | undefined>;
  /** The files of notes and approvals. */
  readonly pending: () => Promise<StoredTexts>;
  /** What today's `schema` pointers give, for all audiences. Undefined if they are remote, or give nothing valid. */
  readonly schema: () => Promise<Schema | undefined>;
  readonly operations: () => Promise<readonly OperationDocument[]>;
  /** Any other files, such as reports. */
  readonly texts: (paths: readonly string[]) => Promise<StoredTexts>;
}

export interface CommitRevision extends ProjectRevision {
  readonly commit: GitTree;
  /** Unparsed, for a search through many commits. */
  readonly changelogText: () => Promise<string>;
}
