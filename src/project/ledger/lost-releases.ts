import { lostEntries } from '../../changelog/drafts/restore';
import { printChangelog } from '../../changelog/drafts/update';
import type { Changelog } from '../../changelog/parse';
import { type Entry, isEntry } from '../../changelog/text/blocks';
import { splitLines } from '../../changelog/text/lines';
import { displayPath } from '../../sources/files/paths';
import { InputError } from '../../support/errors';
import { shellQuote } from '../../support/strings';
import type { ProjectPaths } from '../project';

/** The entries that a commit's changelog has and this one has lost, newest first. */
export const lostReleases = (changelog: Changelog, committed: Changelog | undefined): Entry[] =>
  committed && committed !== changelog ? lostEntries(changelog.blocks, committed.blocks.filter(isEntry)) : [];

/** A commit that has published a changelog, and where it has the project's files. */
interface PublishingCommit extends ProjectPaths {
  readonly id: string;
  readonly where: string;
}

const linesOf = (changelog: Changelog): string[] =>
  splitLines(printChangelog(changelog, changelog.blocks)).map((line) => line.trim());

/**
 * Throws if the changelog lacks a release that the commit has. To restore just the entry would not do, since its
 * release also changed the snapshot.
 */
export function assertNoLostReleases(
  changelog: Changelog,
  today: ProjectPaths & { readonly base: string },
  committed: Changelog | undefined,
  commit: PublishingCommit,
): void {
  const [lost] = lostReleases(changelog, committed);
  if (!lost || !committed) return;
  const shown = (path = ''): string => shellQuote(displayPath(today.base, path));
  const id = commit.id.slice(0, 12);
  const [file, snapshot] = [commit.output, commit.snapshot].map(shown);
  const published = new Set(linesOf(committed));
  const copyEntry = `copy the entry with its markers from \`git show ${id}:./${file}\``;
  const remedy =
    commit.output !== today.output || commit.snapshot !== today.snapshot
      ? `The project has moved since, so ${copyEntry}, and run \`git show ${id}:./${snapshot} > ${shown(today.snapshot)}\`.`
      : linesOf(changelog).some((line) => line !== '' && !published.has(line))
        ? `The file has other text that a checkout would lose, so ${copyEntry}, and run \`git checkout ${id} -- ${snapshot}\`.`
        : `Restore it with \`git checkout ${id} -- ${file} ${snapshot}\`.`;
  throw new InputError(
    `${changelog.file} lacks the entry of ${lost.marker.date}, which is published${commit.where}. ` +
      `${remedy} To take only its text out, keep its two markers.`,
  );
}
