import type { Assessment } from '../../gate/assess';
import type { GatedChange } from '../../gate/gate';
import { type Location, printLocation } from '../../schema/model/locate';
import { compareText, groupBy, unique } from '../../support/collections';
import type { Phrase } from '../../support/phrase';
import { listFirstFew, pluralize } from '../../support/strings';
import { isDescriptionEdit, type Section } from '../sections';
import type { User } from '../users';
import { clientLines } from './outline';

/** One thing that a client is told outside the changelog, with the places in its own files. */
export interface ClientFinding {
  readonly section: Section;
  /** The change that fails, or else the main one. */
  readonly change: GatedChange;
  readonly message: Phrase;
  readonly users: readonly User[];
  /** Where to look: in the broken operations if there are any, and else in those with the closest use. */
  readonly places: () => readonly { readonly location: Location; readonly operations: readonly string[] }[];
}

function placesOf(users: readonly User[]): ReturnType<ClientFinding['places']> {
  const closest = users.filter(({ relation }) => relation === users[0]?.relation);
  const all = closest.flatMap(({ name, locations }) => locations().map((location) => ({ name, location })));
  all.sort(({ location: a }, { location: b }) => compareText(a.file, b.file) || a.line - b.line);
  return [...groupBy(all, ({ location }) => printLocation(location)).values()].flatMap(([first, ...rest]) =>
    first ? { location: first.location, operations: unique([first, ...rest].map(({ name }) => name)) } : [],
  );
}

/** All that concerns the client but the edits of descriptions. What fails comes first. */
export function clientFindings(assessment: Assessment): ClientFinding[] {
  const findings = clientLines(assessment).flatMap(({ section, named, changes, phrase, users }) => {
    const change = changes.find(({ fails }) => fails) ?? named[0];
    return change && !isDescriptionEdit(change)
      ? { section, change, message: phrase, users, places: () => placesOf(users) }
      : [];
  });
  return findings.sort((a, b) => Number(b.change.fails) - Number(a.change.fails));
}

/** What a client can do about a change that fails. */
export function clientRemedy(failing: readonly ClientFinding[]): string {
  return failing.every(({ users }) => users[0]?.relation === 'broken')
    ? 'Edit these operations to fit the new schema, then run again.'
    : 'Edit the operations that break. To let all other changes pass, set `failOn: broken`.';
}

const MOST_PLACES = 10;

/** Such as `app/boat.graphql:4 (BoatPage)`. */
export function placeLines({ places }: ClientFinding): string[] {
  const all = places();
  const shown = all
    .slice(0, MOST_PLACES)
    .map(({ location, operations }) => `${printLocation(location)} (${listFirstFew(operations, 3)})`);
  return all.length > shown.length ? [...shown, `and ${pluralize(all.length - shown.length, 'more place')}`] : shown;
}
