import { DISK, type FileTree } from '../files/file-tree';
import { inTree } from '../files/found-file';
import { displayPath } from '../files/paths';
import { DEEPEN, type Repository } from '../git/repository';
import { resolveRef } from '../git/resolve-ref';
import { GitTree } from '../git/tree';
import { MissingAtRef } from '../load/find-files';
import { isExclusion, type ParsedPointer, parseGitPointer, showPointers } from '../load/pointers';
import type { Loaded, SchemaLoader } from '../load/schema-loader';
import type { Schema } from '../model/schema';
import { assemble } from '../parse/assemble';
import { unique } from '../support/collections';
import { InputError } from '../support/errors';

export interface Baseline {
  readonly name: string;
  /** Nothing on a first run. */
  readonly schema: Schema | undefined;
  /** The files on disk that it came from. */
  readonly files: readonly string[];
  /** The commits whose changelog says what is published: a merge base, `HEAD`, or the parents of a merge. */
  readonly commits: readonly GitTree[];
  /** The commit of any other git ref. */
  readonly tip?: GitTree;
  /** While `HEAD` stands for two parents: the other one, and their own merge base. */
  readonly merge?: { readonly other: Schema; readonly ancestor: Schema | undefined };
}

type Reader = (commit: string) => Promise<Schema | undefined>;

async function atHead(
  repository: Repository,
  head: string,
  read: Reader,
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

/** The baseline that the user points to. Only `allowMissing` can make it a first run. */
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
  const loadOrMissing = (given: readonly ParsedPointer[], tolerant: boolean): Promise<Loaded | undefined> =>
    loader.load(given).catch((error: unknown) => {
      if (tolerant && error instanceof MissingAtRef) return undefined;
      throw error;
    });
  const isAnchored = ref !== undefined && (ref === 'HEAD' || ref === '@' || ref.includes('...'));
  if (!isAnchored) {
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
  const found = await atHead(repository, commit, async (id) => {
    const moved = pointers.map((pointer) => ({ ...pointer, text: pointer.text.replace(`git:${ref}:`, `git:${id}:`) }));
    return (await loadOrMissing(id === commit ? pointers : moved, true))?.schema;
  });
  if (!found.schema) await loadOrMissing(pointers, allowMissing);
  return { name, files: [], ...found };
}

const TRUNKS = ['origin/HEAD', 'origin/main', 'origin/master'];

/** Where this branch left the main one, if there is one. */
async function findBranchPoint(repository: Repository, head: string, usedBy: string): Promise<GitTree | undefined> {
  const { isShallow, merging } = await repository.state();
  let trunk: { ref: string; id: string } | undefined;
  for (const ref of TRUNKS) {
    const id = trunk ? undefined : await repository.findCommit(`refs/remotes/${ref}`);
    if (id) trunk = { ref, id };
  }
  const base = trunk && (await repository.findMergeBase(trunk.id, [head, ...merging]));
  if (base) return new GitTree(repository, base, `the merge base with ${trunk?.ref}`);
  // Falling back to HEAD here would compare a branch with itself, and pass whatever it broke.
  if (!isShallow) return undefined;
  throw new InputError(
    `${usedBy} cannot be found: this is a shallow clone, and it does not reach back to where this branch left origin/main. ${DEEPEN}`,
  );
}

/** The preset's default: its own snapshot, from the merge base, else `HEAD`, else the disk. */
export async function loadSnapshotBaseline(loader: SchemaLoader, path: string): Promise<Baseline> {
  const { base, repositories } = loader.search;
  const file = displayPath(base, path);
  const read = async (tree: FileTree): Promise<Schema | undefined> => {
    if ((await tree.kindOf(path)) !== 'file') return undefined;
    try {
      const [piece] = await loader.loadFiles([{ tree, path, name: file, isNamed: true }], file + tree.where);
      return await inTree(tree, () => assemble(piece?.parts ?? [], file));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(
        `The snapshot is damaged. ${error.message} If it cannot be restored, set \`baseline\` to the previous schema until a new one is committed.`,
      );
    }
  };

  const repository = repositories.around(path);
  const head = await repository?.findCommit('HEAD');
  if (repository && head) {
    const branchPoint = await findBranchPoint(repository, head, `The published version of ${file}`);
    const schema = branchPoint && (await read(branchPoint));
    if (schema) return { name: file + branchPoint.where, schema, files: [], commits: [branchPoint] };
    const found = await atHead(repository, head, (id) =>
      read(new GitTree(repository, id, id === head ? 'HEAD' : undefined)),
    );
    if (found.schema) return { name: `${file} at HEAD`, files: [], ...found };
  }
  return { name: file, schema: await read(DISK), files: [path], commits: [] };
}
