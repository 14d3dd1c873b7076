import { isUtf8 } from 'node:buffer';
import { type Changelog, hasConflictMarkers, needsRebuilding, parseChangelog } from '../../changelog/parse';
import type { ChangelogVersions } from '../../changelog/repair/rebuild';
import { endsAtDiskBlock, stopsShortOf } from '../../changelog/repair/truncation';
import { assertNotLfsPointer } from '../../sources/files/decode';
import { DISK, readDiskFile } from '../../sources/files/file-tree';
import { displayPath } from '../../sources/files/paths';
import { contentOf } from '../../sources/git/filters';
import type { Repository } from '../../sources/git/repository';
import { GitTree } from '../../sources/git/tree';
import type { FileAccess } from '../../sources/load/find-files';
import { unique } from '../../support/collections';
import { InputError } from '../../support/errors';
import { shellQuote } from '../../support/strings';

const MAX_COMMITS = 20;
const MERGE_REFS = ['HEAD', 'MERGE_HEAD', 'REBASE_HEAD', 'CHERRY_PICK_HEAD', 'REVERT_HEAD', 'ORIG_HEAD'];

function decodeChangelog(bytes: Buffer, file: string): string {
  assertNotLfsPointer(bytes, file);
  // Codegen and the CLI write UTF-8, which would corrupt a file in any other encoding.
  if (!isUtf8(bytes) || bytes.includes(0))
    throw new InputError(`${file} is not UTF-8, so writing to it would damage it. Save it as UTF-8, then run again.`);
  return bytes.toString();
}

export function readChangelogText(base: string, path: string): string {
  const file = displayPath(base, path);
  return decodeChangelog(readDiskFile(path, file) ?? Buffer.alloc(0), file);
}

/** The file at revisions such as `HEAD`, or `:2` for a stage of the index. */
async function versionsAt(
  repository: Repository,
  path: string,
  revisions: readonly string[],
): Promise<(string | undefined)[]> {
  await repository.state();
  const inside = displayPath(repository.root, path);
  return Promise.all(
    revisions.map(async (revision) => {
      const blob = await repository.objects.read(`${revision}:${inside}`);
      if (!blob) return undefined;
      const commit = revision.startsWith(':') ? undefined : await repository.findCommit(revision);
      return (await contentOf(repository, blob, path, commit ? new GitTree(repository, commit) : DISK)).toString();
    }),
  );
}

async function commitsOf(repository: Repository, path: string): Promise<string[]> {
  if (!(await repository.findCommit('HEAD'))) return [];
  return repository.lines(['rev-list', '--full-history', `-${MAX_COMMITS}`, 'HEAD', '--', repository.pathspec(path)]);
}

/** The three stages of a conflict that `git add` has marked as resolved. After `cherry-pick --no-commit` no ref leads to them. */
async function resolvedStages(repository: Repository, path: string): Promise<(string | undefined)[]> {
  const lines = await repository.lines(['ls-files', '--resolve-undo', '--', repository.pathspec(path)]);
  return Promise.all(
    ['1', '2', '3'].map(async (stage) => {
      const id = lines.map((line) => line.split(/\s/)).find((fields) => fields[2] === stage)?.[1];
      const blob = id === undefined ? undefined : await repository.objects.read(id);
      return blob && (await contentOf(repository, blob, path, DISK)).toString();
    }),
  );
}

async function versionsFromGit(repository: Repository, path: string, text: string): Promise<ChangelogVersions<string>> {
  const open = await versionsAt(repository, path, [':1', ':2', ':3']);
  const resolved = open[1] === undefined ? await resolvedStages(repository, path) : [];
  // A conflict that was staged with its markers is still open, and only its base tells what each side has changed.
  const [base, ours, theirs] = resolved[1] !== undefined && hasConflictMarkers(text) ? resolved : open;
  const others = [
    ...(await versionsAt(repository, path, [...MERGE_REFS, ...(await commitsOf(repository, path))])),
    ...resolved,
  ];
  return { base, ours, theirs, others: unique(others.filter((version) => version !== undefined)) };
}

/**
 * Codegen's writes are not atomic, so a full disk can cut the file short. A person may have deleted the same text, so
 * only they can say whether it is to come back.
 */
async function assertNotCutShort(
  bytes: Buffer,
  path: string,
  file: string,
  repository: Repository | undefined,
): Promise<void> {
  if (!endsAtDiskBlock(bytes.length)) return;
  const text = bytes
    .toString()
    .replace(/\uFFFD$/, '')
    .replaceAll('\r', '');
  const revisions = repository ? [':0', ...(await commitsOf(repository, path)).slice(0, 2)] : [];
  const versions = (repository ? await versionsAt(repository, path, revisions) : []).map((version) =>
    version?.replaceAll('\r', ''),
  );
  const longer = revisions.find((_, index) => stopsShortOf(text, versions[index] ?? ''));
  const stopsInsideLine = !text.endsWith('\n') && text.includes('<!-- graphql-changelog:');
  if (!longer && (!stopsInsideLine || versions.includes(text))) return;
  const source = longer && longer !== ':0' ? `--source ${longer.slice(0, 12)} ` : '';
  throw new InputError(
    `${file} stops after exactly ${bytes.length} bytes, so a write seems to have been cut short. ` +
      `Copy out what you have typed since the last commit, and restore it, as with \`git restore ${source}${shellQuote(file)}\`. ` +
      'If it is whole, add a line break at its end. Nothing was written.',
  );
}

/** The changelog, mended with git's help if a merge has damaged it. */
export async function readChangelog({ base, repositories }: FileAccess, path: string): Promise<Changelog> {
  const file = displayPath(base, path);
  const bytes = readDiskFile(path, file);
  const repository = repositories.containing(path);
  if (bytes) await assertNotCutShort(bytes, path, file, repository);
  const text = bytes ? decodeChangelog(bytes, file) : '';
  const versions = repository && needsRebuilding(text) ? await versionsFromGit(repository, path, text) : {};
  return { ...parseChangelog(text, file, versions), storedText: text };
}
