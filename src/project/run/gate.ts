import { publishedFactsOf, type Timeline } from '../../changelog/drafts/past';
import type { Entry } from '../../changelog/text/blocks';
import { compareSchemas } from '../../diff/compare/compare';
import type { Traffic } from '../../diff/usage/traffic';
import { approvalKey, changeOfKey, describeUnmatchedApprovals } from '../../gate/approvals';
import { assess, type AssessContext, type Assessment, diff, passes } from '../../gate/assess';
import { assessMerge } from '../../gate/assess-merge';
import type { Approval } from '../../gate/options';
import type { PublishedFacts } from '../../gate/policy-types';
import { displayPath } from '../../sources/files/paths';
import type { GitTree } from '../../sources/git/tree';
import { listFirstFew } from '../../support/strings';
import { commitOfBaseline } from '../baseline/baseline';
import { lastCommitOf } from '../baseline/last-commit';
import { mergeDatesOf } from '../baseline/merge-dates';
import { approvalsAmong } from '../store/pending';
import { readCommitted } from '../store/stored-files';
import { warnOfEditedOperations } from './edited-operations';
import { assertDocumentsSuffice } from './gone-documents';
import type { GateInputs } from './inputs';
import { previousOperations } from './previous-operations';
import { withTraffic } from './usage';

// The gate decides whether a run passes. This file gathers approvals, history and traffic, and applies it to each
// baseline.

/** The result of checking the current schema against one baseline. */
export interface GateResult {
  readonly baselineName: string;
  readonly assessment: Assessment;
  /** The assessment without traffic data, which must never reach a stored file. */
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
  // If the commit has no changelog at this path, it has moved, and all entries count as published. Otherwise split at
  // the newest shared entry, since older ones may have been pruned.
  const newest = text === undefined ? 0 : entries.findIndex(({ marker }) => ids.has(marker.id));
  return newest < 0
    ? { published: [], unpublished: entries }
    : { published: entries.slice(newest), unpublished: entries.slice(0, newest) };
}

/**
 * Builds the context for `assess`. A change approved in an entry newer than the baseline stays approved, even if its
 * approval has been deleted since.
 */
export async function assessContextOf(
  inputs: GateInputs,
  { published, unpublished }: Timeline,
  needsMergeDates: boolean,
): Promise<AssessContext> {
  const { settings, today, search, output, pending, documents, changelog, baseline } = inputs;
  const carried = unpublished.flatMap(({ marker }) =>
    marker.approvals.map((key) => ({ change: changeOfKey(key), reason: `The entry of ${marker.date} approved it.` })),
  );
  const allow = [...settings.allow, ...approvalsAmong(pending), ...carried];
  const hasDeprecations = published.some(({ marker }) => marker.deprecated.length > 0);
  const repository = needsMergeDates && hasDeprecations && output && search.repositories.containing(output);
  const mergeDates = repository
    ? await mergeDatesOf(repository, commitOfBaseline(baseline), output, search.warn)
    : undefined;
  // Only the deprecation policy asks for the newest version.
  return {
    options: { ...settings, allow },
    documents,
    today,
    past: publishedFactsOf(published, settings.deprecation || needsMergeDates ? changelog.blocks : [], mergeDates),
  };
}

/**
 * Warns of approvals that can be deleted. Under `writeOn: release` these are only those that a release has used: the
 * next release needs the rest.
 */
function warnOfUnmatchedApprovals(
  { settings, pending, search }: GateInputs,
  gates: readonly GateResult[],
  past: PublishedFacts,
): void {
  const { base, warn } = search;
  const unmatched = gates.map(({ assessment }) => new Set(assessment.unmatchedApprovals));
  const isUnmatched = ({ change }: Approval): boolean => unmatched.every((ids) => ids.has(change));
  const isAlreadyPublished = (approval: Approval): boolean =>
    isUnmatched(approval) && past.approvals.has(approvalKey(approval));
  const inConfig = settings.allow.filter(settings.writesOnRelease ? isAlreadyPublished : isUnmatched);
  if (inConfig.length > 0) warn(describeUnmatchedApprovals(inConfig.map(({ change }) => change)));
  const files = settings.writesOnRelease
    ? []
    : pending.filter((file) => approvalsAmong([file]).some(isAlreadyPublished));
  if (files.length > 0)
    warn(
      `A published entry holds ${listFirstFew(files.map(({ path }) => displayPath(base, path)))}, which can be deleted.`,
    );
}

/** Checks the schema against the baseline, whose result comes first, and against each of `baseline.others`. */
export async function runGates(
  inputs: GateInputs,
  timeline: Timeline,
  showsEveryBreak: boolean,
): Promise<[GateResult, ...GateResult[]]> {
  const { settings, search, output, baseline, current, before, after, traffic } = inputs;
  const { warn } = search;
  const rawChanges = compareSchemas(before, after);
  const mayRemoveSomething =
    baseline.merge ?? baseline.others?.[0] ?? rawChanges.find(({ rule }) => /-removed$|^inaccessible/.test(rule));
  const needsMergeDates = Boolean(settings.deprecation?.minDays && mayRemoveSomething);

  const commit = commitOfBaseline(baseline);
  const needsPrevious = settings.role === 'client' && (rawChanges.length > 0 || baseline.merge !== undefined);
  const previousDocuments = needsPrevious
    ? await previousOperations(
        search,
        inputs.documentPointers,
        commit ?? (await lastCommitOf(search, settings.baselineFrom === 'pointers' ? [] : baseline.files)),
      )
    : [];

  async function gate(
    baselineName: string,
    context: AssessContext,
    assessWith: (given: AssessContext) => Assessment,
  ): Promise<GateResult> {
    const forStorage = assessWith(context);
    const again = (read: Traffic): Assessment => assessWith({ ...context, traffic: read });
    return {
      baselineName,
      forStorage,
      assessment: await withTraffic(forStorage, again, settings, traffic, showsEveryBreak, warn),
    };
  }

  const context = await assessContextOf(inputs, timeline, needsMergeDates);
  const { merge } = baseline;
  const gates: [GateResult, ...GateResult[]] = [
    await gate(baseline.name, { ...context, previousDocuments }, (given) =>
      merge
        ? assessMerge(before, merge.other, merge.ancestor, current, given)
        : assess({ before, after, changes: rawChanges }, given),
    ),
  ];
  for (const { name, schema, commit: other } of baseline.others ?? []) {
    const there = await timelineAt(other, output, [...timeline.unpublished, ...timeline.published]);
    gates.push(
      await gate(name, await assessContextOf(inputs, there, needsMergeDates), (given) =>
        assess(diff(schema, current), given),
      ),
    );
  }

  await assertDocumentsSuffice(
    inputs,
    gates.map(({ assessment }) => assessment),
  );
  const { assessment } = gates[0];
  [...assessment.warnings, ...assessment.notices].forEach(warn);
  warnOfUnmatchedApprovals(inputs, gates, publishedFactsOf(timeline.published));
  if (commit && (showsEveryBreak || gates.every((gate) => passes(gate.assessment))))
    await warnOfEditedOperations(search, inputs.documentPointers, commit, assessment, context);
  return gates;
}
