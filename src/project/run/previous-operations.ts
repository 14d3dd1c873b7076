import type { OperationDocument } from '../../diff/operations/executable-unit';
import type { GitTree } from '../../sources/git/tree';
import type { FileSearch } from '../../sources/load/find-files';
import { operationsOf } from '../../sources/load/operations';
import { isExclusion, isOnDisk, type ParsedPointer } from '../../sources/load/pointers';
import { messageOf } from '../../support/errors';
import { pointersAt } from '../baseline/schema-at-commit';

/** The operations that a commit has in the files that these pointers name. Unreadable ones give a warning. */
export async function operationsAt(
  search: FileSearch,
  pointers: readonly ParsedPointer[],
  commit: GitTree,
  consequence: string,
): Promise<{ documents: OperationDocument[]; pointers: ParsedPointer[] }> {
  const local = pointers.filter((pointer) => isOnDisk(pointer) || isExclusion(pointer));
  const atCommit = await pointersAt(search, local, commit);
  const quietly = { ...search, warn: () => undefined };
  const documents = await operationsOf(quietly, atCommit, undefined, { role: 'documents', isNeeded: true }).catch(
    (error: unknown) => {
      search.warn(`The operations${commit.where} cannot be read, so ${consequence}. ${messageOf(error)}`);
      return [];
    },
  );
  return { documents, pointers: atCommit };
}

/** A client's operations as they were at its baseline, so that mending a query keeps the cause in the entry. */
export async function previousOperations(
  search: FileSearch,
  pointers: readonly ParsedPointer[],
  commit: GitTree | undefined,
): Promise<OperationDocument[]> {
  return commit
    ? (await operationsAt(search, pointers, commit, 'the entry may lack a change that only they met')).documents
    : [];
}
