import { type Dirent, existsSync, lstatSync, readdirSync, readlinkSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';

const MAX_LINKS = 20;

/** The path with its links resolved, as far as it exists. */
export function realPath(path: string, links = 0): string {
  if (existsSync(path)) return realpathSync(path);
  if (dirname(path) === path) return path;
  const folder = realPath(dirname(path), links);
  // A link to a file that is still to be written.
  const isLink =
    links < MAX_LINKS &&
    existsSync(folder) &&
    statSync(folder).isDirectory() &&
    lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink();
  return isLink ? realPath(resolve(folder, readlinkSync(path)), links + 1) : join(folder, basename(path));
}

export const withForwardSlashes = (path: string): string => path.split(sep).join('/');

/** A path as reports show it: relative, with forward slashes, and so the same on every machine. */
export function displayPath(base: string, path: string): string {
  // `relative` is slow enough to show with thousands of files.
  const inside = path.startsWith(base + sep) ? path.slice(base.length + 1) : '';
  if (isAbsolute(base) && !/(^|[/\\])\.{0,2}([/\\]|$)/.test(inside)) return withForwardSlashes(inside);
  return isAbsolute(path) ? withForwardSlashes(relative(base, path)) || '.' : path;
}

export function* ancestors(folder: string): Generator<string> {
  yield folder;
  if (dirname(folder) !== folder) yield* ancestors(dirname(folder));
}

/** The entries of a folder that pass the test, as paths. A folder that does not exist has none. */
export function pathsIn(folder: string, isWanted: (entry: Dirent) => boolean): string[] {
  const entries = existsSync(folder) ? readdirSync(folder, { withFileTypes: true }) : [];
  return entries.filter(isWanted).map(({ name }) => join(folder, name));
}
