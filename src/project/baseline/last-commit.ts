import { displayPath } from '../../sources/files/paths';
import { GitTree } from '../../sources/git/tree';
import type { FileSearch } from '../../sources/load/find-files';

/** A baseline that is a file, as the snapshot of the last release is, dates from the commit that last changed it. */
export async function lastCommitOf(
  { repositories }: FileSearch,
  files: readonly string[],
): Promise<GitTree | undefined> {
  const repository = files[0] === undefined ? undefined : repositories.containing(files[0]);
  if (!repository || !(await repository.findCommit('HEAD'))) return undefined;
  const paths = files.map((file) => `:(top,literal)${displayPath(repository.root, file)}`);
  const [id] = await repository.lines(['rev-list', '-1', 'HEAD', '--', ...paths]);
  return id === undefined ? undefined : new GitTree(repository, id);
}
