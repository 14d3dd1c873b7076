import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { type Changelog, parseChangelog } from '../../changelog/parse';
import type { OperationDocument } from '../../diff/operations/executable-unit';
import { visibleSchema } from '../../schema/audience/visible-schema';
import type { Schema } from '../../schema/model/schema';
import { DISK, type FileTree } from '../../sources/files/file-tree';
import { sparseFiles } from '../../sources/git/gone-files';
import type { Repository } from '../../sources/git/repository';
import { GitTree } from '../../sources/git/tree';
import type { FileAccess } from '../../sources/load/find-files';
import { operationsOf } from '../../sources/load/operations';
import { isExclusion, isOnDisk, isRemote, type ParsedPointer } from '../../sources/load/pointers';
import type { SchemaLoader } from '../../sources/load/schema-loader';
import { getOrCreate, once } from '../../support/collections';
import { ignoreInputError, isInvalidInput, messageOf } from '../../support/errors';
import type { Log } from '../../support/logging';
import { type Project, type ProjectPaths, snapshotPaths } from '../project';
import { isPendingName, pendingFolder, readPendingTexts } from '../store/pending';
import { headSnapshotPath } from '../store/release-snapshot';
import { readCommitted, readStored, type StoredTexts } from '../store/stored-files';
import { findProjectPaths } from './former-paths';
import { loadSchemaAtCommit, pointersAt } from './schema-at-commit';
import { readSnapshot, type StoredSnapshot } from './stored-snapshot';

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

type ReadText = (path: string) => Promise<string | undefined>;

async function readAll(paths: readonly string[], read: ReadText): Promise<StoredTexts> {
  const found = await Promise.all(paths.map(async (path) => [path, await read(path)] as const));
  return new Map(found.flatMap(([path, text]) => (text === undefined ? [] : [[path, text]])));
}

/** One project in the work tree, and at each commit that a command asks about. */
export class Revisions {
  /** The project's schema as its audience sees it. */
  readonly current: Schema;
  readonly repository: Repository | undefined;
  readonly workTree: ProjectRevision;
  private readonly commits = new Map<string, CommitRevision>();

  /** `changelog` is the one in the work tree. Its markers identify the project at a commit before a move. */
  constructor(
    readonly project: Project,
    readonly changelog: Changelog,
    readonly access: FileAccess,
    readonly loader: SchemaLoader,
    private readonly log: Log,
  ) {
    this.current = this.visible(project.current.schema, 'the current schema');
    this.repository = access.repositories.containing(project.snapshot ?? project.output);
    this.workTree = this.inWorkTree();
  }

  /** Where the operations come from. */
  get operationPointers(): ParsedPointer[] {
    return [...this.project.pointers.documents, ...this.project.settings.operations];
  }

  /** Those of them that a commit can have, as `git:` pointers. */
  operationPointersAt(commit: GitTree): Promise<ParsedPointer[]> {
    const local = this.operationPointers.filter((pointer) => isOnDisk(pointer) || isExclusion(pointer));
    return pointersAt(this.access, local, commit);
  }

  visible(schema: Schema, name: string): Schema {
    return visibleSchema(schema, this.project.settings.audience, name);
  }

  at(commit: GitTree): CommitRevision {
    return getOrCreate(this.commits, commit.id + commit.where, () => this.atCommit(commit));
  }

  /** Undefined outside git, and before the first commit. */
  async head(): Promise<CommitRevision | undefined> {
    const id = await this.repository?.findCommit('HEAD');
    return this.repository && id ? this.at(new GitTree(this.repository, id, 'HEAD')) : undefined;
  }

  /** Our own files that a sparse checkout leaves out. They count as still there, and are read from `HEAD`. */
  readonly leftOut = once(async (): Promise<string[]> => {
    const { repository, project } = this;
    const { snapshot, output } = project;
    if (!repository || snapshot === undefined || existsSync(snapshot)) return [];
    const paths = [...snapshotPaths(project), pendingFolder(output)].filter((path) => path.startsWith(repository.root));
    return sparseFiles(repository, paths).catch(() => []);
  });

