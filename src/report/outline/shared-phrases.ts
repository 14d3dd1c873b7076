import { isAbout } from '../../diff/compare/traits';
import type { GatedChange } from '../../gate/gate';
import { elementAt } from '../../schema/model/coordinate';
import { DEFAULT_DEPRECATION_REASON } from '../../schema/model/schema';
import { groupBy, unique } from '../../support/collections';
import { aside, listFirstPhrases, listPhrases, type Phrase, quote, say, words } from '../../support/phrase';
import { collapseWhitespace, shorten } from '../../support/strings';
import { repeatsName } from './names';

// Pieces of sentences that several kinds of changelog line share.

const LONGEST_SUMMARY = 200;
export const MOST_NAMES = 8;

export const coordinatesOf = (changes: readonly GatedChange[]): string[] => changes.map(({ coordinate }) => coordinate);

function asSentence(text: string): string {
  return /[.!?…。:]["')]?$/.test(text) ? text : `${text}.`;
}

function firstSentence(description = ''): string | undefined {
  const paragraph = collapseWhitespace(
    description
      .trim()
      .slice(0, 10 * LONGEST_SUMMARY)
      .split(/\n\s*\n/)[0] ?? '',
  ).replace(/\[([^[\]]+)\]\(https?:[^()\s]*\)/g, '$1');
  const end = /(?<!\b(?:e\.g|i\.e|etc|vs|approx|incl|[A-Z]))[.!?](?= [^a-z]|$)|。/.exec(paragraph);
  return paragraph === ''
    ? undefined
    : asSentence(shorten(end ? paragraph.slice(0, end.index + 1) : paragraph, LONGEST_SUMMARY));
}

/** The first sentence of the element's new description, unless it only repeats the element's name. */
export function summaryOf({ after }: GatedChange): string | undefined {
  const sentence = after && firstSentence(elementAt(after).description);
  return sentence && !repeatsName(sentence, after) ? sentence : undefined;
}

/** A deprecation's reason as a sentence, unless it is empty or GraphQL's default, "No longer supported". */
export function customReason(reason: string | undefined): string | undefined {
  return reason && reason !== DEFAULT_DEPRECATION_REASON ? asSentence(reason) : undefined;
}

/** ` on 2030-01-01`. Where the removals of one line differ in that day, each day names its own. */
function sayDeprecationDays(removals: readonly GatedChange[]): Phrase {
  const byDay = groupBy(removals, ({ deprecatedOn }) => deprecatedOn);
  const days = [...byDay].flatMap(([day, own]) => {
    const which = byDay.size > 1 ? say` (${listPhrases(coordinatesOf(own))})` : [];
    return day === undefined ? [] : [say`on ${quote(day)}${which}`];
  });
  return days.length === 0 ? [] : say` ${listPhrases(days)}`;
}

/**
 * For the removal of deprecated elements: a sentence that says since when, and repeats the deprecation's reason, which
 * tells clients what to do.
 */
export function deprecationAdvice(removals: readonly GatedChange[], subject = 'It was'): Phrase {
  const [lead] = removals as [GatedChange];
  const deprecation = lead.after ? undefined : elementAt(lead.before)?.deprecation;
  const [reason, days] = [customReason(deprecation), sayDeprecationDays(removals)];
  if (deprecation === undefined && days.length === 0) return [];
  return say` ${words(subject)} deprecated${days}${reason ? say`: ${quote(reason)}` : words('.')}`;
}

export function sayApprovals(changes: readonly GatedChange[]): Phrase {
  const approved = changes.filter(({ accepted }) => accepted?.by === 'approval');
  const reasons = unique(approved.map(({ accepted }) => accepted?.reason ?? ''));
  // The new name of an enum value needs no approval of its own.
  const isRename = approved.every(({ rule }) => rule === 'enum-value-removed');
  const isAll =
    reasons.length === 1 &&
    changes.every(
      ({ level, rule, fails, accepted }) =>
        level === 'safe' || accepted?.by === 'approval' || (isRename && rule === 'enum-value-added' && !fails),
    );
  return reasons.flatMap((reason) => {
    const covered = approved.filter(({ accepted }) => accepted?.reason === reason);
    const which = coordinatesOf(covered.filter(({ cause }) => !covered.some(({ id }) => id === cause)));
    return say` **Approved${isAll ? [] : say` for ${listPhrases(which)}`}:** ${quote(asSentence(reason))}`;
  });
}

/** Lists names, and cuts a long list to "a, b and 9 more". */
export const cutList = (names: readonly string[]): Phrase => listFirstPhrases(names, MOST_NAMES, MOST_NAMES - 3);

/** The whole of a list that `cutList` cuts. */
export const fullListAside = (names: readonly string[]): Phrase =>
  names.length > MOST_NAMES ? aside(say`${listPhrases(names)}.`) : [];

export const abbreviatedList = (names: readonly string[]): Phrase => [...cutList(names), ...fullListAside(names)];

/** Names the types among the companions, which come or go with these changes. */
export function sayCompanionTypes(changes: readonly GatedChange[], companions: readonly GatedChange[]): Phrase {
  const isRootType = (type: GatedChange): boolean =>
    changes.some((change) => isAbout(change, 'root') && (change.now ?? change.was) === type.coordinate);
  return (['type-removed', 'type-added'] as const).flatMap((rule) => {
    const group = companions.filter((type) => type.rule === rule && !isRootType(type));
    if (group.length === 0) return [];
    // A breaking change that follows from no other is always named on the line, never only in an aside.
    const isComplete = group.some(({ level, cause }) => level === 'breaking' && cause === undefined);
    const names = (isComplete ? listPhrases : abbreviatedList)(coordinatesOf(group).sort());
    return rule === 'type-added'
      ? say` Comes with ${names}.`
      : say` Gone with ${words(changes.length > 1 ? 'them' : 'it')}: ${names}.`;
  });
}
