import { appendFileSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Assessment } from '../assess/assess';
import { displayPath, realPath } from '../files/paths';
import { findRepositoryRoot } from '../git/repository';
import { fitSummary, renderAnnotations } from '../render/github';
import { type Heading, renderMarkdown } from '../render/markdown';
import { byCause, countsLine } from '../render/sections';
import { currentDay } from '../support/dates';
import { InputError, messageOf } from '../support/errors';

/** GitHub drops the whole summary of a step that is larger. */
const MAX_SUMMARY_BYTES = 1024 * 1024;

/** Adds the entry to the job summary, if there is one, and returns the workflow commands to print. */
export function reportToGitHub(assessment: Assessment, base: string, heading: Omit<Heading, 'date'>): string {
  const { GITHUB_STEP_SUMMARY: summary, GITHUB_WORKSPACE: checkout } = process.env;
  if (summary) {
    try {
      const room = MAX_SUMMARY_BYTES - (statSync(summary, { throwIfNoEntry: false })?.size ?? 0);
      appendFileSync(summary, fitSummary(`${renderMarkdown(assessment, { ...heading, date: currentDay() })}\n`, room));
    } catch (error) {
      throw new InputError(
        `The job summary ${summary} cannot be written (${messageOf(error)}). Check GITHUB_STEP_SUMMARY.`,
      );
    }
  }
  const root = findRepositoryRoot(base) ?? (checkout ? realPath(checkout) : base);
  const annotations = renderAnnotations(assessment, (file) => displayPath(root, resolve(base, file)));
  return `${annotations}${countsLine(byCause(assessment.changes).keys())}\n`;
}
