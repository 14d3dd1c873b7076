import { join } from 'node:path';
import type { Assessment } from '../../gate/assess';
import type { GatedChange } from '../../gate/gate';
import { clearDanglingCauses } from '../../gate/levels';
import { EMPTY_CHANGESET, renderChangeset } from '../../report/changeset';
import { compareText, unique } from '../../support/collections';
import { hash, longId } from '../../support/hash';
import type { ChangesetSettings } from '../store/options';
import type { OutputFile, StoredTexts } from '../store/stored-files';
import { changesetPrefix } from './changesets';
import type { PlanInputs, SideFiles } from './inputs';

// Under `writeOn: release`, a comment in a changeset's front matter records its branch and the changes that it covers.
// A committed changeset may also be on another branch, by a stack or a pick, and two texts under one name conflict. So
// it is never rewritten: once it is no longer true it is deleted, and a new file tells what is left of it.

const FRONT_MATTER_COMMENT = /^# graphql-changelog v1 branch=(\w+) hash=(\w+) covers=(\S*)/m;

export interface Checkout {
  /** Undefined if `HEAD` is detached. */
  readonly branch: string | undefined;
  /** The changesets that `HEAD` has. */
  readonly atHead: StoredTexts;
}

interface StoredChangeset {
  readonly path: string;
  readonly content: string;
  readonly branch: string;
  readonly hash: string;
  readonly covers: readonly string[];
}

const changeKeyOf = ({ rule, coordinate, item = '' }: GatedChange): string => hash(`${rule} ${coordinate} ${item}`, 8);

/** The changesets that this tool wrote for the changelog and that none of the baseline's commits has. */
function unpublishedChangesets({ onDisk, published }: SideFiles, pathPrefix: string): StoredChangeset[] {
  const own = [...onDisk].filter(([path]) => path.startsWith(pathPrefix)).sort(([a], [b]) => compareText(a, b));
  return own.flatMap(([path, content]) => {
    const [, branch, facts = '', covers = ''] = FRONT_MATTER_COMMENT.exec(content) ?? [];
    const isPublished = published.some(({ texts }) => texts.has(path));
    return branch && !isPublished ? { path, content, branch, hash: facts, covers: covers.split(',') } : [];
  });
}

function factsOf(packageName: string, changes: readonly GatedChange[]): string {
  const told = changes.map(({ id, accepted }) => [id, accepted?.by === 'approval' && accepted.reason]);
  return hash(JSON.stringify([packageName, told]), 8);
}

/** The changeset for the changes that no other one covers, and the changesets that are no longer true. */
export function branchChangeset(
  inputs: PlanInputs,
  settings: ChangesetSettings,
  assessment: Assessment,
  { branch: branchName, atHead }: Checkout,
): OutputFile[] {
  const { changesetFolder = '', published } = inputs.files;
  const pathPrefix = join(changesetFolder, changesetPrefix(inputs));
  const branch = hash(branchName ?? '', 8);
  const stored = unpublishedChangesets(inputs.files, pathPrefix);
  const own = branchName === undefined ? [] : stored.filter((file) => file.branch === branch);
  const uncommitted = own.find(({ path }) => published.length === 0 || !atHead.has(path));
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
  return [{ path: uncommitted?.path ?? `${pathPrefix}${name}.md`, content }, ...files];
}
