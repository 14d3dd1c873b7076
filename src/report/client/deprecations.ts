import type { Deprecation } from '../../gate/list-deprecations';
import { printLocation } from '../../schema/model/locate';
import { groupBy, unique } from '../../support/collections';
import { type Phrase, quote, say, words } from '../../support/phrase';
import { customReason } from '../outline/shared-phrases';
import { firstFewNames, possibleUsers, sayUsers } from '../users';

// `deprecations` for a client: what it has to move away from, and where.

const MOST_PLACES = 50;

export const isWrittenOut = ({ uses = [] }: Deprecation): boolean => uses.some(({ how }) => how === 'written');

export function sayDeprecation({ coordinate, reason, removalDay, removalVersion, overdue, note }: Deprecation): Phrase {
  const promised = removalDay ?? (removalVersion && `version ${removalVersion}`);
  const isNews = promised && (overdue || !reason?.includes(removalDay ?? removalVersion ?? ''));
  const due = isNews && `${overdue ? 'Overdue since' : removalDay ? 'Goes on' : 'Goes in'} ${promised}.`;
  const facts = [due, note, customReason(reason)].filter(Boolean).join(' ');
  return facts ? say`${coordinate}: ${quote(facts)}` : say`${coordinate}`;
}

/** Each place where it is written out, then the other ways in which it is met. */
export function sayUses(deprecation: Deprecation): Phrase[] {
  const written = (deprecation.uses ?? []).filter(({ how }) => how === 'written');
  const all = written.flatMap(({ operation, locations }) =>
    (locations.length > 0 ? locations.map(printLocation) : ['']).map((place) => ({ operation, place })),
  );
  const places = [...groupBy(all, ({ place }) => place)].map(
    ([place, here]) =>
      say`${place ? say`${place} in ` : []}${firstFewNames(unique(here.map(({ operation }) => operation)))}`,
  );
  const others = possibleUsers(deprecation);
  return [
    ...places.slice(0, MOST_PLACES),
    ...(places.length > MOST_PLACES ? [words(`and ${places.length - MOST_PLACES} more, which the JSON lists`)] : []),
    ...(others.length > 0 ? [sayUsers(others, firstFewNames).slice(1)] : []),
  ];
}

/** `counts` is such as "5 deprecations, 2 overdue." */
export function clientClosingLine(all: readonly Deprecation[], counts: string): string {
  if (all.length === 0) return 'This project uses nothing that is deprecated.';
  return `This project meets ${counts}${all.some(isWrittenOut) ? '' : ' No operation names anything that is deprecated.'}`;
}
