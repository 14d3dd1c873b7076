import { unique } from '../../support/collections';
import { collapseWhitespace, listWords } from '../../support/strings';
import { deletionDateOf } from '../model/deletion-date';
import type { ElementBase } from '../model/schema';
import { possibleDays, WRITTEN_DATE } from './dates-in-text';
import { compareVersions } from './versions';

// Reads the day or version of a planned removal out of a deprecation, as in "Will be removed on 2030-01-31".

/** The day or version at which a deprecation says that the element will be removed. */
export interface RemovalPromise {
  readonly day?: string;
  readonly version?: string;
  /** A date that does not name one day, such as 01/02/2030, with the first and the last day that it can mean. */
  readonly ambiguousDate?: { readonly text: string; readonly earliest?: string; readonly latest?: string };
}

const REMOVAL_WORDS =
  '(?:remov(?:al|ed|e|ing)|delet(?:ion|ed|e)|sunset(?:ted)?|retire(?:d|ment)|dropped|discontinued|shut down|turned off|' +
  'end[- ]of[- ]life|go(?:es)? away|stops? working|(?:no longer|not) (?:be )?(?:supported|available)|(?:supported|available)(?= (?:only )?until))';
const FILLER =
  '(?:[:,(]? (?:from (?:the|this|our) (?:\\w+ )?(?:schema|api)|date|day|is|scheduled|planned|for|on|in|at|by|or|after|from|with|' +
  'as of|starting|only|until|no (?:earlier|sooner) than|(?:not )?before|the|end of|early|late|(?:mon|tues|wednes|thurs|fri|satur|sun)day|next major)){0,6}[:,]? \\(?';
const VERSION =
  '(?:(?:(?:\\w{1,30} ){0,2}(?:version|release) |[@\\w/.-]{1,60}@)v?(\\d{4}-\\d\\d\\b|\\d+(?:\\.\\d+){0,3})|([\\w-]{1,30} )?(v\\d+(?:\\.\\d+){0,3}|\\d+(?:\\.\\d+){1,3}))';
const WHEN = `(?:(${WRITTEN_DATE})(?![\\d/]|\\.\\d)|${VERSION}(?!\\w|\\.\\d| (?:day|week|month|year)))`;

// A date or version counts only next to words of removal, so "Deprecated since 2024-01-01" promises nothing.
const PROMISES = [
  new RegExp(`(?<!\\b(?:was|were|been) )\\b${REMOVAL_WORDS}${FILLER}${WHEN}`, 'gi'),
  new RegExp(
    `(?:^|[.;:] )(?:on|in|after|from|as of|starting(?: on| in| with| from)?) ${WHEN}(?: UTC)?,? (?:this|it|we) (?:\\w+ ){0,2}will (?:be )?${REMOVAL_WORDS}`,
    'gi',
  ),
];
/** Matches "postponed to 2031-01-01". In a reason that speaks of removal, that date overrules the others. */
const POSTPONED = new RegExp(
  `\\b(?:postponed|delayed|deferred|extended|moved|pushed(?: back)?|rescheduled)(?: from (?:${WRITTEN_DATE}))? (?:to|until|for)${FILLER}(${WRITTEN_DATE})(?![\\d/]|\\.\\d)`,
  'gi',
);
const SPEAKS_OF_REMOVAL = new RegExp(`\\b${REMOVAL_WORDS}`, 'i');
const UPCOMING_CHANGE =
  /\*\*Upcoming Change on (\S{1,30})(?: UTC)?\*\* \*\*Description:\*\* ([^*]{0,200}will be removed[^*]{0,400})/;

