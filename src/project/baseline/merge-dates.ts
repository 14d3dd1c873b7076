import { displayPath } from '../../sources/files/paths';
import type { Repository } from '../../sources/git/repository';
import type { GitTree } from '../../sources/git/tree';
import type { Warn } from '../../support/logging';

/**
 * By entry id, the UTC day on which the entry was merged into the branch of `commit`. A deprecation's age counts from
 * that day.
 */
export async function mergeDatesOf(
  repository: Repository,
  commit: GitTree | undefined,
  changelog: string,
  warn: Warn,
): Promise<Map<string, string>> {
  // For `main...HEAD`, read the log of `main` itself. The merge base may lie on a merged branch, whose commits are
  // older than the merge.
  const branch = commit?.ref.includes('...')
    ? commit.ref.split('...').find((side) => side !== '' && side !== 'HEAD')
    : commit?.id;
  const tip = await repository.findCommit(branch ?? 'HEAD');
  const mergeDates = new Map<string, string>();
  if (!tip) return mergeDates;
  const logOptions = [
    '--first-parent',
    '-m',
    '-p',
    '-U0',
    '--text',
    '--follow',
    '--no-color',
    '--no-ext-diff',
    '--no-textconv',
    '--format=@%ct %P',
  ];
  const path = displayPath(repository.root, changelog);
  let [day, isFirstCommit, reachesFirstCommit] = ['', false, false];
  for (const line of await repository.lines([
    '-c',
    'log.showSignature=false',
    '--literal-pathspecs',
    'log',
    ...logOptions,
    tip,
    '--',
    path,
  ])) {
    const [, seconds, parents] = /^@(\d+) (.*)/.exec(line) ?? [];
    if (seconds) [day, isFirstCommit] = [new Date(Number(seconds) * 1000).toISOString().slice(0, 10), !parents];
    // The oldest commit comes last.
    const id = /^\+<!-- graphql-changelog:end v\d+ id=(\w+)/.exec(line)?.[1];
    if (!id) continue;
    mergeDates.set(id, day);
    reachesFirstCommit ||= isFirstCommit;
  }
  if (reachesFirstCommit && (await repository.state()).isShallow)
    warn(
      `This is a shallow clone, so older deprecations count from ${day}, where its history starts. ${await repository.fetchRemedy()}`,
    );
  return mergeDates;
}
