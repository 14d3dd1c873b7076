import { DefinitionStore } from '../model/definition-store';
import type { CacheOptions } from '../options/types';
import { remember } from '../support/collections';
import { InputError } from '../support/errors';
import type { CacheEntry } from './cache-entry';
import { DEEPEN, findRepositoryRoot, Repository } from './repository';
import type { Pointed } from './schema-loader';

/** What the projects of one run share: git processes, and whatever was loaded already. */
export class Workspace {
  private readonly repositories = new Map<string, Repository>();
  readonly pointed = new Map<string, Promise<Pointed>>();

  /** Under `--watch`, the arguments last from run to run. */
  constructor(
    readonly definitions = new DefinitionStore(),
    readonly memory?: Map<string, CacheEntry>,
    /** The changelog that each output file belongs to. */
    readonly claims = new Map<string, string>(),
  ) {}

  /** Overrules every project's `cache`, but leaves its `namespace` to the fingerprints. */
  isCacheOff = false;

  repositoryOf(path: string): Repository | undefined {
    const root = findRepositoryRoot(path);
    return root === undefined ? undefined : remember(this.repositories, root, () => new Repository(root));
  }

  close(): void {
    for (const { objects } of this.repositories.values()) objects.close();
  }
}

export async function withWorkspace<T>(
  work: (workspace: Workspace) => Promise<T>,
  workspace = new Workspace(),
): Promise<T> {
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
  /** For `--verbose`. */
  readonly log?: (message: string) => void;
  /** Set only while a baseline is loaded. */
  readonly cache?: CacheOptions;
}

export function forBaseline(context: LoadContext, cache: boolean | CacheOptions = true): LoadContext {
  if (cache !== false && !context.workspace.isCacheOff) return { ...context, cache: cache === true ? {} : cache };
  context.log?.('cache is off');
  return context;
}

export async function timed<T>({ log }: LoadContext, step: string, work: () => T | Promise<T>): Promise<T> {
  if (!log) return work();
  const start = performance.now();
  const result = await work();
  log(`${step}: ${Math.round(performance.now() - start)} ms`);
  return result;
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
