import { assess, type AssessContext, type Assessment, diff } from '../../gate/assess';
import type { GitTree } from '../../sources/git/tree';
import type { FileSearch } from '../../sources/load/find-files';
import type { ParsedPointer } from '../../sources/load/pointers';
import { unique } from '../../support/collections';
import { listFirstFew } from '../../support/strings';
import { operationsAt } from './previous-operations';

/** Under `failOn: used`, the breaks that pass because no operation of today meets them. */
function passedAsUnused({ changes }: Assessment): Set<string> {
  return new Set(
    changes.filter(({ level, accepted, fails }) => level === 'breaking' && !accepted && !fails).map(({ id }) => id),
  );
}

/**
 * Warns if a break passes as unused only because the same branch also edits the operations. Deployed clients still send
 * the old ones.
 */
export async function warnOfEditedOperations(
  search: FileSearch,
  pointers: readonly ParsedPointer[],
  commit: GitTree,
  assessment: Assessment,
  context: AssessContext,
): Promise<void> {
  const passed = passedAsUnused(assessment);
  const { role, failOn } = context.options;
  // To edit its operations is just what a client is asked to do.
  if (role === 'client' || (failOn !== 'used' && failOn !== 'broken') || passed.size === 0) return;
  const { documents, pointers: published } = await operationsAt(
    search,
    pointers,
    commit,
    'they may still use what is removed',
  );
  if (documents.length === 0) return;

  const options = { ...context.options, failOn: 'never' as const };
  const { changes } = assess(diff(assessment.before, assessment.after), { ...context, options, documents });
  const used = changes.filter(
    ({ id, hits }) => passed.has(id) && hits.some(({ isBroken }) => isBroken || failOn === 'used'),
  );
  if (used.length === 0) return;
  const names = unique(
    unique(used.map(({ hits }) => hits))
      .flat()
      .map(({ operation }) => operation.name),
  );
  const lines = published.map(
    ({ text }) => `  - ${JSON.stringify(text.replace(`git:${commit.id}:`, `git:${commit.ref}:`))}`,
  );
  search.warn(
    `The break of ${listFirstFew(used.map(({ coordinate }) => coordinate))} passes only because this change also edits the operations. ` +
      `As published${commit.where}, it is still met by ${listFirstFew(names)}. To make that fail, add this to the options:\noperations:\n${lines.join('\n')}`,
  );
}
