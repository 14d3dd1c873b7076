import { passes } from '../../gate/assess';
import { runProject } from '../../project/run/run';
import type { Workspace } from '../../project/run/workspace';
import type { OutputFile } from '../../project/store/stored-files';
import { staleFiles } from '../../project/store/write-files';
import { InputError } from '../../support/errors';
import { listFirstFew } from '../../support/strings';
import { allJobs, findProjects } from '../config/find-projects';
import { parseFlags } from '../flags';
import { createWarner } from '../terminal';

/** The first run has found a break. */
export class FirstRunFails extends InputError {}

/**
 * Runs one changelog of the config, and none of its other outputs. `args` choose the config and its project. Returns
 * the files to write, or undefined if the config, once it runs, does not have that changelog.
 */
export async function firstRun(
  workspace: Workspace,
  args: string[],
  output: string,
): Promise<OutputFile[] | undefined> {
  const { flags } = parseFlags([...args, '--no-cache'], ['config', 'project', 'no-cache'], 'init');
  const job = allJobs(await findProjects(flags)).find(({ name }) => name === output);
  if (!job) return undefined;
  const warn = createWarner();
  const loaded = await job.load(workspace, warn);
  const { assessment, baselineName, files } = await runProject({ project: loaded, workspace, warn });
  if (passes(assessment)) return staleFiles(loaded.base, files);
  const failing = assessment.changes.filter(({ fails }) => fails).map(({ id }) => id);
  throw new FirstRunFails(
    `The schema already fails the gate against ${baselineName}: ${listFirstFew(failing)}. ` +
      'Run `init` on a branch without that change. Afterwards it can be approved.',
  );
}
