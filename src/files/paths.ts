import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, sep } from 'node:path';

/** The path with its links resolved, as far as it exists. */
export function realPath(path: string): string {
  if (existsSync(path)) return realpathSync(path);
  return dirname(path) === path ? path : join(realPath(dirname(path)), basename(path));
}

export const slashed = (path: string): string => path.split(sep).join('/');

/** A path as reports show it: relative, with forward slashes, and so the same on every machine. */
export function displayPath(base: string, path: string): string {
  return isAbsolute(path) ? slashed(relative(base, path)) || '.' : path;
}

export function* ancestors(folder: string): Generator<string> {
  yield folder;
  if (dirname(folder) !== folder) yield* ancestors(dirname(folder));
}
