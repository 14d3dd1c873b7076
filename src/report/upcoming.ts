import { deprecatedElements } from '../schema/deprecation/deprecated-elements';
import { deprecationMessage, removalPromiseOf } from '../schema/deprecation/removal-promise';
import { compareVersions } from '../schema/deprecation/versions';
import { coordinateOf, elementAt, type SchemaElement } from '../schema/model/coordinate';
import type { Schema } from '../schema/model/schema';
import { groupBy } from '../support/collections';
import { hash } from '../support/hash';
import { listPhrases, quote, say } from '../support/phrase';
import { ignoredByPrettier, markdownPhrase } from './markdown-text';
import { customReason } from './outline/shared-phrases';

/**
 * Reads the content hash at the end of the page. It tells whether the page is up to date, even after a formatter ran.
 */
export const upcomingStamp = (page: string): string | undefined => /<!-- graphql-upcoming v1 (\w+) -->/.exec(page)?.[1];

function headingOf(path: SchemaElement): { title: string; rank: number; when: string } {
  const { day, version } = removalPromiseOf(elementAt(path));
  if (day !== undefined) return { title: `On ${day}`, rank: 0, when: day };
  return version === undefined
    ? { title: 'No day is set', rank: 2, when: '' }
    : { title: `In version ${version}`, rank: 1, when: version };
}

/**
 * The "Upcoming removals" page for clients: what goes away when, and what to use in its place. It needs only the
 * schema.
 */
export function renderUpcoming(schema: Schema): string {
  const dated = deprecatedElements(schema).map((path) => ({ path, ...headingOf(path) }));
  dated.sort((a, b) => a.rank - b.rank || compareVersions(a.when, b.when));
  const sections = [...groupBy(dated, ({ title }) => title)].flatMap(([title, group]) => {
    const byReason = groupBy(group, ({ path }) => customReason(deprecationMessage(elementAt(path))));
    const lines = [...byReason].map(([reason, alike]) => {
      const names = listPhrases(alike.map(({ path }) => coordinateOf(path)));
      return `- ${markdownPhrase(reason ? say`${names}: ${quote(reason)}` : names)}`;
    });
    return [`## ${title}`, lines.join('\n')];
  });
  const introduction =
    dated.length === 0 ? 'Nothing is deprecated.' : 'These parts of the API are deprecated, and will be removed.';
  const [title, body] = ['# Upcoming removals\n\n', [introduction, ...sections].join('\n\n')];
  return `${title}${ignoredByPrettier(body)}\n\n<!-- graphql-upcoming v1 ${hash(title + body, 16)} -->\n`;
}
