import type { EntryHeading } from '../../report/markdown';
import type { ReviewedChangelog } from '../../report/pull-request-comment';

/** What was found for one changelog, or between the two schemas of `diff`. Without an assessment, it has an error. */
export interface Result extends ReviewedChangelog {
  /** Where its paths start. */
  readonly base: string;
  readonly settings?: Omit<EntryHeading, 'date'> & { readonly output?: string };
}

export type DiffResult = Result & Required<Pick<Result, 'assessment' | 'settings'>>;

export interface CheckResult extends Result {
  readonly status: 'passed' | 'failed' | 'error';
  readonly summary: string;
  /** The abort message or the error. */
  readonly details?: string;
  /** The files that `write` would change. */
  readonly staleFiles?: readonly string[];
}
