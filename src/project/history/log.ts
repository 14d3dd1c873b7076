import { posix } from 'node:path';
import { SDL_FILE } from '../../sources/files/kinds';
import type { Repository } from '../../sources/git/repository';
import type { GitTree } from '../../sources/git/tree';
import { unique } from '../../support/collections';
import { globBase, mayMatch } from './place';

export interface Commit {
  readonly commit: string;
  /** The day it was committed, in its committer's time zone. */
  readonly date: string;
  readonly tags: readonly string[];
}

/** What a commit did to a file. A rename is a deletion and an addition. */
export interface FileEdit {
  readonly path: string;
  readonly kind: 'added' | 'changed' | 'deleted';
  /** The id of its content, which for a deleted file is the last that it had. */
  readonly blob: string;
  /** Set by `withRenames`. */
  readonly renamedTo?: string;
}

/** A commit, with all the files that it edited. */
export type CommitEdits = readonly [commit: string, edits: readonly FileEdit[]];

const EDITS = ['--raw', '--no-abbrev', '-z'];
const SDL_PATHSPECS = [':(top,icase)*.g*ql*', ':(top,icase)*.sdl'];

/**
 * git's status letters. `T` counts as a deletion: a file that became a symbolic link has moved to the link's target.
 */
const KINDS: Partial<Record<string, FileEdit['kind']>> = { A: 'added', D: 'deleted', T: 'deleted' };

const byVersion = (a: string, b: string): number => a.localeCompare(b, 'en', { numeric: true });

/** Newest first. */
export async function listCommits(repository: Repository, selection: readonly string[]): Promise<Commit[]> {
  const format = ['--decorate-refs=refs/tags', '--decorate=short', '--format=%H %cs %D'];
  return (await repository.lines(['log', ...format, ...selection, '--'])).map((line) => {
    const [commit = '', date = ''] = line.split(' ');
    const tags = [...line.matchAll(/tag: (\S+?)(?=, |$)/g)].map(([, tag = '']) => tag);
    return { commit, date, tags: tags.sort(byVersion) };
  });
}

function parseEdits(fields: readonly string[]): FileEdit[] {
  const edits: FileEdit[] = [];
  for (let index = 0; index + 1 < fields.length; index += 2) {
    const [field = '', path = '', target = ''] = fields.slice(index, index + 3);
    const [, , before = '', after = '', status = ''] = field.trim().split(' ');
    if (status.startsWith('R')) {
      edits.push(
        { path, kind: 'deleted', blob: before, renamedTo: target },
        { path: target, kind: 'added', blob: after },
      );
      index++;
    } else edits.push({ path, kind: KINDS[status] ?? 'changed', blob: KINDS[status] === 'deleted' ? before : after });
  }
  return edits;
}

/**
 * The file edits of each first-parent commit that may concern the patterns, newest first. That includes any commit to an
 * SDL file, since an imported file can be anywhere.
 */
export async function editsUpTo({ repository, id }: GitTree, patterns: readonly string[]): Promise<CommitEdits[]> {
  const folders = patterns.map(globBase).map((path) => (/^\.?$/.test(path) ? ':/' : repository.pathspec(path)));
  const pathspecs = [...folders, ...SDL_PATHSPECS];
  const flags = ['--first-parent', '-m', '--full-diff', ...EDITS, '--format=%x01%H'];
  const records = (await repository.run(['log', ...flags, id, '--', ...pathspecs])).split('\u0001').slice(1);
  const matchers = await Promise.all(patterns.map(mayMatch));
  const mayConcern = ({ path }: FileEdit): boolean => SDL_FILE.test(path) || matchers.some((isMatch) => isMatch(path));
  return records
    .map((record) => record.split('\0'))
    .map(([commit = '', ...fields]): CommitEdits => [commit.trim(), parseEdits(fields)])
    .filter(([, edits]) => edits.some(mayConcern));
}

/** The first commit up to `tip` that added a file of a pattern. */
export async function originOf(pattern: string, tip: GitTree): Promise<CommitEdits | undefined> {
  const isMatch = await mayMatch(pattern);
  const log = await editsUpTo(tip, [pattern]);
  return log.findLast(([, edits]) => edits.some(({ path, kind }) => kind === 'added' && isMatch(path)));
}

export async function editsBetween(
  repository: Repository,
  from: string,
  to: string,
  limits: readonly string[] = [],
): Promise<FileEdit[]> {
  return parseEdits((await repository.run(['diff-tree', '-r', ...EDITS, from, to, ...limits])).split('\0'));
}

/**
 * Marks the deletions that are renames. git reads files to tell, so it is shown only those that are like a new file of
 * the schema in kind, name or content.
 */
export async function withRenames(
  from: GitTree,
  to: GitTree,
  edits: readonly FileEdit[],
  schemaFiles: readonly string[],
): Promise<readonly FileEdit[]> {
  const added = edits.filter(({ kind, path }) => kind === 'added' && schemaFiles.includes(path));
  const deleted = edits.filter(({ kind }) => kind === 'deleted');
  if (added.length === 0 || deleted.length === 0) return edits;
  const traits = ({ path, blob }: FileEdit): string[] => [posix.parse(path).name, blob];
  const wanted = new Set(added.flatMap(traits));
  const endings = unique(added.map(({ path }) => posix.extname(path))).filter(Boolean);
  const named = [...added, ...deleted.filter((edit) => traits(edit).some((trait) => wanted.has(trait)))];
  const pathspecs = [
    ...SDL_PATHSPECS,
    ...endings.map((ending) => `:(top)*${ending}`),
    ...named.flatMap(({ path }) => (endings.includes(posix.extname(path)) ? [] : to.repository.pathspec(path))),
  ];
  const found = await editsBetween(to.repository, from.id, to.id, ['--find-renames', '--', ...pathspecs]);
  const renames = new Map(found.map(({ path, renamedTo }) => [path, renamedTo]));
  return edits.map((edit) => ({ ...edit, renamedTo: renames.get(edit.path) }));
}
