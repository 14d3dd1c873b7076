import type { OperationDocument } from '../../diff/operations/executable-unit';
import type { MergeParent } from '../../gate/assess-merge';
import type { Schema } from '../../schema/model/schema';
import { GitTree } from '../../sources/git/tree';
import { asList, getOrCreate, unique } from '../../support/collections';
import type { LastRelease } from '../plan/inputs';
import { snapshotPaths } from '../project';
import type { CommitRevision, Revisions } from '../revision/revisions';

// A baseline is the previous schema, with which the current one is compared.

export interface Baseline {
  readonly name: string;
  /** Undefined on a first run. */
  readonly schema: Schema | undefined;
  /** The files on disk that it came from. */
  readonly files: readonly string[];
  /** The commits that it stands for, which say what is published: the merge bases, `HEAD`, or a merge's parents. */
  readonly revisions: readonly CommitRevision[];
  /** It is a ref that need not be in this branch's history, such as a tag or the trunk's newest commit. */
  readonly isFixedRef?: boolean;
  /** If several of `revisions` have a schema: each of these, starting with `schema`. */
  readonly mergeParents?: readonly MergeParent[];
  /** The schema is older than its commit, as the last release is. The approvals in that commit are then still needed. */
  readonly isBehindCommit?: boolean;
  /** Set if it is the last release's snapshot on disk. */
  readonly lastRelease?: LastRelease;
}

/** A schema as a commit has it. */
export interface CommittedSchema extends Pick<Baseline, 'name' | 'isBehindCommit'> {
  readonly schema: Schema;
}

export type SchemaReader = (revision: CommitRevision) => Promise<CommittedSchema | undefined>;

type Parent = CommittedSchema & { readonly commit: GitTree };
type ReadParents = (commits: readonly GitTree[]) => Promise<Parent[]>;

/** How far merge bases of merge bases are followed. Two branches can have merged each other for years. */
const MAX_CRISS_CROSSES = 2;

async function asMergeParents(all: readonly Parent[], read: ReadParents, depth = 0): Promise<MergeParent[]> {
  const parents = all.map(async ({ schema, commit: { repository, id } }) => {
    const others = depth > MAX_CRISS_CROSSES ? [] : all.filter(({ commit }) => commit.id !== id);
    const siblings = others.map(async (other) => {
      const ids = await repository.findMergeBases(id, [other.commit.id]);
      const bases = await read(ids.map((base) => new GitTree(repository, base)));
      return { schema: other.schema, ancestors: await asMergeParents(bases, read, depth + 1) };
    });
    return { schema, siblings: await Promise.all(siblings) };
  });
  return Promise.all(parents);
}

/** The baseline that these commits make together. Undefined if none of them has a schema. */
export async function baselineAt(
  revisions: Revisions,
  commits: readonly GitTree[],
  readSchema: SchemaReader,
): Promise<Baseline | undefined> {
  const known = new Map<string, Promise<CommittedSchema | undefined>>();
  const read: ReadParents = async (wanted) => {
    const parents: Parent[] = [];
    for (const commit of wanted) {
      const committed = await getOrCreate(known, commit.id, () => readSchema(revisions.at(commit)));
      parents.push(...asList(committed && { ...committed, commit }));
    }
    return parents;
  };
  const found = await read(commits);
  const [first, second] = found;
  return (
    first && {
      name: unique(found.map(({ name }) => name)).join(' and '),
      schema: first.schema,
      files: [],
      revisions: commits.map((commit) => revisions.at(commit)),
      mergeParents: second && (await asMergeParents(found, read)),
      isBehindCommit: first.isBehindCommit,
    }
  );
}

/** `HEAD`, and during a merge the other parents too. */
export async function headCommits(head: GitTree): Promise<GitTree[]> {
  const { merging } = await head.repository.state();
  return [head, ...merging.map((id) => new GitTree(head.repository, id, 'MERGE_HEAD'))];
}

/** The commit that a baseline dates from. For our snapshot on disk, that is the one which last changed it. */
export async function revisionOf(revisions: Revisions, baseline: Baseline): Promise<CommitRevision | undefined> {
  const { repository, project } = revisions;
  const path = baseline.files.find((file) => snapshotPaths(project).includes(file));
  if (path === undefined || !repository || !(await revisions.head())) return baseline.revisions[0];
  const [id] = await repository.lines(['rev-list', '-1', 'HEAD', '--', repository.pathspec(path)]);
  return id === undefined ? undefined : revisions.at(new GitTree(repository, id));
}

/** A client's operations as they were at its baseline, so that mending a query keeps the cause in the entry. */
export const previousOperations = async (
  revisions: Revisions,
  baseline: Baseline,
): Promise<readonly OperationDocument[]> => (await (await revisionOf(revisions, baseline))?.operations()) ?? [];
