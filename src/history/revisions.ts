import { join, posix } from 'node:path';
import { expand, globMatcher, isGlob } from '../files/file-tree';
import { readText } from '../files/found-file';
import { CODE_FILE, JSON_FILE, SDL_FILE } from '../files/kinds';
import { displayPath } from '../files/paths';
import type { Repository } from '../git/repository';
import { GitTree } from '../git/tree';
import { hasImports } from '../load/imports';
import type { Reading } from '../load/reading';
import { partsFromFile } from '../load/schema-file';
import type { Parts, Schema } from '../model/schema';
import { assemble } from '../parse/assemble';
import { compareText, unique } from '../support/collections';
import { InputError } from '../support/errors';

/** A commit on the line of first parents. */
export interface Revision {
  readonly commit: string;
  /** The day it was committed, in its committer's time zone. */
  readonly date: string;
  readonly tags: readonly string[];
  /** Where the schema was then, from the repository's root. */
  readonly patterns: readonly string[];
  readonly touchesSchema: boolean;
}

/** Whatever the user's git config says, the output has to keep this form. */
const LOG = [
  '-c',
  'log.showSignature=false',
  '-c',
  'log.follow=false',
  'log',
  '--first-parent',
  '--no-color',
  '--no-notes',
];

/** The folders of a pattern before its first wildcard. */
function fixedFolder(pattern: string): string {
  const segments = pattern.split('/');
  const wildcard = segments.findIndex(isGlob);
  return segments.slice(0, wildcard).join('/');
}

interface Touch {
  readonly commit: string;
  readonly paths: string[];
  readonly renames: (readonly [from: string, to: string])[];
}

/** The commits up to `tip` that change anything in these places, newest first, each with all that it changes. */
async function touches(repository: Repository, tip: string, pathspecs: readonly string[]): Promise<Touch[]> {
  const flags = ['-m', '--root', '--full-diff', '--find-renames', '--name-status', '-z', '--format=%x01%H'];
  const output = await repository.run([...LOG, ...flags, tip, '--', ...pathspecs]);
  return output
    .split('\u0001')
    .slice(1)
    .map((record) => {
      const [commit = '', ...fields] = record.split('\0');
      const touch: Touch = { commit: commit.trim(), paths: [], renames: [] };
      for (let index = 0; index + 1 < fields.length; index += 2) {
        const [status = '', path = '', target = ''] = fields.slice(index, index + 3);
        touch.paths.push(path);
        if (!status.trim().startsWith('R')) continue;
        touch.paths.push(target);
        touch.renames.push([path, target]);
        index++;
      }
      return touch;
    });
}

/** Where to look before a commit that moved files into the schema's place. A moved folder takes its glob along. */
function earlierPatterns(patterns: readonly string[], moved: Touch['renames']): string[] {
  const earlier = moved.flatMap(([from, to]) => {
    const glob = patterns.find((pattern) => pattern !== to && isGlob(pattern) && to.startsWith(fixedFolder(pattern)));
    const folder = glob === undefined ? '' : fixedFolder(glob);
    const inside = to.slice(folder.length);
    const isFolderMove = glob !== undefined && folder !== '' && from.endsWith(inside);
    return isFolderMove ? [from, from.slice(0, -inside.length) + glob.slice(folder.length)] : from;
  });
  return unique([...patterns.filter((pattern) => !moved.some(([, to]) => to === pattern)), ...earlier]);
}

/** A former folder may have held more than the schema. Its glob stands in only if all that it matched has moved. */
async function withoutWiderGlobs(
  repository: Repository,
  commit: string,
  kept: readonly string[],
  patterns: readonly string[],
): Promise<string[]> {
  const tree = new GitTree(repository, commit);
  const results = patterns.map(async (pattern) => {
    const staysBehind =
      !kept.includes(pattern) && isGlob(pattern) && (await expand(tree, repository.root, pattern)).files.length > 0;
    return staysBehind ? [] : [pattern];
  });
  return (await Promise.all(results)).flat();
}

