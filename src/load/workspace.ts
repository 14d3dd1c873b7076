import { remember } from '../support/collections';
import { InputError } from '../support/errors';
import { DEEPEN, findRepositoryRoot, Repository } from './repository';
import type { Piece } from './schema-loader';

/** What the projects of one run share: git processes, and whatever was loaded already. */
export class Workspace {
  private readonly repositories = new Map<string, Repository>();
  readonly pieces = new Map<string, Promise<Piece[]>>();

  repositoryOf(path: string): Repository | undefined {
    const root = findRepositoryRoot(path);
    return root === undefined ? undefined : remember(this.repositories, root, () => new Repository(root));
  }

  close(): void {
    for (const { objects } of this.repositories.values()) objects.close();
  }
}

export async function withWorkspace<T>(work: (workspace: Workspace) => Promise<T>): Promise<T> {
  const workspace = new Workspace();
  try {
    return await work(workspace);
  } finally {
    workspace.close();
  }
}

/** One project's view of a run. */
export interface LoadContext {
  readonly workspace: Workspace;
  /** The base of relative paths: absolute, and with its links resolved. */
  readonly base: string;
  readonly warn: (message: string) => void;
}

export function requireRepository({ workspace, base }: LoadContext, usedBy: string): Repository {
  const repository = workspace.repositoryOf(base);
  if (repository) return repository;
  throw new InputError(
    `${usedBy} needs git, but ${base} is not in a git repository. Run it in a clone, or give a file.`,
  );
}

/** The commit that a ref or `A...B` means. During a merge, `HEAD` in `A...B` stands for all parents. */
export async function resolveRef(repository: Repository, ref: string, usedBy: string): Promise<string> {
  if (!ref.includes('...')) return repository.commit(ref, usedBy);
  const sides = ref.split('...').map((side) => side || 'HEAD');
  const [first = '', second = ''] = sides[0] === 'HEAD' ? sides.toReversed() : sides;
  const { isShallow, merging } = await repository.state();
  const [one, other] = [await repository.commit(first, usedBy), await repository.commit(second, usedBy)];
  const base = await repository.findMergeBase(one, second === 'HEAD' ? [other, ...merging] : [other]);
  if (base) return base;
  throw new InputError(
    isShallow
      ? `${usedBy}: this is a shallow clone, and it does not reach back to where ${second} left ${first}. ${DEEPEN}`
      : `${usedBy}: ${first} and ${second} share no history, so they have no merge base. Name one commit instead.`,
  );
}
