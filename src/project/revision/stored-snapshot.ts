import type { Schema } from '../../schema/model/schema';
import { decode, fromUtf8 } from '../../sources/files/decode';
import type { FileTree } from '../../sources/files/file-tree';
import { withRevisionInErrors } from '../../sources/files/found-file';
import { displayPath } from '../../sources/files/paths';
import type { FileAccess } from '../../sources/load/find-files';
import { once } from '../../support/collections';
import { InputError, isInvalidInput } from '../../support/errors';
import { schemaOfSnapshot } from '../store/snapshot';

export interface StoredSnapshot {
  readonly path: string;
  /** With its revision, as messages show it. */
  readonly name: string;
  readonly text: string;
  /** Parses it. Throws if it is damaged. */
  readonly schema: () => Promise<Schema>;
}

/** `current` lends the definitions that have not changed. */
export async function readSnapshot(
  { base, warn }: FileAccess,
  tree: FileTree,
  path: string,
  current: Schema,
): Promise<StoredSnapshot | undefined> {
  if ((await tree.kindOf(path)) !== 'file') return undefined;
  const [file, bytes] = [displayPath(base, path), await tree.read(path)];
  const name = file + tree.where;
  async function parse(): Promise<Schema> {
    try {
      return await withRevisionInErrors(tree, () => schemaOfSnapshot(decode(bytes, name, warn), file, current));
    } catch (error) {
      if (!isInvalidInput(error)) throw error;
      const remedy = 'If it cannot be restored, set `baseline` to the previous schema until a new one is committed.';
      throw new InputError(`The snapshot is damaged. ${error.message} ${remedy}`);
    }
  }
  return { path, name, text: fromUtf8(bytes), schema: once(parse) };
}
