import { unique } from '../../support/collections';
import type { Repository } from './repository';
import { GitTree } from './tree';

// Finds git branches by name or pattern, and the checkout's merge base with them.

export interface Branch {
  /** As git takes it, such as `origin/main`. */
  readonly name: string;
  readonly commit: string;
}

export function branchNameMatcher(patterns: readonly string[]): (name: string) => boolean {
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

/**
 * The nearest merge base of the checkout with any of the branches. During a merge, all of its parents count as the
 * checkout.
 */
export async function nearestMergeBase(
  repository: Repository,
  head: string,
  branches: readonly Branch[],
): Promise<GitTree | undefined> {
  const tips = unique(branches.map(({ commit }) => commit));
  if (tips.length === 0) return undefined;
  const parents = [head, ...(await repository.state()).merging];
  const found = await Promise.all(parents.map((parent) => repository.findMergeBase(parent, tips)));
  const bases = unique(found.filter((id) => id !== undefined));
  const [base] = bases.length > 1 ? await repository.lines(['merge-base', '--independent', ...bases]) : bases;
  if (!base) return undefined;
  const containing =
    tips.length > 1 ? await repository.lines(['for-each-ref', '--format=%(objectname)', '--contains', base]) : tips;
  const name = branches.find(({ commit }) => containing.includes(commit))?.name ?? base;
  return new GitTree(repository, base, `${name}...HEAD`, `the merge base with ${name}`);
}
