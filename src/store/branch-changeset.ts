import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Assessment } from '../assess/assess';
import type { GitTree } from '../git/tree';
import type { Decided } from '../policy/gate';
import { withoutLostCauses } from '../policy/levels';
import { EMPTY_CHANGESET, renderChangeset } from '../render/changeset';
import { compareText, unique } from '../support/collections';
import { hash } from '../support/hash';
import { changesetFolder, changesetPrefix, type ChangesetSettings } from './changesets';
import { type OutputFile, readStored } from './stored-files';

// Under `writeOn: release` a changeset says, in a comment of its front matter, whose it is and what it covers.
// A run rewrites only that of its own branch, so stacked branches and a merge queue leave each other's alone.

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

/** The changeset for what this branch changes and no other changeset tells. */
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
  const own = branchName === undefined ? undefined : stored.find((file) => file.branch === branch);
  const covered = new Set(stored.flatMap((file) => (file === own ? [] : file.covers)));
  const changes = withoutLostCauses(assessment.changes.filter((change) => !covered.has(coverOf(change))));
  if (!own && changes.length === 0) return [];

  const facts = hash(
    JSON.stringify([
      settings.package,
      changes.map(({ id, accepted }) => [id, accepted?.by === 'approval' && accepted.reason]),
    ]),
    8,
  );
  if (own?.hash === facts) return [{ path: own.path, content: own.content }];
  const comment = `# graphql-changelog v1 branch=${branch} hash=${facts} covers=${unique(changes.map(coverOf)).join()}`;
  const text = changes.length === 0 ? EMPTY_CHANGESET : renderChangeset({ ...assessment, changes }, settings.package);
  const path = own?.path ?? join(folder, `${prefix}${hash(`${branch} ${facts} ${published?.id}`, 8)}.md`);
  return [{ path, content: text.replace('---\n', `---\n${comment}\n`) }];
}
