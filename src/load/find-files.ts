import { isAbsolute, join, relative, resolve } from 'node:path';
import { InputError } from '../support/errors';
import { decode } from './decode';
import { DISK, displayPath, expand, type FileTree, globMatcher, slashed } from './file-tree';
import { GitTree } from './git-tree';
import { hasScheme, isExclusion, type ParsedPointer, parseGitPointer, showPointer } from './pointers';
import { type LoadContext, requireRepository, resolveRef } from './workspace';

/** The ref exists, but lacks the path. Only this may count as a first run. */
export class MissingAtRef extends InputError {}

export interface FoundFile {
  readonly tree: FileTree;
  readonly path: string;
  /** As reports show it. */
  readonly name: string;
  /** Whether a pointer names this very file, rather than a glob that happens to match it. */
  readonly isNamed: boolean;
}

export const SDL_FILE = /\.(graphqls?|gqls?|sdl)$/i;
export const JSON_FILE = /\.json$/i;
export const CODE_FILE = /\.([cm]?[jt]sx?|vue|svelte|astro|g[jt]s)$/i;

interface Found {
  readonly tree: FileTree;
  readonly base: string;
  readonly files: string[];
  readonly isGlob: boolean;
}

/** git reads a bare path from the repository's root, and every other option reads it from the base. Both work. */
async function expandAtCommit(context: LoadContext, tree: GitTree, path: string): Promise<Found> {
  const { base } = context;
  const { root } = tree.repository;
  const fromRoot = async (): Promise<Found> => ({ tree, base, ...(await expand(tree, root, path.replace(/^\//, ''))) });
  if (isAbsolute(path) && relative(root, path).startsWith('..')) return fromRoot();
  const near = { tree, base, ...(await expand(tree, base, path)) };
  if (base === root || isAbsolute(path) || /^\.\.?[/\\]/.test(path)) return near;
  if (near.files.length === 0) return fromRoot();
  if (!near.isGlob && (await tree.kindOf(join(root, path))) === 'file') {
    context.warn(
      `Both this folder and the repository's root have ${path}${tree.where}; this folder's is used. Write ./${path} or /${path} to choose.`,
    );
  }
  return near;
}

async function expandPointer(context: LoadContext, pointer: ParsedPointer): Promise<Found> {
  const { text } = pointer;
  if (hasScheme(text))
    throw new InputError(`${showPointer(text)} is no http or https URL. Correct it, or give the pointer a \`loader\`.`);
  const git = parseGitPointer(text);
  if (git) {
    const repository = requireRepository(context, text);
    const tree = new GitTree(repository, await resolveRef(repository, git.ref, text), git.ref);
    const found = await expandAtCommit(context, tree, git.path);
    if (found.files.length > 0) return found;
    throw new MissingAtRef(
      `${text}: ${found.isGlob ? `no file matches ${git.path}` : `${git.path} does not exist`}${tree.where}. ` +
        'Check the path; if the schema is new, set `allowMissingBaseline: true`.',
    );
  }
  if (text.startsWith('github:')) {
    const { tree, base, path } = (await import('./github-tree')).openGitHub(pointer);
    const found = await expand(tree, base, path);
    if (found.files.length > 0) return { tree, base, ...found };
    throw new InputError(`${text}: no file matches ${path}${tree.where}. Check the path.`);
  }
  const found = await expand(DISK, context.base, text);
  if (found.files.length > 0) return { tree: DISK, base: context.base, ...found };
  throw new InputError(
    `${found.isGlob ? `No file matches ${text}` : `${text} does not exist`} (looked in ${context.base}). Check the path.`,
  );
}

/** The files of a pointer, without those that a `!pattern` among `all` excludes. Finding none is an error. */
export async function findFiles(
  context: LoadContext,
  pointer: ParsedPointer,
  all: readonly ParsedPointer[],
): Promise<FoundFile[]> {
  const { tree, base, files, isGlob } = await expandPointer(context, pointer);
  const patterns = all.filter(isExclusion).map(({ text }) => parseGitPointer(text.slice(1))?.path ?? text.slice(1));
  const exclusions = await Promise.all(
    patterns.map((pattern) => globMatcher(displayPath(base, resolve(base, pattern)))),
  );
  const bases = tree instanceof GitTree ? [base, tree.repository.root] : [base];
  const isExcluded = (path: string): boolean =>
    exclusions.some((isMatch) => bases.some((from) => isMatch(slashed(relative(from, path)))));
  return files
    .filter(
      (path) => !isExcluded(path) && (!isGlob || [SDL_FILE, JSON_FILE, CODE_FILE].some((kind) => kind.test(path))),
    )
    .map((path) => ({ tree, path, name: displayPath(base, path), isNamed: !isGlob }));
}

export async function readText({ warn }: LoadContext, { tree, path, name }: FoundFile): Promise<string> {
  return decode(await tree.read(path), name + tree.where, warn);
}

/** Errors name a file and a line; this adds which revision they mean. */
export async function inTree<T>({ where }: FileTree, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (where === '' || !(error instanceof InputError) || error.message.includes(where)) throw error;
    throw new InputError(`In the files${where}: ${error.message}`);
  }
}
