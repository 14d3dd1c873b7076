import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Assessment } from '../../gate/assess';
import type { GatedChange } from '../../gate/gate';
import { clearDanglingCauses } from '../../gate/levels';
import { EMPTY_CHANGESET, renderChangeset } from '../../report/changeset';
import { GitTree } from '../../sources/git/tree';
import { compareText, unique } from '../../support/collections';
import { hash, longId } from '../../support/hash';
import { changesetFolder, changesetPrefix, type ChangesetSettings } from './changesets';
import { type OutputFile, readStored } from './stored-files';

// Under `writeOn: release`, a comment in a changeset's front matter records its branch and the changes that it covers.
// A committed changeset may also be on another branch, by a stack or a pick, and two texts under one name conflict. So
// it is never rewritten: once it is no longer true it is deleted, and a new file tells what is left of it.

const FRONT_MATTER_COMMENT = /^# graphql-changelog v1 branch=(\w+) hash=(\w+) covers=(\S*)/m;

interface StoredChangeset {
  readonly path: string;
  readonly content: string;
  readonly branch: string;
  readonly hash: string;
  readonly covers: readonly string[];
}

const changeKeyOf = ({ rule, coordinate, item = '' }: GatedChange): string => hash(`${rule} ${coordinate} ${item}`, 8);

/** The changesets that this tool wrote for the changelog and that none of the baseline's commits has. */
async function unpublishedIn(
  folder: string,
  prefix: string,
  base: string,
  published: readonly GitTree[],
): Promise<StoredChangeset[]> {
  const names = existsSync(folder) ? readdirSync(folder).filter((name) => name.startsWith(prefix)) : [];
  const found = names.sort(compareText).map(async (name): Promise<StoredChangeset[]> => {
    const path = join(folder, name);
    const content = readStored(base, path) ?? '';
    const [, branch, facts = '', covers = ''] = FRONT_MATTER_COMMENT.exec(content) ?? [];
    const kinds = await Promise.all(published.map((commit) => commit.kindOf(path)));
    return branch && !kinds.some(Boolean) ? [{ path, content, branch, hash: facts, covers: covers.split(',') }] : [];
  });
  return (await Promise.all(found)).flat();
}

/** The first of `files` that is not in `HEAD`. */
async function firstUncommitted(
  files: readonly StoredChangeset[],
  published: GitTree | undefined,
): Promise<StoredChangeset | undefined> {
  const id = await published?.repository.findCommit('HEAD');
  const head = published && id ? new GitTree(published.repository, id) : undefined;
  const kinds = await Promise.all(files.map(async ({ path }) => head?.kindOf(path)));
  return files.find((_, index) => !kinds[index]);
}

function factsOf(packageName: string, changes: readonly GatedChange[]): string {
  const told = changes.map(({ id, accepted }) => [id, accepted?.by === 'approval' && accepted.reason]);
  return hash(JSON.stringify([packageName, told]), 8);
}

/** The changeset for the changes that no other one covers, and the changesets that are no longer true. */
export async function branchChangeset(
  base: string,
  settings: ChangesetSettings,
  changelog: string,
  assessment: Assessment,
  published: readonly GitTree[],
  branchName: string | undefined,
): Promise<OutputFile[]> {
  const folder = changesetFolder(base, settings);
  const prefix = changesetPrefix(folder, changelog);
  const branch = hash(branchName ?? '', 8);
  const stored = await unpublishedIn(folder, prefix, base, published);
  const own = branchName === undefined ? [] : stored.filter((file) => file.branch === branch);
  const uncommitted = await firstUncommitted(own, published[0]);
  const changesWhere = (isWanted: (key: string) => boolean): readonly GatedChange[] =>
    clearDanglingCauses(assessment.changes.filter((change) => isWanted(changeKeyOf(change))));

  function isUntrue(file: StoredChangeset): boolean {
    const left = changesWhere((key) => file.covers.includes(key));
    if (own.includes(file)) return file.hash !== factsOf(settings.package, left);
    // Another branch's changeset would land with this one, so it goes once nothing of it is left. Without a commit to
    // compare with, it may have landed already.
    return branchName !== undefined && published.length > 0 && left.length === 0 && file.covers.some(Boolean);
  }
  const obsolete = ({ path }: StoredChangeset): OutputFile => ({ path, content: EMPTY_CHANGESET, isObsolete: true });
  const settled = stored.filter((file) => file !== uncommitted);
  const untrue = settled.filter(isUntrue);
  const kept = settled.filter((file) => !untrue.includes(file));
  const covered = new Set(kept.flatMap((file) => file.covers));
  const changes = changesWhere((key) => !covered.has(key));
  const files = [
    ...kept.filter((file) => own.includes(file)).map(({ path, content }) => ({ path, content })),
    ...untrue.map(obsolete),
  ];
  const facts = factsOf(settings.package, changes);
  if (uncommitted?.hash === facts) return [...files, { path: uncommitted.path, content: uncommitted.content }];
  if (changes.length === 0) return uncommitted ? [...files, obsolete(uncommitted)] : files;

  // The long `id` keeps git from taking a revert's changeset for a rename of the one that a release deletes.
  const id = longId(`${branch} ${facts}`);
  const comment = `# graphql-changelog v1 branch=${branch} hash=${facts} covers=${unique(changes.map(changeKeyOf)).join()} id=${id}`;
  const content = renderChangeset({ ...assessment, changes }, settings.package).replace('---\n', `---\n${comment}\n`);
  // An uncommitted changeset keeps its name while its text changes, so the facts alone do not give a free name.
  const name = hash([branch, facts, published[0]?.id, ...stored.map((file) => file.hash)].join(' '), 8);
  return [{ path: uncommitted?.path ?? join(folder, `${prefix}${name}.md`), content }, ...files];
}
