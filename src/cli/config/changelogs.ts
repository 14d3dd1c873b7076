import { resolve } from 'node:path';
import type { Project } from '../../project/run/project';
import type { Workspace } from '../../project/run/workspace';
import { displayPath, realPath } from '../../sources/files/paths';
import { InputError } from '../../support/errors';
import type { Warn } from '../../support/logging';
import { listWords } from '../../support/strings';
import { optionsFromFlags } from '../flag-options';
import type { Flags } from '../flags';
import { createWarner } from '../terminal';
import { findProjects } from './find-projects';

export interface ChosenChangelog {
  readonly label: string;
  /** The graphql-config project, or the codegen config. */
  readonly group: string;
  readonly project: Project;
  readonly warn: Warn;
}

/** The changelogs that `--project` and `--output` choose, loaded. An error in any of them stops the command. */
export async function chooseChangelogs(
  flags: Flags,
  workspace: Workspace,
): Promise<{ base: string; chosen: ChosenChangelog[] }> {
  const { output, ...options } = optionsFromFlags(flags);
  const { base, projects } = await findProjects(flags.one('config'), flags.names('project'), options);
  const found = await Promise.all(
    projects.map(async ({ name, jobs }) =>
      (await jobs()).map((job) => ({ job, group: name === job.name ? '' : name })),
    ),
  );
  const all = found.flat();
  const named =
    output === undefined
      ? all
      : all.filter(({ job }) => [base, '.'].some((from) => realPath(resolve(from, output)) === job.output));
  if (named.length === 0) {
    throw new InputError(
      `${output === undefined ? 'The config has no changelog' : `${output} is none of the changelogs`}. It has: ${listWords(all.map(({ job }) => displayPath(base, job.output))) || 'none'}.`,
    );
  }
  const chosen: ChosenChangelog[] = [];
  for (const { job, group } of named) {
    const label = displayPath(base, job.output);
    const warn = createWarner(all.length > 1 ? `${label}: ` : '');
    chosen.push({ label, group, warn, project: await job.load(workspace, warn) });
  }
  return { base, chosen };
}
