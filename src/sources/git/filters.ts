import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { messageOf, UnavailableError } from '../../support/errors';
import { assertWithinSizeLimit, isLfsPointer } from '../files/decode';
import { DISK, type FileTree } from '../files/file-tree';
import { displayPath } from '../files/paths';
import { filterOf } from './attributes';
import { runGit } from './command';
import type { GitObject } from './objects';
import type { Repository } from './repository';

// A filter, such as Git LFS or git-crypt, stores something else in a commit than the work tree shows.

/** For a clone in which Git LFS is not set up, or is told to leave files out. */
const PLAIN_LFS = [
  'filter.lfs.process=git-lfs filter-process',
  'filter.lfs.required=true',
  'lfs.fetchinclude=',
  'lfs.fetchexclude=',
  'lfs.skipdownloaderrors=false',
];

/** Runs the named filter on a blob, whatever the attributes of its path are today. */
async function smudge(
  repository: Repository,
  { id }: GitObject,
  path: string,
  filter: string,
  settings: readonly string[] = [],
): Promise<Buffer> {
  // The work tree's attributes overrule ours. If they disagree, the blob goes by a name that they do not match.
  const isOverruled = ((await filterOf(repository, DISK, path)) ?? filter) !== filter;
  const name = isOverruled ? id : displayPath(repository.root, path);
  const folder = mkdtempSync(join(tmpdir(), 'graphql-changelog-'));
  try {
    const attributes = join(folder, 'attributes');
    writeFileSync(attributes, `* filter=${filter} -text\n`);
    const flags = [`core.attributesFile=${attributes}`, ...settings].flatMap((setting) => ['-c', setting]);
    return await runGit(repository.root, [...flags, 'cat-file', '--filters', `--path=${name}`, id]);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

async function fromLfs(repository: Repository, blob: GitObject, path: string, tree: FileTree): Promise<Buffer> {
  let cause = '';
  for (const settings of [[], PLAIN_LFS]) {
    try {
      const content = await smudge(repository, blob, path, 'lfs', settings);
      if (!isLfsPointer(content)) return content;
    } catch (error) {
      cause = `\n${messageOf(error)}`;
    }
  }
  throw new UnavailableError(
    `${displayPath(repository.root, path)}${tree.where} is in Git LFS, and its content cannot be had.`,
    `Install git-lfs, and run \`git lfs fetch ${await repository.mainRemote()} ${tree.id || 'HEAD'}\`.${cause}`,
  );
}

/** A blob as a checkout of `tree` would show it at that path. Only a file that has a filter costs a process. */
export async function contentOf(
  repository: Repository,
  blob: GitObject,
  path: string,
  tree: FileTree,
): Promise<Buffer> {
  const name = displayPath(repository.root, path) + tree.where;
  assertWithinSizeLimit(blob.size, name);
  const isInLfs = isLfsPointer(blob.content);
  const filter = isInLfs ? 'lfs' : await filterOf(repository, tree, path);
  if (!filter || (filter === 'lfs' && !isInLfs)) return blob.content;
  const content = await (isInLfs ? fromLfs(repository, blob, path, tree) : smudge(repository, blob, path, filter));
  assertWithinSizeLimit(content.length, name);
  if (content.equals(blob.content)) repository.idleFilters.set(tree.id, { name, filter });
  return content;
}
