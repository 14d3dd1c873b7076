import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { ancestors, pathsIn, realPath } from '../../sources/files/paths';
import { findRepositoryRoot } from '../../sources/git/repository';
import type { SideFiles } from '../plan/inputs';
import { snapshotPaths } from '../project';
import { type ChangesetSettings, REPORT_KINDS } from '../store/options';
import type { CommitRevision, Revisions } from './revisions';

/** In a monorepo, changesets are kept at the root, above the package that codegen runs in. */
function findChangesetFolder(base: string, { dir }: ChangesetSettings): string {
  if (dir !== undefined) return resolve(base, dir);
  const root = findRepositoryRoot(base) ?? base;
  const folders = [...ancestors(base)].filter((folder) => folder.startsWith(root));
  return folders.map((folder) => join(folder, '.changeset')).find(existsSync) ?? join(base, '.changeset');
}

export const changesetPaths = ({ changesetFolder, onDisk }: SideFiles): string[] =>
  [...onDisk.keys()].filter((path) => dirname(path) === changesetFolder);

/** Reads all that a plan may replace or keep. `commits` are the baseline's. */
export async function readSideFiles(revisions: Revisions, commits: readonly CommitRevision[]): Promise<SideFiles> {
  const { project, workTree } = revisions;
  const { base, settings } = project;
  const { reports } = settings;
  const reportPaths: SideFiles['reportPaths'] = {};
  for (const kind of REPORT_KINDS) if (reports[kind]) reportPaths[kind] = realPath(resolve(base, reports[kind]));
  const changesetFolder = reports.changeset && findChangesetFolder(base, reports.changeset);
  const changesets = changesetFolder ? pathsIn(changesetFolder, ({ name }) => /^graphql-.*\.md$/.test(name)) : [];
  const onDisk = await workTree.texts([...snapshotPaths(project), ...Object.values(reportPaths), ...changesets]);
  // Only a draft's report is ever replaced by the published one.
  const ofEntry = settings.writesOnRelease ? [] : [reportPaths.json ?? [], reportPaths.html ?? []].flat();
  const published = commits.map(async ({ commit, texts }) => ({
    id: commit.id,
    texts: await texts([...ofEntry, ...changesets]),
  }));
  return { reportPaths, changesetFolder, onDisk, published: await Promise.all(published) };
}
