import type { Assessment } from '../../gate/assess';
import { groupBy, unique } from '../../support/collections';
import { plainText } from '../../support/phrase';
import { pluralize, shorten } from '../../support/strings';
import { SECTION_TITLES } from '../sections';
import { inOneLine, NO_COLOURS, type Palette } from '../terminal-text';
import { firstFewNames, sayUsers } from '../users';
import { type ClientFinding, clientFindings, clientRemedy, placeLines } from './findings';
import { countsOf } from './view';

// A client's report for a terminal, and its message for a failed run.

const LONGEST_LINE = 1000;
/** Codegen cuts piped output near 64 KB. */
const MOST_IN_ABORT = 30;

function findingLines(finding: ClientFinding, { dim }: Palette): string[] {
  const { message, users, section } = finding;
  const who = plainText(sayUsers(users, firstFewNames)).trim();
  const notes = [...(who ? [who] : []), ...(section === 'Added' ? [] : placeLines(finding))];
  return [
    `  - ${inOneLine(shorten(plainText(message), LONGEST_LINE))}`,
    ...notes.map((note) => `      ${dim(inOneLine(shorten(note, LONGEST_LINE)))}`),
  ];
}

const failingIn = (assessment: Assessment): ClientFinding[] =>
  clientFindings(assessment).filter(({ change }) => change.fails);

function describeFailure(failing: readonly ClientFinding[]): string {
  const broken = unique(
    failing.flatMap(({ users }) => users.flatMap(({ name, relation }) => (relation === 'broken' ? name : []))),
  );
  return broken.length > 0
    ? `${pluralize(broken.length, 'operation no longer fits', 'operations no longer fit')} the API`
    : `${pluralize(failing.length, 'change of the API fails', 'changes of the API fail')} the gate`;
}

export function renderClientText(assessment: Assessment, palette: Palette): string {
  const { bold, red, yellow, green } = palette;
  const bySection = groupBy(clientFindings(assessment), ({ section }) => section);
  const sections = SECTION_TITLES.flatMap((section) => {
    const paint = section === 'Breaking' ? red : section === 'Dangerous' ? yellow : green;
    const lines = bySection.get(section)?.flatMap((finding) => findingLines(finding, palette));
    return lines ? [bold(paint(section)), ...lines, ''] : [];
  });
  const failing = failingIn(assessment);
  const verdict = failing.length === 0 ? [] : [red(`${describeFailure(failing)}. ${clientRemedy(failing)}`)];
  return `${[...sections, countsOf(assessment), ...verdict].join('\n')}\n`;
}

export function renderClientAbort(assessment: Assessment, baseline: string): { summary: string; full: string } {
  const failing = failingIn(assessment);
  const title = inOneLine(`${describeFailure(failing)}, which has changed since ${baseline}.`);
  const unlisted = failing.length - MOST_IN_ABORT;
  const full = [
    title,
    '',
    ...failing.slice(0, MOST_IN_ABORT).flatMap((finding) => findingLines(finding, NO_COLOURS)),
    ...(unlisted > 0 ? [`  … and ${unlisted} more, which the next runs will list.`] : []),
    '',
    clientRemedy(failing),
  ];
  return { summary: `${title} ${shorten(plainText(failing[0]?.message ?? []), LONGEST_LINE)}`, full: full.join('\n') };
}
