import { isChangelogFile } from '../../codegen/find-outputs';
import type { Project } from '../../project/project';
import type { Workspace } from '../../project/run/workspace';
import { displayPath } from '../../sources/files/paths';
import { InputError } from '../../support/errors';
import { type Log, timed, type Warn } from '../../support/logging';
import type { Flags } from '../flags';
import { createLogger, createWarner } from '../terminal';
import { findProjects } from './find-projects';
import type { ChangelogJob } from './jobs';

export interface ChosenChangelog {
  readonly label: string;
  /** The graphql-config project, or the codegen config. */
  readonly group: string;
  readonly project: Project;
  readonly warn: Warn;
  readonly log: Log;
}

/** The changelogs that `--project` and `--output` choose. No schema is loaded. */
export async function findChangelogs(
  flags: Flags,
  mayBeNew = false,
): Promise<{ base: string; all: { job: ChangelogJob; group: string }[] }> {
  // A slip in `--output` must not put a note beside a file that is no changelog.
  const { base, projects } = await findProjects(flags, (path) => mayBeNew || isChangelogFile('.', path));
  const found = await Promise.all(
    projects.map(async ({ name, jobs }) =>
      (await jobs()).map((job) => ({ job, group: name === job.name ? '' : name })),
    ),
  );
  const all = found.flat();
  if (all.length === 0)
    throw new InputError('The config has no changelog.', 'Run `graphql-changelog init` to add one.');
  return { base, all };
}

/** The changelogs that `--project` and `--output` choose, loaded. An error in any of them stops the command. */
export async function chooseChangelogs(
  flags: Flags,
  workspace: Workspace,
  mayBeNew = false,
): Promise<{ base: string; chosen: ChosenChangelog[] }> {
  const { base, all } = await findChangelogs(flags, mayBeNew);
  const chosen: ChosenChangelog[] = [];
  for (const { job, group } of all) {
    const label = displayPath(base, job.output);
    const warn = createWarner(all.length > 1 ? `${label}: ` : '');
    const log = createLogger(flags.has('verbose'), `${label}: `);
    chosen.push({
      label,
      group,
      warn,
      log,
      project: await timed(log, 'load the schema', () => job.load(workspace, warn)),
    });
  }
  return { base, chosen };
}
