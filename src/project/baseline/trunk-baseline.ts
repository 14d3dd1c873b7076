import { findBranchPoints } from '../../sources/git/trunk';
import type { FileSearch } from '../../sources/load/find-files';
import { asList } from '../../support/collections';
import { type Baseline, baselineAt, type CommitReader, headCommits } from './baseline';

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
  const forGate: CommitReader = async (commit) => (await atCommit(commit)) ?? forGateOnly?.(commit);
  const ofTarget = asList(await baselineAt(target, forGate));
  const published = await baselineAt(trunk, atCommit);
  // A trunk from before the changelog was started has published its schema all the same.
  const isWhole = (published ? (published.merge?.length ?? 1) : 0) === trunk.length;
  const others = [...asList(isWhole || !forGateOnly ? undefined : await baselineAt(trunk, forGate)), ...ofTarget];
  if (published) return { ...published, others };

  const atHead = await baselineAt(await headCommits(repository, head), atCommit);
  return { ...(atHead ? { ...atHead, name: nameAtHead } : await onDisk()), others };
}
