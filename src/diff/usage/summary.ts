import { compareText } from '../../support/collections';
import { escapeForTerminal } from '../../support/strings';
import { type CountRow, rowsOf, type Tally } from './tally';

// Users keep summaries: every later version must read them.
export const SUMMARY_KIND = 'graphql-changelog-usage';
export const SUMMARY_VERSION = 1;

const compareRows = (a: CountRow, b: CountRow): number =>
  compareText(a[0], b[0]) || compareText(a[1], b[1]) || compareText(a[2], b[2]);

/**
 * Prints a tally as one line of JSON, so that summaries can be joined with `cat`. It includes the count of unreadable
 * lines.
 */
export function printSummary({ operations, lines, unreadable }: Tally): string {
  // Each operation is printed by itself, so that the rows of all are never in memory together.
  const listed = [...operations]
    .filter(([, { counts }]) => counts.size > 0)
    .sort(([a], [b]) => compareText(a, b))
    .map(([, counted]) => JSON.stringify({ ...counted.sent, counts: [...rowsOf(counted)].sort(compareRows) }));
  const head = {
    kind: SUMMARY_KIND,
    formatVersion: SUMMARY_VERSION,
    lines,
    unreadable: { lines: unreadable.lines, requests: unreadable.requests },
  };
  return `${escapeForTerminal(`${JSON.stringify(head).slice(0, -1)},"operations":[${listed.join()}]}`)}\n`;
}
