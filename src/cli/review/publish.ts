import { appendFileSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { type Annotation, annotationsOf, type Place } from '../../report/annotations';
import { countsOf } from '../../report/client/view';
import { renderAnnotation, truncateEntry } from '../../report/github';
import { errorIssue, qualityIssue } from '../../report/gitlab';
import { renderMarkdown } from '../../report/markdown';
import { hasSomethingToReport, renderComment, type ReviewedChangelog } from '../../report/pull-request-comment';
import { renderJson } from '../../report/report';
import { displayPath, realPath } from '../../sources/files/paths';
import { findRepositoryRoot } from '../../sources/git/repository';
import { INLINE_NAME } from '../../sources/load/pointers';
import { hasScheme } from '../../sources/network/address';
import { currentDay } from '../../support/dates';
import { describeError, InputError, messageOf } from '../../support/errors';
import { createWarner } from '../terminal';
import { findCommentApi } from './comment-api';
import { CommentThread } from './comment-thread';
import { placesOnHead } from './head-places';
import type { Result } from './results';

// Reports results to GitHub and GitLab: annotations, the job summary, the code quality report and the pull request
// comment.

/** GitHub drops the whole summary of a step that is larger. */
const MAX_SUMMARY_BYTES = 1024 * 1024;

/**
 * Appends to GitHub's job summary, and returns false if there is none. `render` gets the number of bytes still free.
 */
function addToSummary(render: (room: number) => string): boolean {
  const summary = process.env.GITHUB_STEP_SUMMARY;
  if (!summary) return false;
  try {
    appendFileSync(summary, render(MAX_SUMMARY_BYTES - (statSync(summary, { throwIfNoEntry: false })?.size ?? 0)));
    return true;
  } catch (error) {
    throw new InputError(
      `The job summary ${summary} cannot be written (${messageOf(error)}). Check GITHUB_STEP_SUMMARY.`,
    );
  }
}

function repositoryPath(base: string, file: string): string {
  const checkout = process.env.GITHUB_WORKSPACE ?? process.env.CI_PROJECT_DIR;
  return displayPath(findRepositoryRoot(base) ?? (checkout ? realPath(checkout) : base), resolve(base, file));
}

/** The annotations, at their places in the pull request. One whose source is no file has none. */
async function placedOnHead(base: string, given: readonly Annotation[]): Promise<Annotation[]> {
  const inRepository = (place: Place | undefined): Place | undefined =>
    !place || hasScheme(place.file) || place.file === INLINE_NAME
      ? undefined
      : { ...place, file: repositoryPath(base, place.file) };
  const annotations = given.map((each) => ({ ...each, place: inRepository(each.place) }));
  const files = annotations.flatMap(({ place }) => place?.file ?? []);
  const onHead = await placesOnHead(base, files);
  return annotations.map((each) => ({ ...each, place: each.place && onHead(each.place) }));
}

/** Adds the entries to the job summary, if there is one, and returns the workflow commands to print. */
export async function reportToGitHub(results: readonly Result[]): Promise<string> {
  let commands = '';
  for (const { assessment, base, settings, approveFlags } of results) {
    if (!assessment) continue;
    addToSummary((room) => truncateEntry(`${renderMarkdown(assessment, { ...settings, date: currentDay() })}\n`, room));
    const annotations = await placedOnHead(base, annotationsOf(assessment, approveFlags));
    commands += `${annotations.map(renderAnnotation).join('')}${countsOf(assessment)}\n`;
  }
  return commands;
}

/** The code quality report. A change without a place is shown at the changelog. */
export async function reportToGitLab(results: readonly Result[]): Promise<string> {
  const issues = results.map(async ({ label, assessment, base, settings, approveFlags, error = '' }) => {
    if (!assessment) return errorIssue(label, error, repositoryPath(base, 'package.json'));
    const changelog = repositoryPath(base, settings?.output ?? 'CHANGELOG.md');
    const annotations = await placedOnHead(base, annotationsOf(assessment, approveFlags));
    return annotations.map((each) => qualityIssue(each, label, changelog));
  });
  return renderJson((await Promise.all(issues)).flat());
}

/**
 * Creates or updates our comment on the pull request. A failure is only a warning: the gate alone sets the exit code.
 */
export async function publishComment(all: readonly ReviewedChangelog[]): Promise<void> {
  const warn = createWarner();
  const hasSomething = all.some(hasSomethingToReport);
  try {
    const service = findCommentApi();
    await new CommentThread(service).upsert(renderComment(all, service.maxBytes), hasSomething);
  } catch (error) {
    let where = '';
    try {
      if (hasSomething && addToSummary((room) => (room > 10_000 ? `\n${renderComment(all, room - 1)}` : '')))
        where = ' The review is in the job summary.';
    } catch (other) {
      where = ` ${messageOf(other)}`;
    }
    warn(`No comment was written. ${describeError(error)}${where}`);
  }
}
