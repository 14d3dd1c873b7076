import { InputError, isInvalidInput } from '../../support/errors';
import type { Warn } from '../../support/logging';
import { decode } from './decode';
import type { FileTree } from './file-tree';

export interface FoundFile {
  readonly tree: FileTree;
  readonly path: string;
  /** As reports show it. */
  readonly name: string;
  /** Whether a pointer names this very file, rather than a glob that happens to match it. */
  readonly isNamed: boolean;
}

export interface TextFile extends FoundFile {
  readonly text: string;
}

export async function readText(warn: Warn, { tree, path, name }: FoundFile): Promise<string> {
  return decode(await tree.read(path), name + tree.where, warn);
}

/** Runs `work`, and adds the tree's revision, such as "at origin/main", to any input error that lacks it. */
export async function withRevisionInErrors<T>({ where }: FileTree, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (where === '' || !isInvalidInput(error) || error.message.includes(where)) throw error;
    throw new InputError(`In the files${where}: ${error.problem}`, error.remedy);
  }
}
