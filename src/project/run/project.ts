import type { OperationDocument } from '../../diff/operations/unit';
import { type Assessment, passes } from '../../gate/assess';
import { countsLine, leadsOf } from '../../report/sections';
import type { BaselineQuestion } from '../baseline/question';
import type { OutputFile } from '../store/stored-files';

/** One changelog and what it is about. The plugin, the preset and the CLI each make one of these. */
export interface Project extends BaselineQuestion {
  /** The base of relative paths: absolute, and with its links resolved. */
  readonly base: string;
  /** The operations that the host knows, beside those under `operations`. */
  readonly documents: readonly OperationDocument[];
  readonly today: string;
}

/** The schema judged against one baseline. */
export interface Gate {
  readonly baselineName: string;
  readonly assessment: Assessment;
  /** The same without traffic, which must never reach a stored file. */
  readonly forStorage: Assessment;
}

/** Its own assessment is the first that fails, or else that against the baseline. */
export interface Outcome extends Gate {
  readonly gates: readonly Gate[];
  readonly isFirstRun: boolean;
  /** What the host should write, the changelog first. Empty if the gate fails. */
  readonly files: readonly OutputFile[];
}

/** What a run found, and what it compared with. */
export function summarize({ isFirstRun, baselineName, assessment }: Outcome): string {
  if (isFirstRun && passes(assessment)) return 'First run.';
  return `${countsLine(leadsOf(assessment.changes))} Compared with ${baselineName}.`;
}
