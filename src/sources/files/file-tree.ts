import { readFileSync, statSync } from 'node:fs';
import { join, parse, posix, resolve } from 'node:path';
import { compareText } from '../../support/collections';
import { codeOf, InputError, messageOf } from '../../support/errors';
import { assertWithinSizeLimit, MAX_BYTES } from './decode';
import { displayPath, withForwardSlashes } from './paths';

/** Files by absolute path: on disk, at a commit or on GitHub. Globs and imports work alike on all of them. */
export interface FileTree {
  /** Identifies the tree, such as by its commit. Empty for the disk. */
  readonly id: string;
  /** How errors say where a path was looked for, such as ` at origin/main`. */
  readonly where: string;
  kindOf(path: string): Promise<'file' | 'folder' | undefined>;
  read(path: string): Promise<Buffer>;
  /** The files below a folder that a glob matches. As in codegen, `*` skips names that start with a dot. */
  match(folder: string, glob: string): Promise<string[]>;
}

export const isGlob = (pattern: string): boolean => /[*?[{]|[+@!]\(|\([^(|]*\|/.test(pattern);

/** Words an error of the system. Any other error is kept. */
export function readFailure(name: string, error: unknown): unknown {
  if (codeOf(error) === undefined) return error;
  const remedy = 'Check that it is a file and that you may read it.';
  return new InputError(`${name} cannot be read (${messageOf(error)}).`, remedy);
}

/** Without `name`, an error names the file from the current folder. */
export function readDiskFile(path: string, name?: string): Buffer | undefined {
  const shown = (): string => name ?? displayPath(process.cwd(), path);
  try {
    const { size } = statSync(path);
    if (size > MAX_BYTES) assertWithinSizeLimit(size, shown());
    return readFileSync(path);
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined;
    throw readFailure(shown(), error);
  }
}

export const DISK: FileTree = {
  id: '',
  where: '',
  kindOf(path) {
    try {
      return Promise.resolve(statSync(path).isDirectory() ? 'folder' : 'file');
    } catch (error) {
      // A path that we may not access counts as a file, so that reading it reports the real cause.
      return Promise.resolve(codeOf(error) === 'EACCES' ? 'file' : undefined);
    }
  },
  read: (path) => Promise.resolve(readDiskFile(path) ?? Buffer.alloc(0)),
  async match(folder, glob) {
    const { globSync } = await import('tinyglobby');
    const ignore = glob.includes('node_modules') ? [] : ['**/node_modules/**'];
    return globSync(glob, { cwd: folder, ignore, expandDirectories: false }).map((path) => resolve(folder, path));
  },
};

export async function globMatcher(glob: string): Promise<(path: string) => boolean> {
  const { default: picomatch } = await import('picomatch');
  const isMatch = picomatch(glob);
  return (path) => isMatch(path) && (glob.includes('node_modules') || !/(^|\/)node_modules\//.test(path));
}

/**
 * Matches `!` patterns as codegen does: `!folder` excludes everything below the folder, `!folder/*` only its direct
 * children, and dotfiles match too.
 */
export async function exclusionMatcher(patterns: readonly string[]): Promise<(path: string) => boolean> {
  if (patterns.length === 0) return () => false;
  const { default: picomatch } = await import('picomatch');
  const globs = patterns.flatMap((pattern) =>
    isGlob(posix.basename(pattern).replaceAll('{', '')) ? pattern : [pattern, `${pattern}/**`],
  );
  return picomatch(globs, { dot: true });
}

export interface PatternMatch {
  readonly files: string[];
  readonly isGlob: boolean;
}

/** The files that a path or glob matches, sorted. A path that exists is taken literally, even `[id].graphql`. */
export async function expandPattern(tree: FileTree, base: string, pattern: string): Promise<PatternMatch> {
  const literal = resolve(base, pattern);
  const kind = await tree.kindOf(literal);
  // As in codegen, a folder stands for all that is in it.
  if (kind === 'folder') return { files: (await tree.match(literal, '**/*')).sort(compareText), isGlob: true };
  if (kind === 'file' || !isGlob(pattern)) return { files: kind ? [literal] : [], isGlob: false };

  const { root } = parse(pattern);
  let folder = root === '' ? base : root;
  const segments = withForwardSlashes(pattern.slice(root.length)).split('/');
  while (segments.length > 1) {
    const next = join(folder, segments[0] ?? '');
    if (isGlob(segments[0] ?? '') && (await tree.kindOf(next)) !== 'folder') break;
    folder = next;
    segments.shift();
  }
  const files = (await tree.kindOf(folder)) === 'folder' ? await tree.match(folder, segments.join('/')) : [];
  return { files: files.sort(compareText), isGlob: true };
}
