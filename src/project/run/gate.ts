import { publishedFactsOf } from '../../changelog/drafts/past';
import { isAbout, isRemoval } from '../../diff/compare/traits';
import { assess, type AssessContext, type Assessment, diff, passes } from '../../gate/assess';
import { assessMerge } from '../../gate/assess-merge';
import { type Baseline, previousOperations } from '../baseline/baseline';
import { approvalsOfOtherTrunk, changesApprovedOnBranch } from '../ledger/ledger';
import { describeLeftovers } from '../ledger/leftovers';
import { withApprovalReasons } from '../ledger/reasons';
import { mergeDatesOf } from '../revision/merge-dates';
import type { Comparison, GateInputs } from './inputs';
import { assertDocumentsSuffice, warnOfEditedOperations } from './unused-breaks';
import { withTraffic } from './usage';

// The gate decides whether a run passes. This file gives it approvals, history and traffic, for each baseline.

/** The result of checking the current schema against one baseline. */
export interface GateResult {
  readonly baseline: Baseline;
  readonly assessment: Assessment;
  /** The assessment without traffic data, which must never reach a stored file. */
  readonly forStorage: Assessment;
}

/** Builds the context for `assess`. */
export async function assessContextOf(
  { revisions, documents, comparisons }: GateInputs,
  { ledger: { published, approvals } }: Comparison,
  needsMergeDates: boolean,
): Promise<AssessContext> {
  const { project, changelog } = revisions;
  const { settings, today } = project;
  const hasDates = needsMergeDates && published.some(({ marker }) => marker.deprecated.length > 0);
  const mergeDates = hasDates ? await mergeDatesOf(revisions, comparisons[0].baseline.revisions[0]?.commit) : undefined;
  // Only the deprecation policy asks for the newest version.
  const past = publishedFactsOf(published, settings.deprecation || needsMergeDates ? changelog.blocks : [], mergeDates);
  return { options: { ...settings, allow: [...approvals] }, documents, today, past };
}

async function runGate(
  inputs: GateInputs,
  comparison: Comparison,
  showsEveryBreak: boolean,
): Promise<GateResult & { context: AssessContext }> {
  const { project, access, current } = inputs.revisions;
  const { settings } = project;
  const { baseline, ledger } = comparison;
  const { mergeParents } = baseline;
  const [main] = inputs.comparisons;
  const isMain = comparison === main;
  const schemaDiff = diff(baseline.schema ?? current, current);
  const mayRemove =
    mergeParents ?? schemaDiff.changes.find((change) => isRemoval(change) || isAbout(change, 'inaccessible'));
  const context = await assessContextOf(inputs, comparison, Boolean(settings.deprecation?.minDays && mayRemove));
  const needsPrevious = isMain && settings.role === 'client' && (mergeParents ?? schemaDiff.changes).length > 0;
  const previousDocuments = needsPrevious ? await previousOperations(inputs.revisions, baseline) : [];
  // These were in force on their own trunk. As in a release, they still hold after `until`, and for the sum of several
  // changes to one place.
  const ofOtherTrunk = isMain ? [] : approvalsOfOtherTrunk(ledger, main.ledger);

  function assessWith(traffic?: AssessContext['traffic']): Assessment {
    const given = { ...context, previousDocuments, traffic };
    const found = mergeParents
      ? assessMerge(mergeParents, current, given, isMain ? changesApprovedOnBranch(ledger) : undefined)
      : assess(schemaDiff, given);
    return ofOtherTrunk.length > 0 ? withApprovalReasons(found, ofOtherTrunk).assessment : found;
  }
  const forStorage = assessWith();
  const assessment = await withTraffic(forStorage, assessWith, settings, inputs.traffic, showsEveryBreak, access.warn);
  return { baseline, forStorage, assessment, context };
}

/** One result for each of the comparisons. */
export async function runGates(inputs: GateInputs, showsEveryBreak: boolean): Promise<[GateResult, ...GateResult[]]> {
  const { revisions, comparisons } = inputs;
  const { project, access } = revisions;
  const [main, ...further] = comparisons;
  const first = await runGate(inputs, main, showsEveryBreak);
  const gates: [GateResult, ...GateResult[]] = [first];
  for (const comparison of further) gates.push(await runGate(inputs, comparison, showsEveryBreak));

  const assessments = gates.map(({ assessment }) => assessment);
  await assertDocumentsSuffice(revisions, assessments);
  const [revision] = main.baseline.revisions;
  const knowsBranch = revision !== undefined && !main.baseline.isFixedRef;
  const leftovers = describeLeftovers(main.ledger, assessments, project, knowsBranch);
  [...first.assessment.warnings, ...first.assessment.notices, ...leftovers].forEach(access.warn);
  if (revision && (showsEveryBreak || assessments.every(passes)))
    await warnOfEditedOperations(revisions, revision, first.assessment, first.context);
  return gates;
}
