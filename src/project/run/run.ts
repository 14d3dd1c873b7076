import { type Assessment, passes } from '../../gate/assess';
import { countsOf } from '../../report/client/view';
import { stillUsedDeprecations } from '../../report/users';
import { basesForAuthor } from '../../sources/git/trunk';
import { timed } from '../../support/logging';
import { plainText } from '../../support/phrase';
import type { OutputFile } from '../store/stored-files';
import { runGates } from './gate';
import { type ProjectRun, readInputs } from './inputs';
import { assertNoOverlap, planOutputs } from './outputs';

export interface RunOutcome {
  /** That of the first gate that fails, or else of the main baseline's. */
  readonly assessment: Assessment;
  readonly baselineName: string;
  /** The flags with which `approve` sees the same failure in the clone of a pull request's author. */
  readonly baseFlags: readonly string[];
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

/**
 * The whole flow for one changelog: read, compare, gate, render. It returns the files, and codegen or the CLI writes
 * them.
 */
export async function runProject(run: ProjectRun): Promise<RunOutcome> {
  const { project, workspace, log } = run;
  const inputs = await readInputs(run);
  const gates = await timed(log, 'compare', () => runGates(inputs, workspace.showsEveryBreak));
  const [main] = gates;
  const failed = gates.find(({ assessment }) => !passes(assessment));
  const files = failed ? [] : await timed(log, 'render', () => planOutputs(inputs, main.forStorage));
  assertNoOverlap(project, main.baseline.files, files, workspace.memory.outputOwners);
  if (!failed && main.assessment.changes.length === 0) await project.onUnchanged?.();
  const { assessment, baseline } = failed ?? main;
  const mergeBases = failed && inputs.from === 'trunk' ? baseline.revisions.map(({ commit }) => commit) : [];
  const bases = workspace.targets.length > 0 ? [] : await basesForAuthor(mergeBases);
  const baseFlags = bases.flatMap((id) => ['--base', id]);
  return { assessment, baselineName: baseline.name, baseFlags, isFirstRun: !main.baseline.schema, files };
}
