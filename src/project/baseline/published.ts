import { existsSync } from 'node:fs';
import { mentionsFingerprint } from '../../changelog/drafts/split-drafts';
import { type Changelog, parseChangelog } from '../../changelog/parse';
import { type Entry, hasMarker, isEntry, type StartBlock } from '../../changelog/text/blocks';
import { printEndMarker } from '../../changelog/text/marker';
import type { GitTree } from '../../sources/git/tree';
import { InputError } from '../../support/errors';
import type { Warn } from '../../support/logging';
import { readCommitted } from '../store/stored-files';
import type { Baseline } from './baseline';

/** Finds a renamed changelog at a commit by searching for its oldest marker, and returns its text. */
async function readRenamed(commit: GitTree, oldest: Entry | StartBlock): Promise<string | undefined> {
  const marker = isEntry(oldest) ? printEndMarker(oldest.marker.id) : oldest.text.trim();
  const found = await commit.filesWith(marker);
  const [file, other] = found.length > 1 || !isEntry(oldest) ? found.filter((path) => !existsSync(path)) : found;
  return file && !other ? readCommitted(commit, file) : undefined;
}

/**
 * Reads the changelog at the baseline's commits, to tell published entries from drafts. A merge base and `HEAD` are
 * always read. Any other ref may be stale, so it is read only if no marker on disk mentions the baseline's fingerprint.
 */
export async function readPublishedChangelogs(
  changelog: Changelog,
  path: string,
  baseline: Baseline,
  fingerprint: string,
  warn: Warn,
): Promise<Changelog[]> {
  const isKnown = mentionsFingerprint(changelog.blocks, fingerprint);
  const commits = baseline.commits.length > 0 || isKnown || !baseline.tip ? baseline.commits : [baseline.tip];
  const oldest = changelog.blocks.findLast(hasMarker);
  const read = async (commit: GitTree): Promise<Changelog> => {
    const text = (await readCommitted(commit, path)) ?? (oldest && (await readRenamed(commit, oldest)));
    return parseChangelog(text ?? '', changelog.file + commit.where);
  };
  try {
    const published = await Promise.all(commits.map(read));
    return commits === baseline.commits ? published : published.filter(({ blocks }) => blocks.some(hasMarker));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    // A damaged changelog in a commit is only a warning, or the branch that fixes it could not run.
    warn(
      `The committed ${changelog.file} cannot be read, so only its current markers tell what is published. ${error.problem}`,
    );
    return [];
  }
}
