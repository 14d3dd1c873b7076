import type { OperationDocument } from '../../diff/operations/executable-unit';
import { type Log, timed } from '../../support/logging';
import type { FileSearch } from './find-files';
import type { OperationsUse } from './operations-loader';
import type { ParsedPointer } from './pointers';

/** Imports the loader only for a run that has operations. */
export async function operationsOf(
  search: FileSearch,
  pointers: readonly ParsedPointer[],
  log: Log,
  use: OperationsUse = { role: 'operations', isNeeded: true },
): Promise<OperationDocument[]> {
  if (pointers.length === 0) return [];
  const { OperationsLoader } = await import('./operations-loader');
  return timed(log, 'load the operations', () => new OperationsLoader(search, use).load(pointers));
}
