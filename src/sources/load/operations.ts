import type { OperationDocument } from '../../diff/operations/executable-unit';
import { type Log, timed } from '../../support/logging';
import type { FileAccess } from './find-files';
import type { OperationsPurpose } from './operations-loader';
import type { ParsedPointer } from './pointers';

/** Imports the loader only for a run that has operations. */
export async function operationsOf(
  access: FileAccess,
  pointers: readonly ParsedPointer[],
  log: Log,
  use: OperationsPurpose = { role: 'operations', isNeeded: true },
): Promise<OperationDocument[]> {
  if (pointers.length === 0) return [];
  const { OperationsLoader } = await import('./operations-loader');
  return timed(log, 'load the operations', () => new OperationsLoader(access, use).load(pointers));
}
