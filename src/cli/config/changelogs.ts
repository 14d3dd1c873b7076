import type { ProjectRun } from '../../project/run/inputs';
import type { Workspace } from '../../project/run/workspace';
import { displayPath } from '../../sources/files/paths';
import { InputError } from '../../support/errors';
import { timed } from '../../support/logging';
import type { Flags } from '../flags';
import { createLogger, createWarner } from '../terminal';
import { allJobs, findProjects } from './find-projects';
import type { ChangelogJob } from './jobs';

export interface ChosenChangelog extends ProjectRun {
  readonly label: string;
  /** The graphql-config project, or the codegen config. */
  readonly group: string;
}

/** The changelogs that `--project` and `--output` choose. No schema is loaded. */
export async function findChangelogs(flags: Flags, mayBeNew = false): Promise<{ base: string; jobs: ChangelogJob[] }> {
  const found = await findProjects(flags, mayBeNew);
  const jobs = allJobs(found);
  if (jobs.length > 0) return { base: found.base, jobs };
  throw new InputError('The config has no changelog.', 'Run `graphql-changelog init` to add one.');
}

/** The changelogs that `--project` and `--output` choose, loaded. An error in any of them stops the command. */
export async function chooseChangelogs(
  flags: Flags,
  workspace: Workspace,
  mayBeNew = false,
): Promise<{ base: string; chosen: ChosenChangelog[] }> {
  const { base, jobs } = await findChangelogs(flags, mayBeNew);
  const chosen: ChosenChangelog[] = [];
  for (const job of jobs) {
    const label = displayPath(base, job.output);
    const warn = createWarner(jobs.length > 1 ? `${label}: ` : '');
    const log = createLogger(flags.has('verbose'), `${label}: `);
    const project = await timed(log, 'load the schema', () => job.load(workspace, warn));
    chosen.push({ label, group: job.project ?? '', project, workspace, warn, log });
  }
  return { base, chosen };
}
