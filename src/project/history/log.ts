import type { Repository } from '../../sources/git/repository';
import { globBase, type SchemaPlace } from './place';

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
  readonly renamedTo?: string;
}

/** These flags override the user's git config, which could change the output that is parsed here. */
const LOG = ['-c', 'log.showSignature=false', '-c', 'log.follow=false', 'log', '--no-color', '--no-notes'];
const EDITS = ['--find-renames', '--name-status', '-z'];

/**
 * git's status letters. `T` counts as a deletion: a file that became a symbolic link has moved to the link's target.
 */
const KINDS: Partial<Record<string, FileEdit['kind']>> = { A: 'added', D: 'deleted', T: 'deleted' };

const byVersion = (a: string, b: string): number => a.localeCompare(b, 'en', { numeric: true });

/** Newest first. */
export async function listCommits(repository: Repository, selection: readonly string[]): Promise<Commit[]> {
  const format = ['--decorate-refs=refs/tags', '--decorate=short', '--format=%H %cs %D'];
  return (await repository.lines([...LOG, ...format, ...selection, '--'])).map((line) => {
    const [commit = '', date = ''] = line.split(' ');
    const tags = [...line.matchAll(/tag: (\S+?)(?=, |$)/g)].map(([, tag = '']) => tag);
    return { commit, date, tags: tags.sort(byVersion) };
  });
}

function parseEdits(fields: readonly string[]): FileEdit[] {
  const edits: FileEdit[] = [];
  for (let index = 0; index + 1 < fields.length; index += 2) {
    const [field = '', path = '', target = ''] = fields.slice(index, index + 3);
    const status = field.trim();
    if (status.startsWith('R')) {
      edits.push({ path, kind: 'deleted', renamedTo: target }, { path: target, kind: 'added' });
      index++;
    } else edits.push({ path, kind: KINDS[status] ?? 'changed' });
  }
  return edits;
}

/**
 * The file edits of each first-parent commit that may concern the schema, newest first. That includes any commit to an
 * SDL file, since an imported file can be anywhere.
 */
export async function editsUpTo(
  repository: Repository,
  tip: string,
  place: SchemaPlace,
): Promise<Map<string, FileEdit[]>> {
  const folders = place.patterns.map(globBase).map((path) => (/^\.?$/.test(path) ? ':/' : `:(top,literal)${path}`));
  const pathspecs = [...folders, ':(top,icase)*.g*ql*', ':(top,icase)*.sdl'];
  const flags = ['--first-parent', '-m', '--root', '--full-diff', ...EDITS, '--format=%x01%H'];
  const records = (await repository.run([...LOG, ...flags, tip, '--', ...pathspecs])).split('\u0001').slice(1);
  return new Map(
    records.map((record) => {
      const [commit = '', ...fields] = record.split('\0');
      return [commit.trim(), parseEdits(fields)];
    }),
  );
}

export async function editsBetween(repository: Repository, from: string, to: string): Promise<FileEdit[]> {
  return parseEdits((await repository.run(['diff-tree', '-r', ...EDITS, from, to])).split('\0'));
}
