import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Assessment } from '../../gate/assess';
import type { Decided } from '../../gate/gate';
import { withoutLostCauses } from '../../gate/levels';
import { EMPTY_CHANGESET, renderChangeset } from '../../report/changeset';
import { GitTree } from '../../sources/git/tree';
import { compareText, unique } from '../../support/collections';
import { hash } from '../../support/hash';
import { changesetFolder, changesetPrefix, type ChangesetSettings } from './changesets';
import { type OutputFile, readStored } from './stored-files';

// Under `writeOn: release` a changeset says, in a comment of its front matter, whose it is and what it covers.
// A run rewrites only that of its own branch, so stacked branches and a merge queue leave each other's alone.
// Another branch may hold a copy of a committed one, so that is rewritten only if what it says is no longer true.

const COMMENT = /^# graphql-changelog v1 branch=(\w+) hash=(\w+) covers=(\S*)/m;

interface Stored {
  readonly path: string;
  readonly content: string;
  readonly branch: string;
  readonly hash: string;
  readonly covers: readonly string[];
}

const coverOf = ({ rule, coordinate, item = '' }: Decided): string => hash(`${rule} ${coordinate} ${item}`, 8);

/** Ours, among those that the baseline's commit lacks. */
async function unpublishedIn(
  folder: string,
  prefix: string,
  base: string,
  published: GitTree | undefined,
): Promise<Stored[]> {
  const names = existsSync(folder) ? readdirSync(folder).filter((name) => name.startsWith(prefix)) : [];
  const found = names.sort(compareText).map(async (name): Promise<Stored[]> => {
    const path = join(folder, name);
    const content = readStored(base, path) ?? '';
    const [, branch, facts = '', covers = ''] = COMMENT.exec(content) ?? [];
    return branch && !(await published?.kindOf(path))
      ? [{ path, content, branch, hash: facts, covers: covers.split(',') }]
      : [];
  });
  return (await Promise.all(found)).flat();
}

/** The first of these that no commit has yet. */
async function firstUncommitted(files: readonly Stored[], published: GitTree | undefined): Promise<Stored | undefined> {
  const id = await published?.repository.findCommit('HEAD');
  const head = published && id ? new GitTree(published.repository, id) : undefined;
  const kinds = await Promise.all(files.map(async ({ path }) => head?.kindOf(path)));
  return files.find((_, index) => !kinds[index]);
}

/** The changesets for what this branch changes and no other changeset tells. */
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
  const open = await firstUncommitted(own, published);
  const covered = new Set(stored.flatMap((file) => (file === open ? [] : file.covers)));

  function fileFor(isTold: (cover: string) => boolean, old: Stored | undefined): OutputFile[] {
    const changes = withoutLostCauses(assessment.changes.filter((change) => isTold(coverOf(change))));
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
    const id = hash(`${branch} ${facts}`, 64);
    const comment = `# graphql-changelog v1 branch=${branch} hash=${facts} covers=${unique(changes.map(coverOf)).join()} id=${id}`;
    const text = changes.length === 0 ? EMPTY_CHANGESET : renderChangeset({ ...assessment, changes }, settings.package);
    // A change that is undone and made again must not take the name of the file that it left empty.
    const name = hash([branch, facts, published?.id, ...stored.map((file) => file.hash)].join(' '), 8);
    return [
      { path: old?.path ?? join(folder, `${prefix}${name}.md`), content: text.replace('---\n', `---\n${comment}\n`) },
    ];
  }
  return [
    ...own.flatMap((file) => (file === open ? [] : fileFor((cover) => file.covers.includes(cover), file))),
    ...fileFor((cover) => !covered.has(cover), open),
  ];
}
