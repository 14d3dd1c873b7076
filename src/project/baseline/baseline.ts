import type { Schema } from '../../schema/model/schema';
import type { Repository } from '../../sources/git/repository';
import { resolveRef } from '../../sources/git/resolve-ref';
import { GitTree } from '../../sources/git/tree';
import { MissingAtRef } from '../../sources/load/find-files';
import { isExclusion, type ParsedPointer, parseGitPointer, showPointers } from '../../sources/load/pointers';
import type { LoadedSchema, SchemaLoader } from '../../sources/load/schema-loader';
import { unique } from '../../support/collections';

// A baseline is the previous schema, with which the current one is compared.

export interface Baseline {
  readonly name: string;
  /** Undefined on a first run. */
  readonly schema: Schema | undefined;
  /** The files on disk that it came from. */
  readonly files: readonly string[];
  /** The commits whose changelog says what is published: a merge base, `HEAD`, or the parents of a merge. */
  readonly commits: readonly GitTree[];
  /** The baseline's commit if its ref is neither a merge base nor `HEAD`, such as a tag. */
  readonly tip?: GitTree;
  /** During an unfinished merge: the schema at `MERGE_HEAD`, and at the merge base of the two parents. */
  readonly merge?: { readonly other: Schema; readonly ancestor: Schema | undefined };
  /** Further schemas that the run must pass the gate against. No entry is written for them. */
  readonly others?: readonly CommittedSchema[];
}

/** The commit that the baseline was read from. Undefined if it is not from git. */
export const commitOfBaseline = ({ commits, tip }: Baseline): GitTree | undefined => commits[0] ?? tip;

/** A schema as a commit has it. */
export interface CommittedSchema {
  readonly name: string;
  readonly schema: Schema;
  readonly commit: GitTree;
}

type ReadSchemaAtCommit = (commit: string) => Promise<Schema | undefined>;

/** The schema at `HEAD`, and during a merge that of the other parent too. */
export async function baselineAtHead(
  repository: Repository,
  head: string,
  read: ReadSchemaAtCommit,
): Promise<Pick<Baseline, 'schema' | 'commits' | 'merge'>> {
  const [other] = (await repository.state()).merging;
  const commits = [
    new GitTree(repository, head, 'HEAD'),
    ...(other ? [new GitTree(repository, other, 'MERGE_HEAD')] : []),
  ];
  const [ours, theirs] = [await read(head), other ? await read(other) : undefined];
  if (!other || !ours || !theirs) return { schema: ours ?? theirs, commits };
  const ancestor = await repository.findMergeBase(head, [other]);
  return { schema: ours, commits, merge: { other: theirs, ancestor: ancestor ? await read(ancestor) : undefined } };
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
  const found = await baselineAtHead(repository, commit, async (id) => {
    const moved = pointers.map((pointer) => ({ ...pointer, text: pointer.text.replace(`git:${ref}:`, `git:${id}:`) }));
    return (await loadOrMissing(id === commit ? pointers : moved, true))?.schema;
  });
  if (!found.schema) await loadOrMissing(pointers, allowMissing);
  return { name, files: [], ...found };
}
