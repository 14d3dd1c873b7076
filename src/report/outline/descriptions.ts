import type { GatedChange } from '../../gate/gate';
import { groupBy, memoized } from '../../support/collections';
import { listFirstPhrases, quote, say, words } from '../../support/phrase';
import { isDescriptionEdit, newDeprecationNotice } from '../sections';
import { sayEdit, sayRepeatedEdit, wordEditOf } from './changed-words';
import type { OutlineItem, UnclaimedChanges } from './item';
import { repeatsName } from './names';
import { abbreviatedList, coordinatesOf } from './shared-phrases';

/** From this many new descriptions in one type on, a single line counts them. */
const MANY_IN_ONE_TYPE = 10;
const MOST_NAMES = 4;

const editOf = memoized(({ was, now }: GatedChange) => wordEditOf(was, now));

/** The types in which many members gained a description, and the other edits, with equal ones together. */
function groupEdits(changes: readonly GatedChange[]): { crowded: [string, GatedChange[]][]; alike: GatedChange[][] } {
  const isNew = ({ rule, path }: GatedChange): boolean => rule === 'description-added' && path.member !== undefined;
  const crowded = [...groupBy(changes.filter(isNew), ({ path }) => path.definition.name)].filter(
    ([, group]) => group.length >= MANY_IN_ONE_TYPE,
  );
  const counted = new Set(crowded.flatMap(([, group]) => group));
  const alike = groupBy(
    changes.filter((change) => !counted.has(change)),
    (change) => `${editOf(change).dropped.join(' ')}\n${editOf(change).added.join(' ')}`,
  );
  return { crowded, alike: [...alike.values()] };
}

/** The changes that an entry counts: an edit that was made in several descriptions is one. */
export function withoutRepeatedEdits(changes: readonly GatedChange[]): GatedChange[] {
  const repeats = new Set(groupEdits(changes.filter(isDescriptionEdit)).alike.flatMap((group) => group.slice(1)));
  return changes.filter((change) => !repeats.has(change));
}

const onlyRepeatsName = ({ path, was, now }: GatedChange): boolean =>
  [was, now].every((text) => text === undefined || repeatsName(text, path));

function editItem(named: readonly GatedChange[]): OutlineItem {
  const [lead] = named as [GatedChange];
  const isSameText = named.every(({ now }) => now === lead.now);
  return {
    named,
    phrase: say`${listFirstPhrases(coordinatesOf(named), MOST_NAMES, MOST_NAMES - 1)}:`,
    edit: () => (isSameText ? sayEdit : sayRepeatedEdit)(editOf(lead)),
    isTrivial: named.every(onlyRepeatsName),
  };
}

/**
 * Makes the lines for changed descriptions: one for each deprecation notice, and one for each distinct edit, however
 * often it was made.
 */
export function claimDescriptions(unclaimed: UnclaimedChanges): OutlineItem[] {
  const notices = unclaimed.claimGroups(1, newDeprecationNotice).map((named) => {
    const notice = newDeprecationNotice(named[0] as GatedChange) ?? '';
    return { named, phrase: say`${abbreviatedList(coordinatesOf(named))}: ${quote(notice)}` };
  });
  const changes = unclaimed.list(isDescriptionEdit);
  unclaimed.claim(changes);
  const { crowded, alike } = groupEdits(changes);
  const counts = crowded.map(([type, named]) => ({
    named,
    phrase: say`${type}: ${words(String(named.length))} of its members now have a description.`,
  }));
  return [...notices, ...counts, ...alike.map(editItem)];
}
