import { pastOf, type Timeline } from '../../changelog/drafts/past';
import type { Entry } from '../../changelog/text/blocks';
import { compareSchemas } from '../../diff/compare/compare';
import type { Traffic } from '../../diff/usage/traffic';
import { approvalKey, changeOfKey, describeIdle } from '../../gate/approvals';
import { assess, type Assessment, type Circumstances, diff, passes } from '../../gate/assess';
import { assessMerge } from '../../gate/assess-merge';
import type { Approval } from '../../gate/options';
import type { Past } from '../../gate/past';
import { displayPath } from '../../sources/files/paths';
import type { GitTree } from '../../sources/git/tree';
import { listSome } from '../../support/words';
import { arrivalsOf } from '../baseline/arrivals';
import { commitOfBaseline } from '../baseline/baseline';
import { approvalsAmong } from '../store/pending';
import { readCommitted } from '../store/stored-files';
import { warnOfEditedOperations } from './edited-operations';
import type { GateInputs } from './inputs';
import { withTraffic } from './usage';

/** The schema judged against one baseline. */
export interface Gate {
  readonly baselineName: string;
  readonly assessment: Assessment;
  /** The same without traffic, which must never reach a stored file. */
  readonly forStorage: Assessment;
}

/** Splits the entries into those that the changelog had at this commit, and the newer ones. */
export async function timelineAt(
  commit: GitTree,
  output: string | undefined,
  entries: readonly Entry[],
): Promise<Timeline> {
  const text = output && (await readCommitted(commit, output));
  const ids = new Set([...(text ?? '').matchAll(/graphql-changelog:end v\d+ id=(\w+)/g)].map(([, id]) => id));
  // A changelog that has moved is not there, and an old entry may have been pruned there.
  const newest = text === undefined ? 0 : entries.findIndex(({ marker }) => ids.has(marker.id));
  return newest < 0
    ? { behind: [], ahead: entries }
    : { behind: entries.slice(newest), ahead: entries.slice(0, newest) };
}

/** What an entry ahead of the baseline has approved has passed a gate already, though its approval may be gone. */
export async function circumstancesOf(
  inputs: GateInputs,
  { behind, ahead }: Timeline,
  needsDays: boolean,
): Promise<Circumstances> {
  const { settings, today, search, output, pending, documents, changelog, baseline } = inputs;
  const carried = ahead.flatMap(({ marker }) =>
    marker.approvals.map((key) => ({ change: changeOfKey(key), reason: `The entry of ${marker.date} approved it.` })),
  );
  const allow = [...settings.allow, ...approvalsAmong(pending), ...carried];
  const hasDeprecations = behind.some(({ marker }) => marker.deprecated.length > 0);
  const repository = needsDays && hasDeprecations && output && search.repositories.around(output);
  const arrivals = repository
    ? await arrivalsOf(repository, commitOfBaseline(baseline), output, search.warn)
    : undefined;
  // Only the deprecation policy asks for the newest version.
  return {
    options: { ...settings, allow },
    documents,
    today,
    past: pastOf(behind, settings.deprecation || needsDays ? changelog.blocks : [], arrivals),
  };
}

/** Approvals that can go: under `writeOn: release` only those that a release has used, since it still needs the rest. */
function warnOfIdleApprovals({ settings, pending, search }: GateInputs, gates: readonly Gate[], past: Past): void {
  const { base, warn } = search;
  const idle = gates.map(({ assessment }) => new Set(assessment.idleApprovals));
  const isIdle = ({ change }: Approval): boolean => idle.every((ids) => ids.has(change));
  const isSpent = (approval: Approval): boolean => isIdle(approval) && past.approvals.has(approvalKey(approval));
  const inConfig = settings.allow.filter(settings.hasReleases ? isSpent : isIdle);
  if (inConfig.length > 0) warn(describeIdle(inConfig.map(({ change }) => change)));
  const files = settings.hasReleases ? [] : pending.filter((file) => approvalsAmong([file]).some(isSpent));
  if (files.length > 0)
    warn(
      `A published entry holds ${listSome(files.map(({ path }) => displayPath(base, path)))}, which can be deleted.`,
    );
}

/** Judges the schema against the baseline, which comes first, and against whatever else the run must pass. */
export async function runGates(
  inputs: GateInputs,
  timeline: Timeline,
  showsEveryBreak: boolean,
): Promise<[Gate, ...Gate[]]> {
  const { settings, search, output, baseline, current, before, after, traffic } = inputs;
  const { warn } = search;
  const findings = compareSchemas(before, after);
  const removesSomething =
    baseline.merge ?? baseline.others?.[0] ?? findings.find(({ rule }) => /-removed$|^inaccessible/.test(rule));
  const needsDays = Boolean(settings.deprecation?.minDays && removesSomething);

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
      assessment: await withTraffic(forStorage, again, settings, traffic, showsEveryBreak, warn),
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
    const there = await timelineAt(commit, output, [...timeline.ahead, ...timeline.behind]);
    gates.push(
      await gate(name, await circumstancesOf(inputs, there, needsDays), (given) =>
        assess(diff(schema, current), given),
      ),
    );
  }

  const { assessment } = gates[0];
  [...assessment.warnings, ...assessment.notices].forEach(warn);
  warnOfIdleApprovals(inputs, gates, pastOf(timeline.behind));
  const commit = commitOfBaseline(baseline);
  if (commit && (showsEveryBreak || gates.every((gate) => passes(gate.assessment))))
    await warnOfEditedOperations(search, inputs.documentPointers, commit, assessment, circumstances);
  return gates;
}
