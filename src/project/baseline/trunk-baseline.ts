import { GitTree } from '../../sources/git/tree';
import { findBranchPoints } from '../../sources/git/trunk';
import type { FileSearch } from '../../sources/load/find-files';
import { asList } from '../../support/collections';
import { type Baseline, baselineAtHead, type CommittedSchema } from './baseline';

type CommitReader = (commit: GitTree) => Promise<CommittedSchema | undefined>;

/** How one setting of `writeOn` finds its earlier schemas. */
interface SchemaFinder {
  readonly nameAtHead: string;
  readonly atCommit: CommitReader;
  /** For a published commit in which `atCommit` finds nothing: a schema to gate against, without an entry for it. */
  readonly forGateOnly?: CommitReader;
  readonly onDisk: () => Promise<Baseline>;
}

/** The baseline of a project that names none: where this branch left the trunk, else `HEAD`, else the disk. */
export async function loadTrunkBaseline(
  { repositories, warn }: FileSearch,
  snapshot: string,
  trunkPatterns: readonly string[],
  { nameAtHead, atCommit, forGateOnly, onDisk }: SchemaFinder,
): Promise<Baseline> {
  const repository = repositories.containing(snapshot);
  const head = await repository?.findCommit('HEAD');
  if (!repository || !head) return onDisk();

  const { trunk, target } = await findBranchPoints(repository, head, trunkPatterns, warn);
  const ofTarget = asList(target && ((await atCommit(target)) ?? (await forGateOnly?.(target))));
  const published = trunk && (await atCommit(trunk));
  if (published) return { ...published, files: [], commits: [trunk], others: ofTarget };

  const others = [...asList(trunk && (await forGateOnly?.(trunk))), ...ofTarget];
  const found = await baselineAtHead(
    repository,
    head,
    async (id) => (await atCommit(new GitTree(repository, id, id === head ? 'HEAD' : undefined)))?.schema,
  );
  return found.schema ? { name: nameAtHead, files: [], ...found, others } : { ...(await onDisk()), others };
}
