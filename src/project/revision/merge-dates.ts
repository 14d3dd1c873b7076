import { entryIdsIn, sharesMarkerWith } from '../../changelog/text/marker';
import { branchOfMergeBase, GitTree } from '../../sources/git/tree';
import { readCommitted } from '../store/stored-files';
import { formerChangelog } from './former-paths';
import type { Revisions } from './revisions';

interface ChangelogVersion {
  readonly ids: readonly string[];
  readonly day: string;
  readonly isFirstCommit: boolean;
}

/**
 * The changelog at each first-parent commit that changed it, newest first and through its moves. `git log --follow`
 * would read every file of the commit that added it.
 */
async function* versionsOf(
  tip: GitTree,
  now: string,
  isOurs: (text: string) => boolean,
  later?: GitTree,
): AsyncGenerator<ChangelogVersion> {
  const { repository } = tip;
  const path = (await tip.kindOf(now)) ? now : await formerChangelog(tip, now, isOurs, later);
  if (!path) return;
  const pathspec = repository.pathspec(path);
  for (const line of await repository.lines(['log', '--first-parent', '--format=%H %ct %P', tip.id, '--', pathspec])) {
    const [id = '', seconds, parent] = line.split(' ');
    const commit = new GitTree(repository, id);
    const day = new Date(Number(seconds) * 1000).toISOString().slice(0, 10);
    const ids = entryIdsIn(await readCommitted(commit, path));
    yield { ids, day, isFirstCommit: !parent };
    // A changelog that starts without entries has not come from elsewhere.
    if (!parent || ids.length === 0) continue;
    const before = new GitTree(repository, parent);
    if (!(await before.kindOf(path))) yield* versionsOf(before, path, isOurs, commit);
  }
}

/**
 * By entry id, the UTC day on which the entry was merged into the branch of `commit`. A deprecation's age counts from
 * that day.
 */
export async function mergeDatesOf(revisions: Revisions, commit: GitTree | undefined): Promise<Map<string, string>> {
  const { repository, project, changelog, access } = revisions;
  // For `main...HEAD`, read the log of `main` itself. The merge base may lie on a merged branch, whose commits are
  // older than the merge.
  const branch = commit && (branchOfMergeBase(commit) ?? commit.id);
  const tip = await repository?.findCommit(branch ?? 'HEAD');
  const mergeDates = new Map<string, string>();
  if (!repository || !tip) return mergeDates;
  const isOurs = sharesMarkerWith(changelog.storedText);
  let firstDay: string | undefined;
  for await (const { ids, day, isFirstCommit } of versionsOf(new GitTree(repository, tip), project.output, isOurs)) {
    for (const id of ids) mergeDates.set(id, day);
    if (isFirstCommit && ids.length > 0) firstDay = day;
  }
  if (firstDay && (await repository.state()).isShallow)
    access.warn(
      `This is a shallow clone, so older deprecations count from ${firstDay}, where its history starts. ${await repository.fetchRemedy()}`,
    );
  return mergeDates;
}
