import { publishedFactsOf, type Timeline } from '../../changelog/drafts/past';
import type { Entry } from '../../changelog/text/blocks';
import { compareSchemas } from '../../diff/compare/compare';
import type { Traffic } from '../../diff/usage/traffic';
import { assess, type AssessContext, type Assessment, diff, passes } from '../../gate/assess';
import { assessMerge } from '../../gate/assess-merge';
import type { GitTree } from '../../sources/git/tree';
import { type Baseline, commitOfBaseline, commitsOfBaseline } from '../baseline/baseline';
import { lastCommitOf } from '../baseline/last-commit';
import { mergeDatesOf } from '../baseline/merge-dates';
import { readCommitted } from '../store/stored-files';
import { approvalsAgainst, type BaselineApprovals, publishedElsewhere, warnOfUnneededApprovals } from './approvals';
import { warnOfEditedOperations } from './edited-operations';
import { assertDocumentsSuffice } from './gone-documents';
import type { GateInputs } from './inputs';
import { previousOperations } from './previous-operations';
import { withApprovalReasons } from './release-reasons';
import { withTraffic } from './usage';

// The gate decides whether a run passes. This file gathers approvals, history and traffic, and applies it to each
// baseline.

/** The result of checking the current schema against one baseline. */
export interface GateResult {
  readonly baselineName: string;
  readonly commits: readonly GitTree[];
  readonly assessment: Assessment;
  /** The assessment without traffic data, which must never reach a stored file. */
  readonly forStorage: Assessment;
}

/** Splits the entries into those that the changelog had at any of these commits, and the others. */
export async function timelineAt(
  commits: readonly GitTree[],
  output: string | undefined,
  entries: readonly Entry[],
): Promise<Timeline> {
  const texts = output ? await Promise.all(commits.map((commit) => readCommitted(commit, output))) : [];
  // If no commit has a changelog at this path, it has moved, and all entries count as published.
  if (texts.every((text) => text === undefined)) return { published: entries, unpublished: [] };
  const ids = new Set([...texts.join().matchAll(/graphql-changelog:end v\d+ id=(\w+)/g)].map(([, id]) => id));
  const published: Entry[] = [];
  const unpublished: Entry[] = [];
  for (const entry of entries) {
    // A merge can put another branch's entry below a published one. It is older only if it leads up to that one, as
    // an entry does that the commit has pruned.
    const { id, to, imported } = entry.marker;
    const above = published.at(-1)?.marker;
    const isOlder = above !== undefined && (imported !== undefined || to === above.from);
    (ids.has(id) || isOlder ? published : unpublished).push(entry);
  }
  return { published, unpublished };
}

/** Builds the context for `assess`. */
export async function assessContextOf(
  inputs: GateInputs,
  { published, unpublished }: Timeline,
  needsMergeDates: boolean,
  against: Baseline = inputs.baseline,
): Promise<AssessContext & { readonly approvals: BaselineApprovals }> {
  const { settings, today, search, output, documents, changelog, baseline } = inputs;
  const approvals = await approvalsAgainst(against, inputs, unpublished);
  const allow = [...settings.allow, ...approvals.files, ...approvals.carried];
  const hasDeprecations = published.some(({ marker }) => marker.deprecated.length > 0);
  const repository = needsMergeDates && hasDeprecations && output && search.repositories.containing(output);
  const mergeDates = repository
    ? await mergeDatesOf(repository, commitOfBaseline(baseline), output, search.warn)
    : undefined;
  // Only the deprecation policy asks for the newest version.
  return {
    options: { ...settings, allow },
    approvals,
    documents,
    today,
    past: publishedFactsOf(published, settings.deprecation || needsMergeDates ? changelog.blocks : [], mergeDates),
  };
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
    against: Baseline,
    context: AssessContext,
    assessWith: (given: AssessContext) => Assessment,
  ): Promise<GateResult> {
    const forStorage = assessWith(context);
    const again = (read: Traffic): Assessment => assessWith({ ...context, traffic: read });
    return {
      baselineName: against.name,
      commits: commitsOfBaseline(against),
      forStorage,
      assessment: await withTraffic(forStorage, again, settings, traffic, showsEveryBreak, warn),
    };
  }

  const context = await assessContextOf(inputs, timeline, needsMergeDates);
  const { merge } = baseline;
  const gates: [GateResult, ...GateResult[]] = [
    await gate(baseline, { ...context, previousDocuments }, (given) =>
      merge ? assessMerge(merge, current, given) : assess({ before, after, changes: rawChanges }, given),
    ),
  ];
  for (const other of baseline.others ?? []) {
    const there = await timelineAt(other.commits, output, [...timeline.unpublished, ...timeline.published]);
    const ofOther = await assessContextOf(inputs, there, needsMergeDates, other);
    // These were in force on their own trunk. As in a release, they still hold after `until`, and for the sum of
    // several changes to one place.
    const settled = publishedElsewhere(ofOther.approvals, context.approvals, timeline.published);
    gates.push(
      await gate(other, ofOther, (given) => {
        const found = other.merge
          ? assessMerge(other.merge, current, given)
          : assess(diff(other.schema, current), given);
        return withApprovalReasons(found, settled).assessment;
      }),
    );
  }

  const assessments = gates.map(({ assessment }) => assessment);
  await assertDocumentsSuffice(inputs, assessments);
  const { assessment } = gates[0];
  [...assessment.warnings, ...assessment.notices].forEach(warn);
  warnOfUnneededApprovals(inputs, context.approvals, assessments, publishedFactsOf(timeline.published));
  if (commit && (showsEveryBreak || assessments.every(passes)))
    await warnOfEditedOperations(search, inputs.documentPointers, commit, assessment, context);
  return gates;
}
