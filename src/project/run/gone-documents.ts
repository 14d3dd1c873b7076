import { type Assessment, passes } from '../../gate/assess';
import type { GatedChange } from '../../gate/gate';
import { goneDocumentsMessage, isGone } from '../../sources/load/find-files';
import { InputError } from '../../support/errors';
import { listFirstFew } from '../../support/strings';
import { dependsOnOperations } from '../options/settings';
import type { GateInputs } from './inputs';

/** A path in `documents` may be gone, but then no break may pass as unused: the file may only have moved. */
export async function assertDocumentsSuffice(
  { settings, search, documentPointers }: GateInputs,
  assessments: readonly Assessment[],
): Promise<void> {
  if (!dependsOnOperations(settings) || settings.failOn === 'never' || !assessments.every(passes)) return;
  const passesAsUnused = ({ level, accepted }: GatedChange): boolean =>
    level === 'breaking' &&
    (accepted
      ? accepted.by === 'deprecation' && settings.deprecation?.whenUnused === true
      : settings.failOn === 'used' || settings.failOn === 'broken');
  const unused = assessments.flatMap(({ changes }) => changes.filter(passesAsUnused));
  for (const pointer of unused.length > 0 ? documentPointers : []) {
    if (!(await isGone(search.base, pointer))) continue;
    const coordinates = listFirstFew([...new Set(unused.map(({ coordinate }) => coordinate))]);
    throw new InputError(`It is not known whether an operation uses ${coordinates}. ${goneDocumentsMessage(pointer)}`);
  }
}
