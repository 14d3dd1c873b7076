import { existsSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { displayPath } from '../../sources/files/paths';
import type { Repositories } from '../../sources/git/repositories';
import { groupBy, unique } from '../../support/collections';
import type { Warn } from '../../support/logging';
import { listWords } from '../../support/strings';
import { pendingFolder } from '../store/pending';
import { usualSnapshotPath } from '../store/snapshot';
import { readStored } from '../store/stored-files';

// A branch adds a note while the trunk moves the project. Git merges the two, and leaves the note at the old path.

const pathsIn = (folder: string, kind: 'isFile' | 'isDirectory'): string[] =>
  existsSync(folder)
    ? readdirSync(folder, { withFileTypes: true }).flatMap((entry) => (entry[kind]() ? join(folder, entry.name) : []))
    : [];

const markersOf = (path: string): string[] =>
  readStored('.', path)?.match(/<!-- graphql-changelog:(end|start) .*-->/g) ?? [];

/** Whether another config's changelog reads this folder. A copy of ours without a snapshot is only left over. */
function hasChangelog(folder: string, outputs: readonly string[]): boolean {
  const ours = new Set(outputs.flatMap(markersOf));
  return pathsIn(dirname(dirname(folder)), 'isFile').some((path) => {
    const markers = pendingFolder(path) === folder ? markersOf(path) : [];
    return markers.length > 0 && (existsSync(usualSnapshotPath(path)) || !markers.some((marker) => ours.has(marker)));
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
  const siblings = unique(own.map(dirname)).flatMap((parent) => pathsIn(parent, 'isDirectory'));
  const untracked = siblings.flatMap((folder) => pathsIn(folder, 'isFile')).filter((path) => path.endsWith('.md'));
  const names = (paths: readonly string[], conjunction?: string): string =>
    listWords(
      paths.map((path) => displayPath(base, path)),
      conjunction,
    );
  for (const [folder, paths] of groupBy(unique([...tracked, ...untracked]).filter(existsSync), dirname)) {
    if (own.length > 0 && !own.includes(folder) && !hasChangelog(folder, outputs))
      warn(
        `No changelog reads ${names(paths)}, as happens when a project moves. Move what still counts to ${names(own, 'or')}, and delete the rest.`,
      );
  }
}
