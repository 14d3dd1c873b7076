import { isAbout } from '../../diff/compare/traits';
import type { GatedChange } from '../../gate/gate';
import { elementAt } from '../../schema/model/coordinate';
import { DEFAULT_DEPRECATION_REASON } from '../../schema/model/schema';
import { groupBy, unique } from '../../support/collections';
import { listFirstPhrases, listPhrases, type Phrase, quote, say, words } from '../../support/phrase';
import { collapseWhitespace, shorten } from '../../support/strings';
import type { UnclaimedChanges } from './item';
import { repeatsName } from './names';

// Pieces of sentences that several kinds of changelog line share.

const LONGEST_SUMMARY = 200;
export const MOST_NAMES = 8;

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
    const which = byDay.size > 1 ? say` (${listPhrases(own.map(({ coordinate }) => coordinate))})` : [];
    return day === undefined ? [] : [say`on ${quote(day)}${which}`];
  });
  return days.length === 0 ? [] : say` ${listPhrases(days)}`;
}

/**
 * For the removal of deprecated elements: a sentence that says since when, and repeats the deprecation's reason, which
 * tells clients what to do.
 */
export function deprecationAdvice(lead: GatedChange, ...rest: readonly GatedChange[]): Phrase {
  const deprecation = lead.after ? undefined : elementAt(lead.before)?.deprecation;
  const [reason, days] = [customReason(deprecation), sayDeprecationDays([lead, ...rest])];
  if (deprecation === undefined && days.length === 0) return [];
  return say` It was deprecated${days}${reason ? say`: ${quote(reason)}` : words('.')}`;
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
    const which = covered
      .filter(({ cause }) => !covered.some(({ id }) => id === cause))
      .map(({ coordinate }) => coordinate);
    return say` **Approved${isAll ? [] : say` for ${listPhrases(which)}`}:** ${quote(asSentence(reason))}`;
  });
}

/**
 * Lists names. A long list is cut to "a, b and 9 more" unless `isComplete` is set, and the full list is pushed to
 * `details`.
 */
export function abbreviatedList(names: readonly string[], details: Phrase[], isComplete = false): Phrase {
  if (isComplete || names.length <= MOST_NAMES) return listPhrases(names);
  details.push(say`${listPhrases(names)}.`);
  return listFirstPhrases(names, MOST_NAMES, MOST_NAMES - 3);
}

/** Names the types that come or go with these changes. */
export function sayCompanionTypes(
  unclaimed: UnclaimedChanges,
  changes: readonly GatedChange[],
  details: Phrase[],
): Phrase {
  const isRootType = (type: GatedChange): boolean =>
    changes.some((change) => isAbout(change, 'root') && (change.now ?? change.was) === type.coordinate);
  const types = unclaimed.companionsOf(changes).filter((change) => isAbout(change, 'type') && !isRootType(change));
  return (['type-removed', 'type-added'] as const).flatMap((rule) => {
    const group = types.filter((type) => type.rule === rule);
    // A breaking change that follows from no other is always named on the line, never only in the collapsed details.
    const isComplete = group.some(({ level, cause }) => level === 'breaking' && cause === undefined);
    const names = abbreviatedList(group.map(({ coordinate }) => coordinate).sort(), details, isComplete);
    if (group.length === 0) return [];
    return rule === 'type-added'
      ? say` Comes with ${names}.`
      : say` Gone with ${words(changes.length > 1 ? 'them' : 'it')}: ${names}.`;
  });
}
