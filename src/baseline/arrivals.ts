import { displayPath } from '../files/paths';
import type { Repository } from '../git/repository';
import type { GitTree } from '../git/tree';

/** The day in UTC on which each entry reached the branch of this commit, by its id. Clients saw nothing of it before. */
export async function arrivalsOf(
  repository: Repository,
  commit: GitTree | undefined,
  changelog: string,
): Promise<Map<string, string>> {
  // The merge base may lie on a branch that was merged, whose own commits are older than their arrival.
  const branch = commit?.ref.includes('...')
    ? commit.ref.split('...').find((side) => side !== '' && side !== 'HEAD')
    : commit?.id;
  const tip = await repository.findCommit(branch ?? 'HEAD');
  const arrivals = new Map<string, string>();
  if (!tip) return arrivals;
  const form = [
    '--first-parent',
    '-m',
    '-p',
    '-U0',
    '--text',
    '--follow',
    '--no-color',
    '--no-ext-diff',
    '--no-textconv',
    '--format=@%ct',
  ];
  const path = displayPath(repository.root, changelog);
  let day = '';
  for (const line of await repository.lines([
    '-c',
    'log.showSignature=false',
    '--literal-pathspecs',
    'log',
    ...form,
    tip,
    '--',
    path,
  ])) {
    if (/^@\d+$/.test(line)) day = new Date(Number(line.slice(1)) * 1000).toISOString().slice(0, 10);
    // The oldest commit comes last.
    const id = /^\+<!-- graphql-changelog:end v\d+ id=(\w+)/.exec(line)?.[1];
    if (id) arrivals.set(id, day);
  }
  return arrivals;
}
