import { basename, extname, join } from 'node:path';
import { isEntry, isMarked } from '../changelog/blocks';
import { type Changelog, parseChangelog } from '../changelog/parse';
import { knows } from '../changelog/survey';
import type { GitTree } from '../git/tree';
import { readCommitted } from '../store/stored-files';
import { InputError } from '../support/errors';
import type { Warn } from '../support/messages';
import type { Baseline } from './baseline';

/** The text of the file that had this entry at a commit, under whatever name. */
async function readRenamed(commit: GitTree, path: string, id: string): Promise<string | undefined> {
  const pattern = `:(top)*${extname(path) || basename(path)}`;
  const found = await commit.repository.run([
    'grep',
    '--files-with-matches',
    '-z',
    '--fixed-strings',
    `:end v1 id=${id}`,
    commit.id,
    '--',
    pattern,
  ]);
  const [file, other] = found.split('\0').filter(Boolean);
  return file && !other
    ? readCommitted(commit, join(commit.repository.root, file.slice(commit.id.length + 1)))
    : undefined;
}

/**
 * The changelog at each commit that says what is published. A merge base and `HEAD` always say so. Any other ref may be
 * stale, and is asked only where the file's own markers do not know the baseline.
 */
export async function readPublished(
  changelog: Changelog,
  path: string,
  baseline: Baseline,
  fingerprint: string,
  warn: Warn,
): Promise<Changelog[]> {
  const isKnown = knows(changelog.blocks, fingerprint);
  const commits = baseline.commits.length > 0 || isKnown || !baseline.tip ? baseline.commits : [baseline.tip];
  const oldest = changelog.blocks.findLast(isEntry);
  const read = async (commit: GitTree): Promise<Changelog> => {
    const text =
      (await readCommitted(commit, path)) ??
      (oldest && !isKnown ? await readRenamed(commit, path, oldest.marker.id) : undefined);
    return parseChangelog(text ?? '', changelog.file + commit.where);
  };
  try {
    const published = await Promise.all(commits.map(read));
    return commits === baseline.commits ? published : published.filter(({ blocks }) => blocks.some(isMarked));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    // The commit cannot be mended, and the branch that mends the file must be able to run.
    warn(
      `The committed ${changelog.file} cannot be read, so only its current markers tell what is published. ${error.message.split('. ')[0]}.`,
    );
    return [];
  }
}
