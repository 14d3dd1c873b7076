import type { DraftSplit } from '../../changelog/drafts/join-notes';
import { restorePublishedEntries } from '../../changelog/drafts/restore';
import type { Changelog } from '../../changelog/parse';
import { hasMarker, mentionsFingerprint } from '../../changelog/text/blocks';
import { normalizeForComparison } from '../../diff/compare/normalize-for-comparison';
import type { OperationDocument } from '../../diff/operations/executable-unit';
import { schemaFingerprint } from '../../schema/model/fingerprint';
import type { Schema } from '../../schema/model/schema';
import { once } from '../../support/collections';
import { type Log, timed, type Warn } from '../../support/logging';
import type { Baseline } from '../baseline/baseline';
import { type Baselines, findBaselines, type Purpose } from '../baseline/find-baselines';
import { type CommitState, type Ledger, ledgerOf } from '../ledger/ledger';
import { recordedFingerprint } from '../ledger/recorded-fingerprint';
import { splitDrafts, timelineOf } from '../ledger/timeline';
import type { Project } from '../project';
import { type CommitRevision, Revisions } from '../revision/revisions';
import { readChangelog } from '../store/changelog-file';
import { parsePendingFiles, type PendingFile } from '../store/pending';
import { assertKeepsReleasesOf } from './stale-release';
import { type TrafficSource, trafficSource } from './usage';
import type { Workspace } from './workspace';

/** A baseline, and what is published as seen from it. */
export interface Comparison {
  readonly baseline: Baseline;
  readonly ledger: Ledger;
}

/** All that the gate needs. A project's run reads it from the config, and the `diff` command from its two arguments. */
export interface GateInputs {
  readonly revisions: Revisions;
  /** The main one comes first. */
  readonly comparisons: readonly [Comparison, ...Comparison[]];
  readonly documents: readonly OperationDocument[];
  readonly traffic: TrafficSource | undefined;
}

/** All that a project's run has read before its gate. */
export interface RunInputs extends GateInputs {
  readonly from: Baselines['from'];
  /** With the releases put back that a merge has lost. */
  readonly changelog: Changelog;
  readonly pending: readonly PendingFile[];
  /** The main baseline's commits. */
  readonly commits: readonly CommitState[];
  /** The fingerprint by which the changelog knows the main baseline. */
  readonly fingerprint: () => string;
  /** Undefined under `writeOn: release`, which has no drafts. */
  readonly split: DraftSplit | undefined;
}

/** What a command does to one project. */
export interface ProjectRun {
  readonly project: Project;
  readonly workspace: Workspace;
  readonly warn: Warn;
  readonly log?: Log;
}

export async function openProject({ project, workspace, warn, log }: ProjectRun): Promise<Revisions> {
  const { settings, base, output } = project;
  const access = workspace.fileAccess(base, warn, settings.cache, log);
  const loader = workspace.baselineLoader(base, warn, log, settings.cache);
  return new Revisions(project, await readChangelog(access, output), access, loader, log);
}

export function statesAt(revisions: readonly CommitRevision[], needsPending = true): Promise<CommitState[]> {
  return Promise.all(
    revisions.map(async (revision) => ({
      changelog: await revision.changelog(),
      pending: needsPending ? await revision.pending() : new Map<string, string>(),
    })),
  );
}

/** Empty if any of them is damaged, since the others alone do not tell what is published. */
const changelogsOf = (commits: readonly CommitState[]): Changelog[] =>
  commits.every(({ changelog }) => changelog) ? commits.flatMap(({ changelog }) => changelog ?? []) : [];

/** The baseline's fingerprint, in the form in which the changelog has recorded it. */
export function fingerprintOf(
  { project, changelog, current }: Revisions,
  schema: Schema = current,
  unfiltered?: Schema,
): string {
  const [before] = normalizeForComparison(schema, current);
  if (!changelog.blocks.some(hasMarker)) return schemaFingerprint(before);
  const isRecorded = (fingerprint: string): boolean => mentionsFingerprint(changelog.blocks, fingerprint);
  const find = (form?: Schema): string | undefined =>
    form && recordedFingerprint(form, project.settings.audience, isRecorded);
  return find(before) ?? find(unfiltered) ?? schemaFingerprint(before);
}

export async function readInputs(run: ProjectRun, purpose: Purpose = 'gate'): Promise<RunInputs> {
  const { project, workspace, log } = run;
  const { settings, base } = project;
  const revisions = await openProject(run);
  const pending = parsePendingFiles(await revisions.workTree.pending(), base);
  const { from, main, further, unfiltered } = await timed(log, 'load the baseline', () =>
    findBaselines(revisions, { purpose, targets: workspace.targets }),
  );
  const documents = await revisions.workTree.operations();
  const statesOf = (baseline: Baseline): Promise<CommitState[]> =>
    statesAt(baseline.revisions, !baseline.isBehindCommit);
  const commits = await statesOf(main);
  const fingerprint = once(() => fingerprintOf(revisions, main.schema, unfiltered));

  const committed = changelogsOf(commits);
  let { changelog } = revisions;
  const split = settings.writesOnRelease ? undefined : splitDrafts(changelog, committed, main, fingerprint());
  // Neither parent of a merge has all the releases, so no checkout of the file could restore those that it lost.
  if (!split && main.mergeParents) changelog = { ...changelog, blocks: restorePublishedEntries(changelog, committed) };
  else if (!split && !main.isFixedRef) for (const at of main.revisions) await assertKeepsReleasesOf(revisions, at);

  // A draft is rewritten by this run, so its approvals count for nothing.
  const settled = split ? { ...changelog, blocks: split.published } : changelog;
  const statements = { pending, allow: settings.allow };
  const timeline = split
    ? { published: split.published, unpublished: [] }
    : timelineOf(settled, committed, fingerprint);
  const comparisons: [Comparison, ...Comparison[]] = [
    { baseline: main, ledger: ledgerOf(timeline, statements, commits) },
  ];
  for (const baseline of further) {
    const states = await statesOf(baseline);
    const there = timelineOf(settled, changelogsOf(states), () => fingerprintOf(revisions, baseline.schema));
    comparisons.push({ baseline, ledger: ledgerOf(there, statements, states) });
  }
  const traffic = trafficSource(revisions, workspace.memory.traffic);
  return { revisions, comparisons, from, documents, traffic, changelog, pending, commits, fingerprint, split };
}
