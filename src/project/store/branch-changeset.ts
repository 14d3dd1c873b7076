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
// A run rewrites only its own branch's changesets, so stacked branches and a merge queue do not disturb each other. A
// committed changeset may also be on another branch, so it is rewritten only if it is no longer true.

const FRONT_MATTER_COMMENT = /^# graphql-changelog v1 branch=(\w+) hash=(\w+) covers=(\S*)/m;

interface StoredChangeset {
  readonly path: string;
  readonly content: string;
  readonly branch: string;
  readonly hash: string;
  readonly covers: readonly string[];
}

const changeKeyOf = ({ rule, coordinate, item = '' }: GatedChange): string => hash(`${rule} ${coordinate} ${item}`, 8);

/** The changesets that this tool wrote for the changelog and that the baseline's commit does not have. */
async function unpublishedIn(
  folder: string,
  prefix: string,
  base: string,
  published: GitTree | undefined,
): Promise<StoredChangeset[]> {
  const names = existsSync(folder) ? readdirSync(folder).filter((name) => name.startsWith(prefix)) : [];
  const found = names.sort(compareText).map(async (name): Promise<StoredChangeset[]> => {
    const path = join(folder, name);
    const content = readStored(base, path) ?? '';
    const [, branch, facts = '', covers = ''] = FRONT_MATTER_COMMENT.exec(content) ?? [];
    return branch && !(await published?.kindOf(path))
      ? [{ path, content, branch, hash: facts, covers: covers.split(',') }]
      : [];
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

/** The changeset files for those changes of this branch that no other branch's changeset covers. */
export async function branchChangeset(
  base: string,
  settings: ChangesetSettings,
  changelog: string,
  assessment: Assessment,
  published: GitTree | undefined,
  branchName: string | undefined,
): Promise<OutputFile[]> {
  const folder = changesetFolder(base, settings);
  const prefix = changesetPrefix(folder, changelog);
  const branch = hash(branchName ?? '', 8);
  const stored = await unpublishedIn(folder, prefix, base, published);
  const own = branchName === undefined ? [] : stored.filter((file) => file.branch === branch);
  const uncommitted = await firstUncommitted(own, published);
  const covered = new Set(stored.flatMap((file) => (file === uncommitted ? [] : file.covers)));

  function fileFor(shouldCover: (cover: string) => boolean, old: StoredChangeset | undefined): OutputFile[] {
    const changes = clearDanglingCauses(assessment.changes.filter((change) => shouldCover(changeKeyOf(change))));
    if (!old && changes.length === 0) return [];
    const facts = hash(
      JSON.stringify([
        settings.package,
        changes.map(({ id, accepted }) => [id, accepted?.by === 'approval' && accepted.reason]),
      ]),
      8,
    );
    if (old?.hash === facts) return [{ path: old.path, content: old.content }];
    // The long `id` keeps git from taking a revert's changeset for a rename of the one that a release deletes.
    const id = longId(`${branch} ${facts}`);
    const comment = `# graphql-changelog v1 branch=${branch} hash=${facts} covers=${unique(changes.map(changeKeyOf)).join()} id=${id}`;
    const text = changes.length === 0 ? EMPTY_CHANGESET : renderChangeset({ ...assessment, changes }, settings.package);
    // A change that is undone and made again must not take the name of the file that it left empty.
    const name = hash([branch, facts, published?.id, ...stored.map((file) => file.hash)].join(' '), 8);
    return [
      { path: old?.path ?? join(folder, `${prefix}${name}.md`), content: text.replace('---\n', `---\n${comment}\n`) },
    ];
  }
  return [
    ...own.flatMap((file) => (file === uncommitted ? [] : fileFor((cover) => file.covers.includes(cover), file))),
    ...fileFor((cover) => !covered.has(cover), uncommitted),
  ];
}
