import { isAbsolute, join, relative, resolve } from 'node:path';
import type { DefinitionStore } from '../../schema/parse/definition-store';
import { asList } from '../../support/collections';
import { InputError } from '../../support/errors';
import type { Warn } from '../../support/logging';
import type { PluckCache } from '../cache/plucks';
import { DISK, exclusionMatcher, expandPattern, type FileTree, isGlob, type PatternMatch } from '../files/file-tree';
import type { FoundFile } from '../files/found-file';
import { isOfKnownKind } from '../files/kinds';
import { displayPath, withForwardSlashes } from '../files/paths';
import type { Repositories } from '../git/repositories';
import { resolveRef } from '../git/resolve-ref';
import { GitTree } from '../git/tree';
import { hasScheme, isUrlWithoutScheme } from '../network/address';
import { isExclusion, isOnDisk, type ParsedPointer, parseGitPointer, showPointer } from './pointers';

/** The ref exists, but lacks the path. Only this may count as a first run. */
export class MissingAtRef extends InputError {}

/** A glob on disk matches nothing. */
export class NoMatch extends InputError {}

/** What reading a schema's file needs beside the file. */
export interface ReadContext {
  /** The folder that relative paths start at: absolute, and with its links resolved. */
  readonly base: string;
  readonly definitions: DefinitionStore;
  readonly warn: Warn;
}

/** What is needed to find and read the files of a pointer. */
export interface FileAccess extends ReadContext {
  readonly repositories: Repositories;
  readonly plucks: PluckCache;
}

type PathTest = (path: string) => boolean;

interface MatchedFiles extends PatternMatch {
  readonly tree: FileTree;
  readonly base: string;
}

/**
 * Finds the path of a `git:REF:path` pointer. git reads such a path from the repository's root, while our other options
 * read paths from `base`, so both are tried, `base` first.
 */
async function expandAtCommit(tree: GitTree, base: string, path: string, warn: Warn): Promise<PatternMatch> {
  const { root } = tree.repository;
  const fromRoot = (): Promise<PatternMatch> => expandPattern(tree, root, path.replace(/^\//, ''));
  if (isAbsolute(path) && relative(root, path).startsWith('..')) return fromRoot();
  const near = await expandPattern(tree, base, path);
  if (base === root || isAbsolute(path) || /^\.\.?[/\\]/.test(path)) return near;
  if (near.files.length === 0) return fromRoot();
  if (!near.isGlob && (await tree.kindOf(join(root, path))) === 'file') {
    warn(
      `Both this folder and the repository's root have ${path}${tree.where}; this folder's is used. Write ./${path} or /${path} to choose.`,
    );
  }
  return near;
}

async function expandPointer({ base, repositories, warn }: FileAccess, pointer: ParsedPointer): Promise<MatchedFiles> {
  const { text } = pointer;
  if (hasScheme(text))
    throw new InputError(`${showPointer(text)} is no http or https URL. Correct it, or give the pointer a \`loader\`.`);
  const git = parseGitPointer(text);
  if (git) {
    const repository = repositories.require(base, text);
    const tree = new GitTree(repository, await resolveRef(repository, git.ref, text), git.ref);
    const found = await expandAtCommit(tree, base, git.path, warn);
    if (found.files.length > 0) return { tree, base, ...found };
    throw new MissingAtRef(
      `${text}: ${found.isGlob ? `no file matches ${git.path}` : `${git.path} does not exist`}${tree.where}.`,
      'Check the path; if the schema is new, set `allowMissingBaseline: true`.',
    );
  }
  if (text.startsWith('github:')) {
    const { tree, base, path } = (await import('./github-tree')).openGitHub(pointer);
    const found = await expandPattern(tree, base, path);
    if (found.files.length > 0) return { tree, base, ...found };
    throw new InputError(`${text}: no file matches ${path}${tree.where}. Check the path.`);
  }
  const found = await expandPattern(DISK, base, text);
  if (found.files.length > 0) return { tree: DISK, base, ...found };
  if (isUrlWithoutScheme(text))
    throw new InputError(`${showPointer(text)} is no file. If it is a URL, start it with https:// or http://.`);
  throw new (found.isGlob ? NoMatch : InputError)(
    `${found.isGlob ? `No file matches ${text}` : `${text} does not exist`} (looked in ${base}). Check the path.`,
  );
}

/** A test of whether a `!pattern` among the pointers excludes a path, taken from `base` or from a repository's `root`. */
export async function excludedBy(pointers: readonly ParsedPointer[], base: string, root?: string): Promise<PathTest> {
  const patterns = pointers
    .filter(isExclusion)
    .map(({ text }) => parseGitPointer(text.slice(1))?.path ?? text.slice(1));
  if (patterns.length === 0) return () => false;
  const isMatch = await exclusionMatcher(patterns.map((pattern) => displayPath(base, resolve(base, pattern))));
  return (path) => [base, ...asList(root)].some((from) => isMatch(withForwardSlashes(relative(from, path))));
}

/**
 * The files of a pointer, without those that a `!pattern` among `all` excludes. `keeps` filters the matches of a glob.
 */
export async function findFiles(
  access: FileAccess,
  pointer: ParsedPointer,
  all: readonly ParsedPointer[],
  keeps = isOfKnownKind,
): Promise<FoundFile[]> {
  const { tree, base, files, isGlob } = await expandPointer(access, pointer);
  const isExcluded = await excludedBy(all, base, tree instanceof GitTree ? tree.repository.root : undefined);
  return files
    .filter((path) => !isExcluded(path) && (!isGlob || keeps(path)))
    .map((path) => ({ tree, path, name: displayPath(base, path), isNamed: !isGlob }));
}

/** Whether a pointer names a single file on disk that is not there. Codegen skips such a path in a list. */
export async function isGone(base: string, pointer: ParsedPointer): Promise<boolean> {
  return isOnDisk(pointer) && !isGlob(pointer.text) && !(await DISK.kindOf(resolve(base, pointer.text)));
}

export const goneDocumentsMessage = ({ text }: ParsedPointer): string =>
  `\`documents\` names ${showPointer(text)}, which does not exist. Correct the path, or take it out of the list.`;

/** Whether a git pointer finds anything. Any other fault is left for loading to report. */
export function isAtRef(access: FileAccess, pointer: ParsedPointer, all: readonly ParsedPointer[]): Promise<boolean> {
  return findFiles(access, pointer, all).then(
    (files) => files.length > 0,
    (error: unknown) => !(error instanceof MissingAtRef),
  );
}
