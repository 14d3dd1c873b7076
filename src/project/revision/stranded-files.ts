import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { markersIn, sharesMarkerWith } from '../../changelog/text/marker';
import { displayPath, pathsIn } from '../../sources/files/paths';
import type { Repositories } from '../../sources/git/repositories';
import { groupBy, unique } from '../../support/collections';
import type { Warn } from '../../support/logging';
import { listWords } from '../../support/strings';
import { isPendingName, pendingFolder } from '../store/pending';
import { usualSnapshotPath } from '../store/snapshot';
import { readStored } from '../store/stored-files';

// A branch adds a note while the trunk moves the project. Git merges the two, and leaves the note at the old path.

/** Whether another config's changelog reads this folder. A copy of ours without a snapshot is only left over. */
function hasChangelog(folder: string, outputs: readonly string[]): boolean {
  const isOurs = sharesMarkerWith(outputs.map((path) => readStored('.', path)).join('\n'));
  return pathsIn(dirname(dirname(folder)), (entry) => entry.isFile()).some((path) => {
    const text = (pendingFolder(path) === folder && readStored('.', path)) || '';
    return markersIn(text).length > 0 && (existsSync(usualSnapshotPath(path)) || !isOurs(text));
  });
}

/** Names the notes and approvals anywhere in the repository that no changelog reads. `outputs` are this command's. */
export async function warnOfStrandedFiles(
  repositories: Repositories,
  base: string,
  outputs: readonly string[],
  warn: Warn,
): Promise<void> {
  const repository = repositories.containing(base);
  const listing = repository?.lines(['ls-files', '-z', '--', ':(top,glob)**/.graphql-changelog/*/*.md'], '\0');
  // A project with a file as its baseline may run where git is not installed.
  const tracked = ((await listing?.catch(() => [])) ?? []).map((path) => join(repository?.root ?? '', path));
  const own = outputs.map(pendingFolder);
  const siblings = unique(own.map(dirname)).flatMap((parent) => pathsIn(parent, (entry) => entry.isDirectory()));
  const untracked = siblings.flatMap((folder) => pathsIn(folder, ({ name }) => isPendingName(name)));
  const shown = (paths: readonly string[]): string[] => paths.map((path) => displayPath(base, path));
  for (const [folder, paths] of groupBy(unique([...tracked, ...untracked]).filter(existsSync), dirname)) {
    if (own.length > 0 && !own.includes(folder) && !hasChangelog(folder, outputs))
      warn(
        `No changelog reads ${listWords(shown(paths))}, as happens when a project moves. Move what still counts to ${listWords(shown(own), 'or')}, and delete the rest.`,
      );
  }
}