  private snapshotsIn(
    paths: () => Promise<ProjectPaths>,
    treeOf: (path: string) => Promise<FileTree>,
  ): Pick<ProjectRevision, 'snapshot' | 'movingSnapshot'> {
    const reader = (pathFor: (snapshot: string) => string): ProjectRevision['snapshot'] =>
      once(async () => {
        const { snapshot } = await paths();
        const path = snapshot && pathFor(snapshot);
        return path ? readSnapshot(this.access, await treeOf(path), path, this.current) : undefined;
      });
    return { snapshot: reader((path) => path), movingSnapshot: reader(headSnapshotPath) };
  }

  private inWorkTree(): ProjectRevision {
    const { project, access } = this;
    const paths = (): Promise<ProjectPaths> => Promise.resolve(project);
    const commitFor = async (path: string): Promise<GitTree | undefined> =>
      !existsSync(path) && (await this.leftOut()).includes(path) ? (await this.head())?.commit : undefined;
    const texts: ProjectRevision['texts'] = (wanted) =>
      readAll(wanted, async (path) => readStored(project.base, path) ?? readCommitted(await commitFor(path), path));
    return {
      paths,
      changelog: () => Promise.resolve(this.changelog),
      ...this.snapshotsIn(paths, async (path) => (await commitFor(path)) ?? DISK),
      pending: once(async () => {
        const isPending = (path: string): boolean =>
          dirname(path) === pendingFolder(project.output) && isPendingName(basename(path));
        const leftOut = await texts((await this.leftOut()).filter(isPending));
        return new Map([...leftOut, ...readPendingTexts(project.base, project.output, access.warn)]);
      }),
      schema: () => Promise.resolve(project.current.schema),
      operations: once(async () => [
        ...project.documents,
        ...(await operationsOf(access, project.settings.operations, this.log)),
      ]),
      texts,
    };
  }

  private atCommit(commit: GitTree): CommitRevision {
    const paths = once(() => findProjectPaths(commit, this));
    const texts: ProjectRevision['texts'] = (wanted) => readAll(wanted, (path) => readCommitted(commit, path));
    const changelogText = once(async () => (await readCommitted(commit, (await paths()).output)) ?? '');
    return {
      commit,
      paths,
      changelogText,
      changelog: once(async () => this.parseCommitted(await changelogText(), commit)),
      ...this.snapshotsIn(paths, () => Promise.resolve(commit)),
      pending: once(async () => {
        const folder = pendingFolder((await paths()).output);
        const entry = await commit.entry(folder);
        const names = entry?.type === 'folder' ? [...(await commit.repository.folder(entry.id)).keys()] : [];
        return texts(names.filter(isPendingName).map((name) => join(folder, name)));
      }),
      schema: once(() => this.schemaAt(commit)),
      operations: once(() => this.operationsAt(commit)),
      texts,
    };
  }

  private parseCommitted(text: string, { where }: GitTree): Changelog | undefined {
    const { file, storedText } = this.changelog;
    if (text === storedText) return this.changelog;
    try {
      return parseChangelog(text, file + where);
    } catch (error) {
      if (!isInvalidInput(error)) throw error;
      // Only a warning, or the branch that mends it could not run.
      this.access.warn(
        `The committed ${file} cannot be read, so only its current markers tell what is published. ${error.problem}`,
      );
      return undefined;
    }
  }

  private async schemaAt(commit: GitTree): Promise<Schema | undefined> {
    const { pointers, current } = this.project;
    if (pointers.schema.some(isRemote)) return undefined;
    const schema = await ignoreInputError(loadSchemaAtCommit(this.loader, pointers.schema, commit, current.schema));
    if (!schema) commit.assertFiltersRan();
    return schema;
  }

  private async operationsAt(commit: GitTree): Promise<OperationDocument[]> {
    const { access } = this;
    const pointers = await this.operationPointersAt(commit);
    const quietly = { ...access, warn: () => undefined };
    return operationsOf(quietly, pointers, undefined, { role: 'documents', isNeeded: true }).catch((error: unknown) => {
      access.warn(
        `The operations${commit.where} cannot be read, so a change that only they use may go unnoticed. ${messageOf(error)}`,
      );
      return [];
    });
  }
}
