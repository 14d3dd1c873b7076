import { compareText, unique } from '../../support/collections';
import type { Repository } from './repository';
import { GitTree } from './tree';

// Finds git branches by name or pattern, and the checkout's merge bases with them.

export interface Branch {
  /** As git takes it, such as `origin/main`. */
  readonly name: string;
  readonly commit: string;
}

function branchNameMatcher(patterns: readonly string[]): (name: string) => boolean {
  const sources = patterns.map((pattern) =>
    pattern
      .replace(/^refs\/(heads|remotes)\//, '')
      .replace(/[^\w*]/g, '\\$&')
      .replace(/\*+/g, '.*'),
  );
  const pattern = new RegExp(`^(?:${sources.join('|')})$`);
  return (name) => pattern.test(name);
}

async function withCommits(repository: Repository, folder: string, names: readonly string[]): Promise<Branch[]> {
  const found = names.map(async (name) => {
    const commit = await repository.findCommit(`refs/${folder}/${name}`);
    return commit ? [{ name, commit }] : [];
  });
  return (await Promise.all(found)).flat();
}

/** The branches of any remote that match, with or without the remote's name. A remote's `HEAD` comes last. */
export async function remoteBranches(repository: Repository, patterns: readonly string[]): Promise<Branch[]> {
  const isMatch = branchNameMatcher(patterns);
  const isHead = (name: string): number => Number(name.endsWith('/HEAD'));
  const { remoteBranches: all } = await repository.state();
  // A remote's name may contain a slash. The remotes need to be listed only if some branch name has two slashes.
  const remotes = all.some((name) => /\/.*\//.test(name)) ? await repository.remotes() : [];
  const withoutRemote = (name: string): string =>
    name.slice((remotes.find((remote) => name.startsWith(`${remote}/`))?.length ?? name.indexOf('/')) + 1);
  const names = all.filter((name) => isMatch(withoutRemote(name)) || isMatch(name));
  return withCommits(
    repository,
    'remotes',
    names.sort((a, b) => isHead(a) - isHead(b)),
  );
}

export async function localBranches(repository: Repository, patterns: readonly string[]): Promise<Branch[]> {
  const names = await repository.lines(['rev-parse', '--symbolic', '--branches']);
  return withCommits(repository, 'heads', names.filter(branchNameMatcher(patterns)));
}

export interface MergeBase {
  readonly commit: GitTree;
  /** Those of the given branches that contain it. */
  readonly branches: readonly Branch[];
}

/**
 * The newest commits of these branches that the checkout contains: one, or several after a merge of branches that had
 * diverged. During a merge, all of its parents count as the checkout.
 */
export async function mergeBasesWith(
  repository: Repository,
  head: string,
  branches: readonly Branch[],
): Promise<MergeBase[]> {
  const tips = unique(branches.map(({ commit }) => commit));
  if (tips.length === 0) return [];
  const parents = [head, ...(await repository.state()).merging];
  const found = unique((await Promise.all(parents.map((parent) => repository.findMergeBases(parent, tips)))).flat());
  const mayOverlap = parents.length > 1 && found.length > 1;
  const ids = mayOverlap ? await repository.lines(['merge-base', '--independent', ...found]) : found;
  const bases = ids.map(async (id): Promise<MergeBase> => {
    const containing =
      tips.length > 1 ? await repository.lines(['for-each-ref', '--format=%(objectname)', '--contains', id]) : tips;
    const own = branches.filter(({ commit }) => containing.includes(commit));
    const name = own[0]?.name ?? id;
    return { commit: new GitTree(repository, id, `${name}...HEAD`, `the merge base with ${name}`), branches: own };
  });
  // A draft starts at the first. Git orders by date, which would change the draft whenever a trunk gets a commit.
  const orderOf = ({ commit }: MergeBase): string => `${commit.ref} ${commit.id}`;
  return (await Promise.all(bases)).sort((a, b) => compareText(orderOf(a), orderOf(b)));
}
