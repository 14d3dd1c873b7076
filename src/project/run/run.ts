import { passes } from '../../gate/assess';
import { countsOf } from '../../report/client/view';
import { stillUsedDeprecations } from '../../report/users';
import { type Log, timed, type Warn } from '../../support/logging';
import { plainText } from '../../support/phrase';
import type { OutputFile } from '../store/stored-files';
import { type GateResult, runGates } from './gate';
import { readInputs, type RunInputs } from './inputs';
import { planOnChange } from './on-change';
import { assertNoOverlap, type RunPlan } from './plan';
import type { Project } from './project';
import type { Workspace } from './workspace';

/** The result of a run. The inherited fields are those of the first failing gate, or else of the baseline's. */
export interface RunOutcome extends GateResult {
  readonly gates: readonly GateResult[];
  readonly isFirstRun: boolean;
  /** What the caller should write, the changelog first. Empty if the gate fails. */
  readonly files: readonly OutputFile[];
}

const MOST_DEPRECATIONS = 3;

/** What a run found, and what it compared with. */
export function summarize({ isFirstRun, baselineName, assessment }: RunOutcome): string {
  if (isFirstRun && passes(assessment)) return 'First run.';
  const stillUsed = stillUsedDeprecations(assessment).map(plainText);
  const more = stillUsed.length - MOST_DEPRECATIONS;
  return [
    `${countsOf(assessment)} Compared with ${baselineName}.`,
    ...stillUsed.slice(0, MOST_DEPRECATIONS),
    ...(more > 0 ? [`\`graphql-changelog deprecations\` lists ${more} more.`] : []),
  ].join(' ');
}

export async function planOf(inputs: RunInputs): Promise<RunPlan> {
  const plan = inputs.settings.writesOnRelease ? (await import('./on-release')).planOnRelease : planOnChange;
  return plan(inputs);
}

/**
 * The whole flow for one changelog: read, compare, gate, render. It returns the files, and codegen or the CLI writes
 * them.
 */
export async function runProject(project: Project, workspace: Workspace, warn: Warn, log: Log): Promise<RunOutcome> {
  const inputs = await readInputs(project, workspace, warn, log);
  const { timeline, outputs } = await planOf(inputs);
  const gates = await timed(log, 'compare', () => runGates(inputs, timeline, workspace.showsEveryBreak));
  const failed = gates.find(({ assessment }) => !passes(assessment));
  const files = failed ? [] : await timed(log, 'render', () => outputs(gates[0].forStorage));
  assertNoOverlap(project, inputs.baseline.files, files, workspace.memory.outputOwners);
  if (!failed && gates[0].assessment.changes.length === 0) await project.onUnchanged?.();
  return { ...(failed ?? gates[0]), gates, isFirstRun: !inputs.baseline.schema, files };
}