async function filesAt(tree: GitTree, patterns: readonly string[]): Promise<string[]> {
  const found = await Promise.all(patterns.map((pattern) => expand(tree, tree.repository.root, pattern)));
  const isSchemaFile = (path: string): boolean => [SDL_FILE, JSON_FILE, CODE_FILE].some((kind) => kind.test(path));
  return unique(found.flatMap(({ files, isGlob: isMatch }) => (isMatch ? files.filter(isSchemaFile) : files))).sort(
    compareText,
  );
}

/** Every first parent of `HEAD`, oldest first. */
export async function listRevisions(repository: Repository, head: string, pattern: string): Promise<Revision[]> {
  const log = await repository.run([
    ...LOG,
    '--decorate-refs=refs/tags',
    '--decorate=short',
    '--format=%H %cs %D',
    head,
    '--',
  ]);
  const commits = log
    .trim()
    .split('\n')
    .map((line) => {
      const [commit = '', date = ''] = line.split(' ');
      return { commit, date, tags: [...line.matchAll(/tag: ([^\s,]+)/g)].map(([, tag = '']) => tag).sort(compareText) };
    });
  const tree = new GitTree(repository, head);
  const texts = await Promise.all(
    (await filesAt(tree, [pattern])).map(async (path) => (await tree.read(path)).toString()),
  );
  // An imported file can be anywhere.
  const mayImport = texts.some(hasImports);

  const revisions: Revision[] = [];
  let patterns: readonly string[] = [pattern];
  while (revisions.length < commits.length) {
    const matchers = await Promise.all(patterns.map(globMatcher));
    const isOurs = (path: string): boolean => patterns.includes(path) || matchers.some((isMatch) => isMatch(path));
    const places = patterns.map((each) =>
      `:(top,literal)${isGlob(each) ? fixedFolder(each) : each}`.replace(/^:\(top,literal\)$/, ':/'),
    );
    const found = await touches(
      repository,
      commits[revisions.length]?.commit ?? head,
      mayImport ? [...places, ':(top,icase)*.g*ql*'] : places,
    );
    const byCommit = new Map(found.map((touch) => [touch.commit, touch]));
    for (const revision of commits.slice(revisions.length)) {
      const { paths = [], renames = [] } = byCommit.get(revision.commit) ?? {};
      revisions.push({
        ...revision,
        patterns,
        touchesSchema: paths.some((path) => isOurs(path) || (mayImport && SDL_FILE.test(path))),
      });
      const moved = renames.filter(([from, to]) => isOurs(to) && !isOurs(from));
      if (moved.length === 0) continue;
      patterns = await withoutWiderGlobs(repository, revision.commit, patterns, earlierPatterns(patterns, moved));
      break;
    }
  }
  return revisions.reverse();
}

/** Reads revisions in turn. A file that the last one had too is not read again. */
export function revisionReader(reading: Reading, repository: Repository): (revision: Revision) => Promise<Schema> {
  const { base, warn } = reading;
  let known = new Map<string, Parts[]>();
  return async ({ commit, patterns }) => {
    const tree = new GitTree(repository, commit);
    const current = new Map<string, Parts[]>();
    for (const path of await filesAt(tree, patterns)) {
      const key = `${path} ${(await tree.entry(path))?.id}`;
      const file = { tree, path, name: displayPath(base, path), isNamed: false };
      const text = known.has(key) ? '' : await readText(warn, file);
      // What a file imports can change while the file does not.
      current.set(hasImports(text) ? path : key, known.get(key) ?? (await partsFromFile(reading, file, text)));
    }
    known = current;
    const name = displayPath(base, join(repository.root, posix.normalize(patterns[0] ?? '')));
    if (current.size === 0) throw new InputError(`${name} does not exist.`);
    return assemble([...current.values()].flat(), name);
  };
}