function withoutLinks(text: string): string {
  return collapseWhitespace(
    text.replace(/\]\([^)\s]{0,2000}\)|\b(?:https?:\/\/|www\.)\S*[^\s.,;]/gi, ' ').replace(/[`*[]/g, ''),
  );
}

/** Reads an "Upcoming Change on ..." notice in a description. GitHub writes one where it cannot use `@deprecated`. */
export function upcomingChangeNotice(description: string | undefined): { date: string; text: string } | undefined {
  const [, date, text] =
    (description?.includes('Upcoming Change') && UPCOMING_CHANGE.exec(collapseWhitespace(description))) || [];
  return date && text ? { date, text: text.trim() } : undefined;
}

/** The reason of `@deprecated`, or else the text of an "Upcoming Change" notice. `undefined` means not deprecated. */
export function deprecationMessage(member: ElementBase | undefined): string | undefined {
  // A notice on a type tells of one of its interfaces or members.
  return (
    member?.deprecation ?? (member && 'type' in member ? upcomingChangeNotice(member.description)?.text : undefined)
  );
}

/** Any date in a text. A bare year counts only after a word of time, unlike the number in "at most 2048". */
const ANY_DATE = new RegExp(
  `(?<![\\w.-])(?:(?<=\\b(?:in|until|till|by|of|before|after|through|from|early|late|mid) )|(?!\\d{4}(?![-/.]\\d)))(?:${WRITTEN_DATE})(?!\\d)`,
  'gi',
);

/** A date in the reason of a deprecation that may lie after `today`, as it is written and whatever it is the date of. */
export function futureDateIn(member: ElementBase | undefined, today: string): string | undefined {
  if (!/\d/.test(member?.deprecation ?? '')) return undefined;
  const dates = withoutLinks(member?.deprecation ?? '').match(ANY_DATE) ?? [];
  return dates.find((date) => possibleDays(date).some((day) => day > today));
}

export function removalPromiseOf(member: ElementBase | undefined): RemovalPromise {
  if (!member || deprecationMessage(member) === undefined) return {};
  const reason = /\d/.test(member.deprecation ?? '') ? withoutLinks(member.deprecation ?? '') : '';
  // Most reasons hold no digit. Skip the patterns then: compiling them takes longer than the rest of a comparison.
  const matches = reason === '' ? [] : PROMISES.flatMap((pattern) => [...reason.matchAll(pattern)]);
  const postponed = reason !== '' && SPEAKS_OF_REMOVAL.test(reason) ? [...reason.matchAll(POSTPONED)].slice(-1) : [];
  const dates = [
    deletionDateOf(member),
    upcomingChangeNotice(member.description)?.date,
    ...(postponed.length > 0 ? postponed : matches).map(([, date]) => date),
  ].filter((date) => date !== undefined);
  // A bare number is a version only after a product's name, as in "Saleor 3.24".
  const versions = matches.flatMap(
    ([, , named, product = 'X', bare]) => named ?? (/^[A-Z]/.test(product) ? bare : undefined) ?? [],
  );
  const version = versions.sort(compareVersions).at(-1)?.replace(/^v/i, '');
  if (dates.length === 0) return { version };

  const readings = dates.map((date) =>
    possibleDays(new RegExp(`^(?:${WRITTEN_DATE})`, 'i').exec(date.trim())?.[0] ?? ''),
  );
  const days = unique(readings.flat()).sort();
  const isReadable = readings.every((each) => each.length > 0);
  if (isReadable && days.length === 1) return { day: days[0], version };
  return {
    version,
    ambiguousDate: {
      text: listWords(unique(dates), 'or'),
      ...(isReadable && { earliest: days[0], latest: days.at(-1) }),
    },
  };
}

/** The old and the new removal day (or version), if the new one is earlier and so gives clients less time. */
export function removalMovedEarlier(
  before: ElementBase | undefined,
  after: ElementBase | undefined,
): { was: string; now: string } | undefined {
  const [old, current] = [removalPromiseOf(before), removalPromiseOf(after)];
  // An ambiguous date counts as earlier only if it is earlier in every way that it can be read.
  const [was, now] = [old.day ?? old.ambiguousDate?.earliest, current.day ?? current.ambiguousDate?.latest];
  if (was && now && now < was) return { was: old.ambiguousDate?.text ?? was, now: current.ambiguousDate?.text ?? now };
  const isEarlier = old.version && current.version && compareVersions(current.version, old.version) < 0;
  return isEarlier ? { was: old.version, now: current.version } : undefined;
}
