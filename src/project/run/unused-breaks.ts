import { assess, type AssessContext, type Assessment, diff, passes } from '../../gate/assess';
import { breaksPassingAsUnused } from '../../gate/gate';
import { goneDocumentsMessage, isGone } from '../../sources/load/find-files';
import { unique } from '../../support/collections';
import { InputError } from '../../support/errors';
import { listFirstFew } from '../../support/strings';
import type { CommitRevision, Revisions } from '../revision/revisions';

// A break may pass because no known operation uses it. These checks ask whether today's operations are the right ones.

/** A path in `documents` may be gone, but then no break may pass as unused: the file may only have moved. */
export async function assertDocumentsSuffice(
  { project, operationPointers }: Revisions,
  assessments: readonly Assessment[],
): Promise<void> {
  const unused = assessments.flatMap(({ changes }) => breaksPassingAsUnused(changes, project.settings));
  if (unused.length === 0 || !assessments.every(passes)) return;
  for (const pointer of operationPointers) {
    if (!(await isGone(project.base, pointer))) continue;
    const coordinates = listFirstFew(unique(unused.map(({ coordinate }) => coordinate)));
    throw new InputError(`It is not known whether an operation uses ${coordinates}. ${goneDocumentsMessage(pointer)}`);
  }
}

/**
 * Warns if a break passes as unused only because the same branch also edits the operations. Deployed clients still send
 * the old ones.
 */
export async function warnOfEditedOperations(
  revisions: Revisions,
  { commit, operations }: CommitRevision,
  assessment: Assessment,
  context: AssessContext,
): Promise<void> {
  const { role, failOn } = context.options;
  const passed = new Set(breaksPassingAsUnused(assessment.changes, context.options).map(({ id }) => id));
  // To edit its operations is just what a client is asked to do.
  const documents = role === 'client' || passed.size === 0 ? [] : await operations();
  if (documents.length === 0) return;

  const options = { ...context.options, failOn: 'never' as const };
  const { changes } = assess(diff(assessment.before, assessment.after), { ...context, options, documents });
  const used = changes.filter(
    ({ id, hits }) => passed.has(id) && hits.some(({ isBroken }) => isBroken || failOn !== 'broken'),
  );
  if (used.length === 0) return;
  const names = unique(
    unique(used.map(({ hits }) => hits))
      .flat()
      .map(({ operation }) => operation.name),
  );
  const lines = (await revisions.operationPointersAt(commit)).map(
    ({ text }) => `  - ${JSON.stringify(text.replace(`git:${commit.id}:`, `git:${commit.ref}:`))}`,
  );
  revisions.access.warn(
    `The break of ${listFirstFew(used.map(({ coordinate }) => coordinate))} passes only because this change also edits the operations. ` +
      `As published${commit.where}, it is still met by ${listFirstFew(names)}. To make that fail, add this to the options:\noperations:\n${lines.join('\n')}`,
  );
}
