import { basename, dirname, join } from 'node:path';
import { DISK, type FileTree } from '../files/file-tree';
import { ancestors, displayPath } from '../files/paths';
import type { Repository } from './repository';

// Reads the attribute `filter`. Before version 2.40, git itself can tell only what it is now, not what it was at a commit.

interface AttributeLine {
  /** The folder that the pattern starts at. */
  readonly folder: string;
  readonly pattern: string;
  readonly attributes: readonly string[];
}

async function linesOf(tree: FileTree, file: string, folder: string): Promise<AttributeLine[]> {
  const text = (await tree.kindOf(file)) === 'file' ? (await tree.read(file)).toString() : '';
  return [...text.matchAll(/^[ \t\uFEFF]*(?:"(.*?)"|([^\s#]\S*))[ \t]+(.*)/gm)].map(([, quoted, plain, rest = '']) => ({
    folder,
    pattern: quoted ?? plain ?? '',
    attributes: rest.trim().split(/\s+/),
  }));
}

/** The lines that may concern a path, those of the lowest precedence first. */
async function linesFor(repository: Repository, tree: FileTree, path: string): Promise<AttributeLine[]> {
  const { root } = repository;
  const { commonDir } = await repository.state();
  const folders = [...ancestors(dirname(path))].filter((folder) => folder.length >= root.length).reverse();
  const files = folders.map((folder) => linesOf(tree, join(folder, '.gitattributes'), folder));
  return (await Promise.all([...files, linesOf(DISK, join(commonDir, 'info', 'attributes'), root)])).flat();
}

/** The name of a path's filter in that tree. Empty if a line turns it off, and undefined if no line speaks of it. */
export async function filterOf(repository: Repository, tree: FileTree, path: string): Promise<string | undefined> {
  if (basename(path) === '.gitattributes') return undefined;
  const lines = await linesFor(repository, tree, path);
  const expand = (name: string): readonly string[] =>
    lines.findLast(({ pattern }) => pattern === `[attr]${name}`)?.attributes ?? [name];
  const rules = lines.flatMap((line) => {
    const setting = line.attributes.flatMap(expand).findLast((each) => /^[-!]?filter(=|$)/.test(each));
    return setting && !line.pattern.startsWith('[attr]') ? { ...line, name: setting.split('=')[1] ?? '' } : [];
  });
  for (const { folder, pattern, name } of rules.reverse()) {
    // Most rules are for endings such as `*.png`, and need no glob library.
    const ending = /\.\w+$/.exec(pattern)?.[0];
    if (ending && !path.endsWith(ending)) continue;
    const { default: picomatch } = await import('picomatch');
    const glob = pattern.includes('/') ? pattern.replace(/^\//, '') : `**/${pattern}`;
    const options = { dot: true, nobrace: true, noextglob: true, nonegate: true, posix: true };
    if (picomatch(glob, options)(displayPath(folder, path))) return name;
  }
  return undefined;
}
