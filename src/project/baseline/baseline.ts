import type { MergeParent } from '../../gate/assess-merge';
import type { Schema } from '../../schema/model/schema';
import type { Repository } from '../../sources/git/repository';
import { resolveRef } from '../../sources/git/resolve-ref';
import { GitTree } from '../../sources/git/tree';
import { MissingAtRef } from '../../sources/load/find-files';
import { isExclusion, type ParsedPointer, parseGitPointer, showPointers } from '../../sources/load/pointers';
import type { LoadedSchema, SchemaLoader } from '../../sources/load/schema-loader';
import { asList, getOrCreate, unique } from '../../support/collections';

// A baseline is the previous schema, with which the current one is compared.

export interface Baseline {
  readonly name: string;
  /** Undefined on a first run. */
  readonly schema: Schema | undefined;
  /** The files on disk that it came from. */
  readonly files: readonly string[];
  /** The commits whose changelog says what is published: the merge bases, `HEAD`, or the parents of a merge. */
  readonly commits: readonly GitTree[];
  /** The baseline's commit if its ref is neither a merge base nor `HEAD`, such as a tag. */
  readonly tip?: GitTree;
  /** If several of `commits` have a schema: each of these, starting with `schema`. */
  readonly merge?: readonly MergeParent[];
  /** Whether the schema is that of the last release, and so lacks the changes that its commit's approvals are for. */
  readonly isLastRelease?: () => Promise<boolean>;
  /** Further schemas that the run must pass the gate against. No entry is written for them. */
  readonly others?: readonly CommittedBaseline[];
}

/** The commit that the baseline was read from. Undefined if it is not from git. */
export const commitOfBaseline = ({ commits, tip }: Baseline): GitTree | undefined => commits[0] ?? tip;

/** All the commits that the baseline stands for. */
export const commitsOfBaseline = ({ commits, tip }: Baseline): readonly GitTree[] => (tip ? [tip] : commits);

export interface CommittedBaseline extends Baseline {
  readonly schema: Schema;
}

/** A schema as a commit has it. */
export interface CommittedSchema extends Pick<CommittedBaseline, 'name' | 'schema' | 'isLastRelease'> {
  readonly commit: GitTree;
}

export type CommitReader = (commit: GitTree) => Promise<CommittedSchema | undefined>;

/** How far merge bases of merge bases are followed. Two branches can have merged each other for years. */
const MAX_CRISS_CROSSES = 2;

async function readAll(commits: readonly GitTree[], read: CommitReader): Promise<CommittedSchema[]> {
  const found: CommittedSchema[] = [];
  for (const commit of commits) found.push(...asList(await read(commit)));
  return found;
}

async function asParents(all: readonly CommittedSchema[], read: CommitReader, depth = 0): Promise<MergeParent[]> {
  const parents = all.map(async ({ schema, commit: { repository, id } }) => {
    const others = depth > MAX_CRISS_CROSSES ? [] : all.filter(({ commit }) => commit.id !== id);
    const siblings = others.map(async (other) => {
      const ids = await repository.findMergeBases(id, [other.commit.id]);
      const bases = ids.map((base) => new GitTree(repository, base));
      return { schema: other.schema, ancestors: await asParents(await readAll(bases, read), read, depth + 1) };
    });
    return { schema, siblings: await Promise.all(siblings) };
  });
  return Promise.all(parents);
}

/** The baseline that these commits make together. Undefined if none of them has a schema. */
export async function baselineAt(
  commits: readonly GitTree[],
  read: CommitReader,
): Promise<CommittedBaseline | undefined> {
  const known = new Map<string, Promise<CommittedSchema | undefined>>();
  const readOnce: CommitReader = (commit) => getOrCreate(known, commit.id, () => read(commit));
  const found = await readAll(commits, readOnce);
  const [first, second] = found;
  if (!first) return undefined;
  return {
    name: unique(found.map(({ name }) => name)).join(' and '),
    schema: first.schema,
    isLastRelease: first.isLastRelease,
    files: [],
    commits,
    merge: second && (await asParents(found, readOnce)),
  };
}

/** `HEAD`, and during a merge the other parents too. */
export async function headCommits(repository: Repository, head: string): Promise<GitTree[]> {
  const { merging } = await repository.state();
  return [new GitTree(repository, head, 'HEAD'), ...merging.map((id) => new GitTree(repository, id, 'MERGE_HEAD'))];
}

/** Loads the `baseline` option. A path that the git ref lacks is an error, or with `allowMissing` a first run. */
export async function loadBaseline(
  loader: SchemaLoader,
  pointers: readonly ParsedPointer[],
  allowMissing: boolean,
): Promise<Baseline> {
  const { base, repositories } = loader.search;
  const name = showPointers(pointers);
  const refs = unique(
    pointers.filter((pointer) => !isExclusion(pointer)).flatMap(({ text }) => parseGitPointer(text)?.ref ?? []),
  );
  const ref = refs.length === 1 ? refs[0] : undefined;
  const loadOrMissing = (given: readonly ParsedPointer[], tolerant: boolean): Promise<LoadedSchema | undefined> =>
    loader.load(given).catch((error: unknown) => {
      if (tolerant && error instanceof MissingAtRef) return undefined;
      throw error;
    });
  const isHeadOrMergeBase = ref !== undefined && (ref === 'HEAD' || ref === '@' || ref.includes('...'));
  if (!isHeadOrMergeBase) {
    const loaded = await loadOrMissing(pointers, allowMissing);
    const repository = ref === undefined ? undefined : repositories.require(base, name);
    const tip = repository && ref && new GitTree(repository, await resolveRef(repository, ref, name), ref);
    return { name, schema: loaded?.schema, files: loaded?.files ?? [], commits: [], tip: tip || undefined };
  }

  const repository = repositories.require(base, name);
  const commit = await resolveRef(repository, ref, name);
  if (ref.includes('...')) {
    const loaded = await loadOrMissing(pointers, allowMissing);
    return { name, schema: loaded?.schema, files: [], commits: [new GitTree(repository, commit, ref)] };
  }
  const commits = await headCommits(repository, commit);
  const found = await baselineAt(commits, async (tree) => {
    const { id } = tree;
    const moved = pointers.map((pointer) => ({ ...pointer, text: pointer.text.replace(`git:${ref}:`, `git:${id}:`) }));
    const loaded = await loadOrMissing(id === commit ? pointers : moved, true);
    return loaded && { name, schema: loaded.schema, commit: tree };
  });
  if (!found) await loadOrMissing(pointers, allowMissing);
  return found ?? { name, schema: undefined, files: [], commits };
}
