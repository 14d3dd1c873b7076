import type { ParsedPointer } from '../load/pointers';
import { type LoadContext, timed } from '../load/workspace';
import type { OperationDocument } from '../operations/link';

/** Imports the loader only for a run that has operations. */
export async function operationsOf(
  context: LoadContext,
  pointers: readonly ParsedPointer[],
): Promise<OperationDocument[]> {
  if (pointers.length === 0) return [];
  return timed(context, 'load the operations', async () =>
    (await import('../load/operations-loader')).loadOperations(context, pointers),
  );
}
