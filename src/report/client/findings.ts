import type { Assessment } from '../../gate/assess';
import type { GatedChange } from '../../gate/gate';
import { type Location, printLocation } from '../../schema/model/locate';
import { compareText, groupBy, unique } from '../../support/collections';
import { plainText } from '../../support/phrase';
import { listFirstFew, pluralize } from '../../support/strings';
import { isDescriptionEdit } from '../sections';
import { firstFewNames, sayUsers } from '../users';
import { type ClientLine, clientLines } from './outline';

/** One thing that a client is told outside the changelog. */
export interface ClientFinding extends ClientLine {
  /** The change that fails, or else the main one. */
  readonly change: GatedChange;
}

/** Where to look in the client's files: in the broken operations if there are any, and else in those with the closest use. */
export function placesOf({ users }: ClientFinding): { location: Location; operations: string[] }[] {
  const closest = users.filter(({ relation }) => relation === users[0]?.relation);
  const all = closest.flatMap(({ name, locations }) => locations().map((location) => ({ name, location })));
  all.sort(({ location: a }, { location: b }) => compareText(a.file, b.file) || a.line - b.line);
  return [...groupBy(all, ({ location }) => printLocation(location)).values()].flatMap(([first, ...rest]) =>
    first ? { location: first.location, operations: unique([first, ...rest].map(({ name }) => name)) } : [],
  );
}

/** All that concerns the client but the edits of descriptions. What fails comes first. */
export function clientFindings(assessment: Assessment): ClientFinding[] {
  const findings = clientLines(assessment).flatMap((line) => {
    const change = line.changes.find(({ fails }) => fails) ?? line.named[0];
    return change && !isDescriptionEdit(change) ? { ...line, change } : [];
  });
  return findings.sort((a, b) => Number(b.change.fails) - Number(a.change.fails));
}

export const failingFindings = (assessment: Assessment): ClientFinding[] =>
  clientFindings(assessment).filter(({ change }) => change.fails);

/** How the operations meet the finding, in one line. A change that fails without users has none. */
export const userLines = ({ users }: ClientFinding): string[] =>
  users.length === 0 ? [] : [plainText(sayUsers(users, firstFewNames)).trim()];

/** What a client can do about a change that fails. */
export function clientRemedy(failing: readonly ClientFinding[]): string {
  return failing.every(({ users }) => users[0]?.relation === 'broken')
    ? 'Edit these operations to fit the new schema, then run again.'
    : 'Edit the operations that break. To let all other changes pass, set `failOn: broken`.';
}

export const MOST_PLACES = 10;

/** Such as `app/boat.graphql:4 (BoatPage)`. */
export function placeLines(finding: ClientFinding): string[] {
  const all = placesOf(finding);
  const shown = all
    .slice(0, MOST_PLACES)
    .map(({ location, operations }) => `${printLocation(location)} (${listFirstFew(operations, 3)})`);
  return all.length > shown.length ? [...shown, `and ${pluralize(all.length - shown.length, 'more place')}`] : shown;
}
