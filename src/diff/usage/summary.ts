import { compareText } from '../../support/collections';
import { escapeForTerminal } from '../../support/strings';
import { rowsOf, type Tally } from './tally';

// Users keep summaries: every later version must read them.
export const SUMMARY_KIND = 'graphql-changelog-usage';
export const SUMMARY_VERSION = 1;

/**
 * Prints a tally as one line of JSON, so that summaries can be joined with `cat`. It includes the count of unreadable
 * lines.
 */
export function printSummary({ operations, lines, unreadable }: Tally): string {
  const listed = [...operations]
    .sort(([a], [b]) => compareText(a, b))
    .map(([, counted]) => ({
      ...counted.sent,
      counts: rowsOf(counted).sort((a, b) => compareText(a.join('\0'), b.join('\0'))),
    }))
    .filter(({ counts }) => counts.length > 0);
  const head = {
    kind: SUMMARY_KIND,
    formatVersion: SUMMARY_VERSION,
    lines,
    unreadable: { lines: unreadable.lines, requests: unreadable.requests },
  };
  return `${escapeForTerminal(JSON.stringify({ ...head, operations: listed }))}\n`;
}
