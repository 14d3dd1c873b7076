import { existsSync } from 'node:fs';
import { mentionsFingerprint } from '../../changelog/drafts/split-drafts';
import { type Changelog, parseChangelog } from '../../changelog/parse';
import { type Entry, hasMarker, isEntry, type StartBlock } from '../../changelog/text/blocks';
import { printEndMarker } from '../../changelog/text/marker';
import { filesNamed } from '../../sources/git/gone-files';
import type { GitTree } from '../../sources/git/tree';
import { isInvalidInput } from '../../support/errors';
import type { Warn } from '../../support/logging';
import { readCommitted } from '../store/stored-files';
import type { Baseline } from './baseline';
import { filesHolding, formerChangelog, USUAL_CHANGELOG_NAME } from './moved-changelog';

/** Finds a renamed changelog at a commit by searching for its oldest marker, and returns its text. */
async function readRenamed(commit: GitTree, path: string, oldest: Entry | StartBlock): Promise<string | undefined> {
  const marker = isEntry(oldest) ? printEndMarker(oldest.marker.id) : oldest.text.trim();
  const isOurs = (text: string): boolean => text.includes(marker);
  const moved = await formerChangelog(commit, path, isOurs);
  if (moved || !isEntry(oldest)) return moved && readCommitted(commit, moved);
  // The entries may have left a changelog that is still there, such as one that a release tool keeps.
  const kept = (await filesNamed(commit, (file) => USUAL_CHANGELOG_NAME.test(file))).filter(existsSync);
  const [file, other] = await filesHolding(commit, kept, isOurs);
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
    const text = (await readCommitted(commit, path)) ?? (oldest && (await readRenamed(commit, path, oldest)));
    return parseChangelog(text ?? '', changelog.file + commit.where);
  };
  try {
    const published = await Promise.all(commits.map(read));
    return commits === baseline.commits ? published : published.filter(({ blocks }) => blocks.some(hasMarker));
  } catch (error) {
    if (!isInvalidInput(error)) throw error;
    // A damaged changelog in a commit is only a warning, or the branch that fixes it could not run.
    warn(
      `The committed ${changelog.file} cannot be read, so only its current markers tell what is published. ${error.problem}`,
    );
    return [];
  }
}
