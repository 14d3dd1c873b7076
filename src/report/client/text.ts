import type { Assessment } from '../../gate/assess';
import { unique } from '../../support/collections';
import { plainText } from '../../support/phrase';
import { pluralize, shorten } from '../../support/strings';
import { inOneLine, NO_COLOURS, type Palette, type TerminalReport, withNotes } from '../terminal-text';
import { type ClientFinding, clientFindings, clientRemedy, failingFindings, placeLines, userLines } from './findings';
import { countsOf } from './view';

// A client's report for a terminal, and its message for a failed run.

const LONGEST_LINE = 1000;
/** Codegen cuts piped output near 64 KB. */
const MOST_IN_ABORT = 30;

const messageOf = (finding: ClientFinding | undefined): string =>
  shorten(plainText(finding?.phrase ?? []), LONGEST_LINE);

function printFinding(finding: ClientFinding, palette: Palette): string {
  const notes = [...userLines(finding), ...(finding.section === 'Added' ? [] : placeLines(finding))];
  const shortened = notes.map((note) => shorten(note, LONGEST_LINE));
  return withNotes(`- ${inOneLine(messageOf(finding))}`, shortened, palette);
}

function describeFailure(failing: readonly ClientFinding[]): string {
  const broken = unique(
    failing.flatMap(({ users }) => users.flatMap(({ name, relation }) => (relation === 'broken' ? name : []))),
  );
  return broken.length > 0
    ? `${pluralize(broken.length, 'operation no longer fits', 'operations no longer fit')} the API`
    : `${pluralize(failing.length, 'change of the API fails', 'changes of the API fail')} the gate`;
}

export function clientReport(assessment: Assessment, palette: Palette): TerminalReport {
  const items = clientFindings(assessment).map((each) => ({
    section: each.section,
    text: printFinding(each, palette),
  }));
  const failing = failingFindings(assessment);
  const verdict = failing.length === 0 ? [] : [palette.red(`${describeFailure(failing)}. ${clientRemedy(failing)}`)];
  return { items, closing: [countsOf(assessment), ...verdict] };
}

export function renderClientAbort(assessment: Assessment, baseline: string): { summary: string; full: string } {
  const failing = failingFindings(assessment);
  const title = inOneLine(`${describeFailure(failing)}, which has changed since ${baseline}.`);
  const unlisted = failing.length - MOST_IN_ABORT;
  const full = [
    title,
    '',
    ...failing.slice(0, MOST_IN_ABORT).map((finding) => printFinding(finding, NO_COLOURS)),
    ...(unlisted > 0 ? [`  … and ${unlisted} more, which the next runs will list.`] : []),
    '',
    clientRemedy(failing),
  ];
  return { summary: `${title} ${messageOf(failing[0])}`, full: full.join('\n') };
}
