import { InputError } from '../../support/errors';
import { gitHubFiles } from './github';
import { gitLabFiles } from './gitlab';
import type { WorkflowFile, WorkflowSetup } from './setup';

export type { WorkflowSetup };

/** The files that gate and release a project, or follow its API, on a service. */
export function workflowFiles(service: 'github' | 'gitlab', setup: WorkflowSetup): WorkflowFile[] {
  const { trunk, folder, installFolder, flags, follows } = setup;
  const unfit = [trunk, folder, installFolder, ...flags, follows?.output ?? '', follows?.project ?? ''].find((value) =>
    /[\p{Cc}\p{Zl}\p{Zp}]/u.test(value),
  );
  if (unfit !== undefined)
    throw new InputError(`A workflow cannot hold the control character in ${JSON.stringify(unfit)}. Rename it.`);
  return service === 'github' ? gitHubFiles(setup) : gitLabFiles(setup);
}
