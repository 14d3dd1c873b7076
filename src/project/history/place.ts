import { join } from 'node:path';
import { exclusionMatcher, expandPattern, globMatcher, isGlob } from '../../sources/files/file-tree';
import { isOfKnownKind } from '../../sources/files/kinds';
import { displayPath } from '../../sources/files/paths';
import type { Repository } from '../../sources/git/repository';
import type { GitTree } from '../../sources/git/tree';
import { compareText, unique } from '../../support/collections';

/** Where the schema's files are at some commit. Paths and globs are relative to the repository's root. */
export interface SchemaPlace {
  readonly patterns: readonly string[];
  readonly exclusions: readonly string[];
}

/** Lists paths of the repository as messages show them, from `base`. */
export const showPaths = ({ root }: Repository, base: string, paths: readonly string[]): string =>
  paths.map((path) => displayPath(base, join(root, path))).join(', ');

/** The most segments that the end of a path shares with one of `files`. */
export function sharedTrailingSegments(path: string, files: readonly string[]): number {
  const segments = path.split('/').reverse();
  return files.reduce((most, file) => {
    const others = file.split('/').reverse();
    const index = segments.findIndex((segment, at) => segment !== others[at]);
    return Math.max(most, index < 0 ? segments.length : index);
  }, 0);
}

/** The folders of a pattern before its first wildcard, or all of a path. */
export function globBase(pattern: string): string {
  const segments = pattern.split('/');
  return isGlob(pattern) ? segments.slice(0, Math.max(0, segments.findIndex(isGlob))).join('/') : pattern;
}

/** A quick test of whether a path belongs to a pattern. It reads no git tree, and may accept too much. */
export async function mayMatch(pattern: string): Promise<(path: string) => boolean> {
  const isMatch = await globMatcher(pattern);
  return (path) => pattern === '.' || `${path}/`.startsWith(`${pattern}/`) || isMatch(path);
}

export async function filesAt(tree: GitTree, { patterns, exclusions }: SchemaPlace): Promise<string[]> {
  const { root } = tree.repository;
  const isExcluded = await exclusionMatcher(exclusions);
  const found = await Promise.all(patterns.map((pattern) => expandPattern(tree, root, pattern)));
  return unique(found.flatMap(({ files, isGlob: isMatch }) => (isMatch ? files.filter(isOfKnownKind) : files)))
    .map((path) => displayPath(root, path))
    .filter((path) => !isExcluded(path))
    .sort(compareText);
}

/**
 * The `git:` pointers that load the schema's files at this commit. Patterns and exclusions that match nothing there are
 * left out.
 */
export async function pointersTo(tree: GitTree, { patterns, exclusions }: SchemaPlace): Promise<string[]> {
  const pointers: string[] = [];
  for (const pattern of patterns) {
    const files = await filesAt(tree, { patterns: [pattern], exclusions });
    if (files.length > 0) pointers.push(`git:${tree.id}:/${pattern}`);
  }
  const all = exclusions.length > 0 ? await filesAt(tree, { patterns, exclusions: [] }) : [];
  for (const exclusion of exclusions) {
    const isExcluded = await exclusionMatcher([exclusion]);
    if (all.some((path) => isExcluded(path))) pointers.push(`!git:${tree.id}:${exclusion}`);
  }
  return pointers;
}
