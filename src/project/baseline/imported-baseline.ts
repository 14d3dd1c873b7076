import { isAtRef } from '../../sources/load/find-files';
import { parsePointers } from '../../sources/load/pointers';
import type { SchemaLoader } from '../../sources/load/schema-loader';
import { type Baseline, loadBaseline } from './baseline';

/**
 * Loads the schema at which a changelog made by the `history` command ends. Pointers that match no file at their commit
 * are skipped.
 */
export async function importedBaseline(loader: SchemaLoader, pointers: readonly string[]): Promise<Baseline> {
  const present = await Promise.all(parsePointers(pointers).map((pointer) => isAtRef(loader.search, pointer, [])));
  return loadBaseline(loader, parsePointers(pointers.filter((_, index) => present[index])), false);
}
