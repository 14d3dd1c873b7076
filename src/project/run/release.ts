import { basename, join } from 'node:path';
import { isEntry } from '../../changelog/text/blocks';
import { diff } from '../../gate/assess';
import { displayPath } from '../../sources/files/paths';
import type { GitTree } from '../../sources/git/tree';
import { InputError } from '../../support/errors';
import { previousOperations } from '../baseline/baseline';
import { findBaselines } from '../baseline/find-baselines';
import { servedSchemaAt } from '../baseline/served-schema';
import { planRelease, type ReleasePlan, type ReleaseRequest } from '../plan/release';
import type { Project } from '../project';
import type { Revisions } from '../revision/revisions';
import { readSideFiles } from '../revision/side-files';
import { parsePendingFiles, pendingFolder } from '../store/pending';
import { openProject, type ProjectRun } from './inputs';
import { assertNoOverlap } from './outputs';
import { assertHasLastRelease } from './stale-release';

export interface ReleaseOptions extends ReleaseRequest {
  readonly isDryRun: boolean;
  /** The commit whose schema, approvals and notes are released. Default: the work tree, which gets the entry anyway. */
  readonly commit?: GitTree;
}

/** The project with the schema that it had at a commit. */
async function projectAt(revisions: Revisions, commit: GitTree): Promise<Project> {
  const schema = await servedSchemaAt(revisions, revisions.at(commit));
  if (!schema || schema.isBehindCommit)
    throw new InputError(`The schema${commit.where} cannot be read, so it cannot be released. Release a later commit.`);
  return { ...revisions.project, current: { schema: schema.schema, files: revisions.project.current.files } };
}

/** Reads what a release needs and plans it. Writes nothing. */
export async function prepareRelease(run: ProjectRun, options: ReleaseOptions): Promise<ReleasePlan> {
  const { project, workspace, warn } = run;
  const { commit, isDryRun, allowsExisting } = options;
  const { base, output, snapshot = '', settings } = project;
  const revisions = await openProject(
    commit ? { ...run, project: await projectAt(await openProject(run), commit) } : run,
  );
  const { changelog, current } = revisions;
  if (!isDryRun && (await revisions.leftOut()).length > 0)
    throw new InputError(
      `This sparse checkout leaves out ${displayPath(base, snapshot)}, which a release must change. Add its folder with \`git sparse-checkout add\`, then release again.`,
    );
  const { main } = await findBaselines(revisions, { purpose: 'release', targets: [] });
  if (!main.schema)
    throw new InputError(
      `The snapshot ${main.name} of the last release is missing. Restore it from git, or for a first run use graphql-codegen or \`graphql-changelog write\`.`,
    );

  const source = commit ? revisions.at(commit) : revisions.workTree;
  const schemaDiff = diff(main.schema, current);
  const newest = changelog.blocks.find(isEntry)?.marker.id;
  const atHead = await (await revisions.head())?.changelog();
  const needsPrevious = settings.role === 'client' && schemaDiff.changes.length > 0;
  const inputs = {
    ...{ project, changelog, current, schemaDiff, warn },
    isSnapshotBehind: main.lastRelease?.isCutOff === true,
    isNewestCommitted: atHead?.blocks.filter(isEntry).some(({ marker }) => marker.id === newest) === true,
    // The files are deleted where the project is today.
    pending: parsePendingFiles(await source.pending(), base, commit?.where).map((file) => ({
      ...file,
      path: join(pendingFolder(output), basename(file.path)),
    })),
    documents: await source.operations(),
    previousDocuments: needsPrevious ? await previousOperations(revisions, main) : [],
    files: await readSideFiles(revisions, []),
  };
  const request = { allowsExisting, version: options.version ?? settings.version };
  const plan = planRelease(inputs, request);
  if (plan.state === 'new') {
    await assertHasLastRelease(revisions, request, plan);
    assertNoOverlap(project, [], plan.files, workspace.memory.outputOwners);
  }
  plan.warnings.forEach(warn);
  return plan;
}
