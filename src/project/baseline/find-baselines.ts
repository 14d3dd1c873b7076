import { mapParents } from '../../gate/assess-merge';
import type { Schema } from '../../schema/model/schema';
import { displayPath } from '../../sources/files/paths';
import type { GitTree } from '../../sources/git/tree';
import { findBranchPoints } from '../../sources/git/trunk';
import { snapshotInSchemaError } from '../../sources/load/schema-file';
import { asList } from '../../support/collections';
import { gitHoldsSchema } from '../revision/git-holds-schema';
import type { Revisions } from '../revision/revisions';
import { type Baseline, baselineAt, headCommits } from './baseline';
import { checkedBaseline, checkedLastRelease } from './checked-snapshot';
import { configuredBaseline } from './configured-baseline';
import { recoverSnapshot } from './missing-snapshot';
import { withRecoveredDetails } from './format-3-details';
import { areAlike, movingSnapshotOf, schemaBehindSnapshot, schemaInSnapshot, servedSchemaAt } from './served-schema';

// The one place that knows the modes:
//
//   mode                       gate against                                   entry from
//   `writeOn: change`          the merge bases' snapshot and their own files  that snapshot
//   `writeOn: release`, owner  the schema that the merge bases serve          none
//   `writeOn: release`, client the snapshot on disk                           none
//   the command `release`      none                                           the snapshot on disk
//   `baseline` is set          its pointers                                   the same, under `writeOn: change`
//
// Where the merge bases are those with the trunk, a pull request is also gated against those with its target.

export interface Baselines {
  /** `trunk`: the merge bases, or else `HEAD`, or else the disk. */
  readonly from: 'option' | 'trunk' | 'last release';
  /** What the run reports, and what an entry starts from. */
  readonly main: Baseline;
  /** What the schema must pass the gate against too. */
  readonly further: readonly Baseline[];
  /** The main one's schema for all audiences. */
  readonly unfiltered?: Schema;
}

/** `approve` is for given ids, which a pull request into any one of the merged trunks may have printed. */
export type Purpose = 'gate' | 'approve' | 'release';

/** `targets` are the refs of `--base`. */
type Request = Readonly<{ purpose: Purpose; targets: readonly string[] }>;

/** The baseline that these commits make, if they make one, followed by further ones. */
type BaselinesAt = (commits: readonly GitTree[]) => Promise<[Baseline | undefined, ...Baseline[]]>;

/** Under `writeOn: change`. A push without a run leaves the snapshot behind the schema that is served. */
async function snapshotAndOwnFiles(revisions: Revisions, commits: readonly GitTree[]): ReturnType<BaselinesAt> {
  const holdsSchema = commits.length > 0 && (await gitHoldsSchema(revisions));
  let differs = false;
  const served = await baselineAt(revisions, commits, async (revision) => {
    const snapshot = await schemaInSnapshot(revision);
    // A trunk from before the changelog was started has served its schema all the same.
    if (snapshot && !holdsSchema) return snapshot;
    const own = await schemaBehindSnapshot(revisions, revision, snapshot);
    differs ||= own !== undefined && !(snapshot && areAlike(revisions, snapshot, own));
    return own ?? snapshot;
  });
  const snapshot = await baselineAt(revisions, commits, schemaInSnapshot);
  return differs ? [snapshot && { ...snapshot, isBehindCommit: true }, ...asList(served)] : [snapshot];
}

function onDisk({ project }: Revisions, schema: Schema | undefined, path = project.snapshot ?? ''): Baseline {
  return { name: displayPath(project.base, path), schema, files: [path], revisions: [] };
}

async function fromTrunk(revisions: Revisions, { purpose, targets }: Request): Promise<Omit<Baselines, 'from'>> {
  const { project, access, workTree } = revisions;
  const { trunk: patterns, writesOnRelease } = project.settings;
  const baselinesAt: BaselinesAt = async (commits) =>
    writesOnRelease
      ? [await baselineAt(revisions, commits, (revision) => servedSchemaAt(revisions, revision))]
      : snapshotAndOwnFiles(revisions, commits);
  const head = (await revisions.head())?.commit;
  const { trunk = [], target = [] } = head ? await findBranchPoints(head, patterns, targets, access.warn) : {};
  const [ofTrunk, ...further] = await baselinesAt(trunk);
  const singleTrunks = purpose === 'approve' && trunk.length > 1 ? trunk.map((commit) => [commit]) : [];
  for (const commits of [target, ...singleTrunks])
    further.push(...(await baselinesAt(commits)).filter((baseline) => baseline !== undefined));
  if (ofTrunk) return { main: ofTrunk, further };

  const [atHead, ...filesAtHead] = await baselinesAt(head ? await headCommits(head) : []);
  const subject = writesOnRelease ? 'the schema' : displayPath(project.base, project.snapshot ?? '');
  if (atHead) return { main: { ...atHead, name: `${subject} at HEAD` }, further: [...filesAtHead, ...further] };
  const stored = (writesOnRelease ? await movingSnapshotOf(workTree) : undefined) ?? (await workTree.snapshot());
  return { main: onDisk(revisions, await stored?.schema(), stored?.path), further };
}

async function chooseBaselines(revisions: Revisions, request: Request): Promise<Baselines> {
  const { baselineFrom } = revisions.project.settings;
  if (request.purpose === 'release' || baselineFrom === 'release') {
    const lastRelease = await checkedLastRelease(revisions, revisions.changelog);
    return { from: 'last release', main: { ...onDisk(revisions, lastRelease?.schema), lastRelease }, further: [] };
  }
  if (baselineFrom === 'pointers') return { from: 'option', main: await configuredBaseline(revisions), further: [] };
  const { main, further } = await fromTrunk(revisions, request);
  if (baselineFrom === 'branch') return { from: 'trunk', main, further };
  const checked = main.schema ? await checkedBaseline(revisions, main) : await recoverSnapshot(revisions);
  return { from: 'trunk', main: checked ?? main, further };
}

/**
 * The baselines as the project's audience sees them. The main one lacks a schema only on a true first run, or where the
 * changelog shows that nothing has changed.
 */
export async function findBaselines(revisions: Revisions, request: Request): Promise<Baselines> {
  const { base, snapshot, current } = revisions.project;
  if (snapshot && current.files.includes(snapshot)) throw snapshotInSchemaError(displayPath(base, snapshot));
  const { from, main: found, further } = await chooseBaselines(revisions, request);
  const main = from === 'option' ? found : await withRecoveredDetails(revisions, found);
  const filtered = (baseline: Baseline): Baseline => {
    const { name, schema, mergeParents } = baseline;
    const view = (whole: Schema): Schema => revisions.visible(whole, `the baseline ${name}`);
    return {
      ...baseline,
      schema: schema && view(schema),
      mergeParents: mergeParents && mapParents(mergeParents, view),
    };
  };
  return { from, main: filtered(main), further: further.map(filtered), unfiltered: main.schema };
}
