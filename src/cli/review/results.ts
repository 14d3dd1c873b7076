import type { Assessment } from '../../gate/assess';
import type { EntryHeading } from '../../report/markdown';
import type { ReviewedChangelog } from '../../report/pull-request-comment';

/** What `diff` has found. Paths start at `base`. */
export interface DiffResult {
  readonly assessment: Assessment;
  readonly base: string;
  readonly settings: Omit<EntryHeading, 'date'> & { readonly output?: string };
}

/** What `check` has found for one changelog. */
export interface CheckResult extends ReviewedChangelog {
  readonly status: 'passed' | 'failed' | 'error';
  readonly summary: string;
  /** The abort message or the error. */
  readonly details?: string;
  /** The folder that the assessment's paths are relative to, and the changelog's path. */
  readonly project?: { readonly base: string; readonly output: string };
  /** The files that `write` would change. */
  readonly staleFiles?: readonly string[];
}
