import { pastOf, type Timeline } from '../../changelog/drafts/past';
import type { Changelog } from '../../changelog/parse';
import type { Entry } from '../../changelog/text/blocks';
import { compareSchemas } from '../../diff/compare/compare';
import type { OperationDocument } from '../../diff/operations/unit';
import type { Traffic } from '../../diff/usage/traffic';
import { approvalKey, changeOfKey, describeIdle } from '../../gate/approvals';
import { assess, type Assessment, type Circumstances, diff, passes } from '../../gate/assess';
import { assessMerge } from '../../gate/assess-merge';
import type { Approval } from '../../gate/options';
import type { Past } from '../../gate/past';
import type { Schema } from '../../schema/model/schema';
import { displayPath } from '../../sources/files/paths';
import type { GitTree } from '../../sources/git/tree';
import { likeOwn } from '../../sources/load/project-pointers';
import type { SchemaLoader } from '../../sources/load/schema-loader';
import { listSome } from '../../support/words';
import { arrivalsOf } from '../baseline/arrivals';
import type { Baseline } from '../baseline/baseline';
import { approvalsAmong, type Pending } from '../store/pending';
import { readCommitted } from '../store/stored-files';
import { warnOfEditedOperations } from './edited-operations';
import type { Gate, Project } from './project';
import { type TrafficSource, withTraffic } from './usage';

/** What a run has read before it judges. */
export interface Inputs {
  readonly project: Project;
  readonly loader: SchemaLoader;
  readonly changelog: Changelog;
  readonly pending: readonly Pending[];
  /** As the audience sees it, and with all that its source can tell. */
  readonly current: Schema;
  readonly baseline: Baseline & { readonly whole?: Schema };
  /** The baseline and the current schema, reduced to what both can carry. */
  readonly before: Schema;
  readonly after: Schema;
  readonly documents: readonly OperationDocument[];
  readonly traffic: TrafficSource | undefined;
}

export async function timelineAt(commit: GitTree, output: string, entries: readonly Entry[]): Promise<Timeline> {
  const text = await readCommitted(commit, output);
  const ids = new Set([...(text ?? '').matchAll(/graphql-changelog:end v\d+ id=(\w+)/g)].map(([, id]) => id));
  // A changelog that has moved is not there, and an old entry may have been pruned there.
  const newest = text === undefined ? 0 : entries.findIndex(({ marker }) => ids.has(marker.id));
  return newest < 0
    ? { behind: [], ahead: entries }
    : { behind: entries.slice(newest), ahead: entries.slice(0, newest) };
}

/** What an entry ahead of the baseline has approved has passed a gate already, though its approval may be gone. */
export async function circumstancesOf(
  inputs: Inputs,
  { behind, ahead }: Timeline,
  needsDays: boolean,
): Promise<Circumstances> {
  const { project, pending, documents, changelog, baseline, loader } = inputs;
  const { options, today } = project;
  const carried = ahead.flatMap(({ marker }) =>
    marker.approvals.map((key) => ({ change: changeOfKey(key), reason: `The entry of ${marker.date} approved it.` })),
  );
  const allow = [...(options.allow ?? []), ...approvalsAmong(pending), ...carried];
  const repository =
    needsDays &&
    behind.some(({ marker }) => marker.deprecated.length > 0) &&
    loader.search.repositories.around(project.output);
  const arrivals = repository
    ? await arrivalsOf(repository, baseline.commits[0] ?? baseline.tip, project.output, loader.search.warn)
    : undefined;
  // Only the deprecation policy asks for the newest version.
  return {
    options: { ...options, allow },
    documents,
    today,
    past: pastOf(behind, options.deprecation || needsDays ? changelog.blocks : [], arrivals),
  };
}

/** Approvals that can go: under `writeOn: release` only those that a release has used, since it still needs the rest. */
function warnOfIdleApprovals({ project, pending, loader }: Inputs, gates: readonly Gate[], past: Past): void {
  const { options, base } = project;
  const idle = gates.map(({ assessment }) => new Set(assessment.idleApprovals));
  const isIdle = ({ change }: Approval): boolean => idle.every((ids) => ids.has(change));
  const isSpent = (approval: Approval): boolean => isIdle(approval) && past.approvals.has(approvalKey(approval));
  const inConfig = (options.allow ?? []).filter(options.writeOn === 'release' ? isSpent : isIdle);
  if (inConfig.length > 0) loader.search.warn(describeIdle(inConfig.map(({ change }) => change)));
  const files = options.writeOn === 'release' ? [] : pending.filter((file) => approvalsAmong([file]).some(isSpent));
  if (files.length > 0)
    loader.search.warn(
      `A published entry holds ${listSome(files.map(({ path }) => displayPath(base, path)))}, which can be deleted.`,
    );
}

/** Judges the schema against the baseline, which comes first, and against whatever else the run must pass. */
export async function runGates(
  inputs: Inputs,
  timeline: Timeline,
  showsEveryBreak: boolean,
): Promise<[Gate, ...Gate[]]> {
  const { project, loader, baseline, current, before, after, traffic } = inputs;
  const { warn } = loader.search;
  const findings = compareSchemas(before, after);
  const removesSomething =
    baseline.merge ?? baseline.others?.[0] ?? findings.find(({ rule }) => /-removed$|^inaccessible/.test(rule));
  const needsDays = Boolean(project.options.deprecation?.minDays && removesSomething);

  async function gate(
    baselineName: string,
    circumstances: Circumstances,
    judge: (given: Circumstances) => Assessment,
  ): Promise<Gate> {
    const forStorage = judge(circumstances);
    const again = (read: Traffic): Assessment => judge({ ...circumstances, traffic: read });
    return {
      baselineName,
      forStorage,
      assessment: await withTraffic(forStorage, again, project.options, traffic, showsEveryBreak, warn),
    };
  }

  const circumstances = await circumstancesOf(inputs, timeline, needsDays);
  const { merge } = baseline;
  const gates: [Gate, ...Gate[]] = [
    await gate(baseline.name, circumstances, (given) =>
      merge
        ? assessMerge(before, merge.other, merge.ancestor, current, given)
        : assess({ before, after, findings }, given),
    ),
  ];
  for (const { name, schema, commit } of baseline.others ?? []) {
    const there = await timelineAt(commit, project.output, [...timeline.ahead, ...timeline.behind]);
    gates.push(
      await gate(name, await circumstancesOf(inputs, there, needsDays), (given) =>
        assess(diff(schema, current), given),
      ),
    );
  }

  const { assessment } = gates[0];
  [...assessment.warnings, ...assessment.notices].forEach(warn);
  warnOfIdleApprovals(inputs, gates, pastOf(timeline.behind));
  const commit = baseline.commits[0] ?? baseline.tip;
  if (commit && gates.every((gate) => passes(gate.assessment))) {
    const pointers = [...project.pointers.documents, ...likeOwn(project.options.operations, project.pointers)];
    await warnOfEditedOperations(loader.search, pointers, commit, assessment, circumstances);
  }
  return gates;
}
