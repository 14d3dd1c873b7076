import { InputError } from '../../support/errors';
import { GITHUB } from './github';
import { GITLAB } from './gitlab';
import { type CiService, type Job, jobName, type WorkflowFile, type WorkflowSetup } from './setup';

export const CI_SERVICES = { github: GITHUB, gitlab: GITLAB };

function jobsOf({ gate, release, follow }: CiService, setup: WorkflowSetup): Job[] {
  const { follows, writeOn } = setup;
  const job = (stem: string, yamlOf: CiService['gate']): Job => {
    const name = jobName(stem, setup);
    return { name, yaml: yamlOf(setup, name) };
  };
  if (follows) return [job('follow-api', (_, name) => follow(setup, name, follows))];
  return [job('schema', gate), ...(writeOn === 'release' ? [job('release-schema', release)] : [])];
}

/** The files that gate and release a project, or follow its API, on a service. */
export function workflowFiles(service: keyof typeof CI_SERVICES, setup: WorkflowSetup): WorkflowFile[] {
  const { trunk, folder, installFolder, flags, follows } = setup;
  const unfit = [trunk, folder, installFolder, ...flags, follows?.output ?? '', follows?.project ?? ''].find((value) =>
    /[\p{Cc}\p{Zl}\p{Zp}]/u.test(value),
  );
  if (unfit !== undefined)
    throw new InputError(`A workflow cannot hold the control character in ${JSON.stringify(unfit)}. Rename it.`);
  return CI_SERVICES[service].files(jobsOf(CI_SERVICES[service], setup), setup);
}
