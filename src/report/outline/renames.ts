import { subjectOf, withDefaults } from '../../diff/compare/rules';
import { addsRequiredInput, isAbout, isRetyping } from '../../diff/compare/traits';
import type { GatedChange } from '../../gate/gate';
import { elementAt, memberAt, membersIn, parentOf } from '../../schema/model/coordinate';
import { BUILT_IN_SCALARS, findField, type Schema } from '../../schema/model/schema';
import { namedType, withoutNonNulls, wrappers } from '../../schema/model/type-ref';
import { groupBy } from '../../support/collections';
import { listPhrases, type Phrase, say, words } from '../../support/phrase';
import { collapseWhitespace } from '../../support/strings';
import { sharedEnds } from './changed-words';
import type { OutlineItem, UnclaimedChanges } from './item';
import { areOpposites, nameOf, ownerOf, wordsChanged, wordsIn } from './names';
import { claimRespellings } from './respellings';
import { coordinatesOf, deprecationAdvice } from './shared-phrases';

function oneContainsWordsOfOther(a: string, b: string): boolean {
  const [few = [], many = []] = [wordsIn(a), wordsIn(b)].sort((x, y) => x.length - y.length);
  return few.length > 0 && few.every((word) => many.includes(word));
}

/** The names differ by a letter, as after a typo. */
function differByTypo(a: string, b: string): boolean {
  const [x, y] = [a.toLowerCase(), b.toLowerCase()];
  const { start, end } = sharedEnds(x, y);
  const differing = Math.max(x.length, y.length) - start - end;
  const isTypo =
    differing === 1 ||
    (differing === 2 && x.length === y.length && x[start] === y[start + 1] && x[start + 1] === y[start]);
  return Math.min(x.length, y.length) >= 5 && isTypo && !/\d/.test(x.slice(start, x.length - end));
}

/**
 * Whether a word of the name gave way to one that starts alike, as `password` to `passcode`, and the description
 * changed in just that word.
 */
function isRewordedWithName(was: string, now: string, oldName: string, newName: string): boolean {
  const changed = wordsChanged(oldName, newName);
  const [lost, gained] = [changed.lost[0], changed.gained[0]];
  if (lost === undefined || lost.slice(0, 4) !== gained?.slice(0, 4)) return false;
  const reworded = (text: string): string =>
    wordsIn(text)
      .map((word) => (word === lost ? gained : word))
      .join();
  return reworded(oldName) === wordsIn(newName).join() && reworded(was) === wordsIn(now).join();
}

/**
 * Whether a description uses the words of the old name and none of the new one. It was then probably pasted onto an
 * unrelated element.
 */
function isPastedDescription(description: string, oldName: string, newName: string): boolean {
  const { lost, gained } = wordsChanged(oldName, newName);
  const isMentioned = (word: string): boolean => description.toLowerCase().includes(word);
  return lost.length > 1 && gained.length > 2 && lost.every(isMentioned) && !gained.some(isMentioned);
}

/**
 * Whether both names are fields of the type that an input or enum is named for, as `Book` for `BookFilter`. They then
 * mean two different fields, and are no rename.
 */
function areBothFields({ path }: GatedChange, addition: GatedChange, schemas: readonly Schema[]): boolean {
  const { kind, name } = path.definition;
  if (kind !== 'input' && kind !== 'enum') return false;
  const subject = name.replace(
    /^(Nullable|Create|Update)|(Collection|Create|Update|Where|Sort|Order(By)?|Filter|Input|Field)+$/g,
    '',
  );
  const names = [path.member?.name ?? '', nameOf(addition)];
  return schemas.every((schema) => names.every((field) => findField(schema, subject, field)));
}

/** A key for an element's parent and shape. Only a removal and an addition with equal keys can be a rename. */
function shapeOf(change: GatedChange): string {
  const member = memberAt(change.path);
  const { kind, name, members, relatedNames } = change.path.definition;
  if (member)
    return `${ownerOf(change)} ${withoutNonNulls(member.type)} ${member.args.map((argument) => argument.name + argument.type).join()}`;
  return `${kind} ${members.map((field) => `${field.name}:${field.type.replace(name, '')}`).join()} ${kind === 'union' ? relatedNames.join() : ''}`;
}

function isRetypedBetween({ was = '', now = '' }: GatedChange, removal: GatedChange, addition: GatedChange): boolean {
  return (
    namedType(was) === removal.coordinate && namedType(now) === addition.coordinate && wrappers(was) === wrappers(now)
  );
}

/**
 * Scores the evidence that `addition` is `removal` renamed; 0 means none. That both are of type `String` is not enough.
 */
function renameScore(removal: GatedChange, addition: GatedChange, retyped: readonly GatedChange[]): number {
  const [old, current] = [elementAt(removal.path), elementAt(addition.path)];
  if (areOpposites(old.name, current.name) || memberAt(addition.path)?.deprecation !== undefined) return 0;
  const member = memberAt(removal.path);
  const description = collapseWhitespace(old.description ?? '');
  const mentioned: readonly string[] = member?.deprecation?.match(/\w+/g) ?? [];
  const siblings = membersIn(parentOf(removal.path) ?? removal.path);
  const hasOwnType = member?.type && !BUILT_IN_SCALARS.has(namedType(member.type));
  const isDistinctive = member
    ? hasOwnType && siblings.filter(({ type }) => type === member.type).length === 1
    : siblings.length > 2;
  const isDescribedOtherwise =
    description !== '' && description !== collapseWhitespace(current.description ?? description);
  const isNamed =
    mentioned.includes(current.name) || retyped.some((change) => isRetypedBetween(change, removal, addition));
  const isDescribedAlike =
    description !== '' &&
    (description === collapseWhitespace(current.description ?? '')
      ? !isPastedDescription(description, old.name, current.name)
      : isRewordedWithName(description, current.description ?? '', old.name, current.name));
  // Alike names are weak evidence: another description or another type outweighs them.
  const isUndisputed = !isDescribedOtherwise && member?.type === memberAt(addition.path)?.type;
  const isNamedAlike =
    differByTypo(old.name, current.name) || (isUndisputed && oneContainsWordsOfOther(old.name, current.name));
  const isOnlyOfItsKind = isDistinctive && isUndisputed && member?.deprecation === undefined;
  return 8 * Number(isNamed) + 4 * Number(isDescribedAlike) + 2 * Number(isNamedAlike) + Number(isOnlyOfItsKind);
}

function clearWinner<T>(candidates: readonly T[], score: (candidate: T) => number): T | undefined {
  const scored = candidates.map((candidate) => ({ candidate, score: score(candidate) }));
  const [best, next] = scored.sort((a, b) => b.score - a.score);
  return best && best.score > (next?.score ?? 0) ? best.candidate : undefined;
}

/** `users` are the fields and inputs whose type is the renamed one. */
function sayRename(removal: GatedChange, addition: GatedChange, users: readonly GatedChange[]): Phrase {
  const newName = addition.level === 'breaking' || !addition.path.member ? addition.coordinate : nameOf(addition);
  const [{ was }, { now }] = [withDefaults(removal), withDefaults(addition)];
  const type = now === undefined || now === was ? [] : say` (${now})`;
  const required = words(addsRequiredInput(addition) ? ', which is required' : '');
  const followers = users.length === 0 ? [] : say` It is the new type of ${listPhrases(coordinatesOf(users))}.`;
  return say`${subjectOf(removal)} was removed, likely renamed to ${newName}${type}${required}.${followers}${deprecationAdvice([removal])}`;
}

/** With more candidates than this, no guess is worth making. */
const MOST_CANDIDATES = 50;

/** A removal and an addition that look like one element under two names. This is wording only, never a verdict. */
export function claimRenames(unclaimed: UnclaimedChanges, before: Schema, after: Schema): OutlineItem[] {
  const retyped = unclaimed.list(isRetyping);
  const whole = unclaimed.list(
    (change) => !(change.before && change.after) && change.item === undefined && !isAbout(change, 'root', 'stub'),
  );
  const items = claimRespellings(unclaimed, whole);
  const rest = whole.filter((change) => unclaimed.has(change));
  for (const group of groupBy(rest, shapeOf).values()) {
    const [removals, additions] = [group.filter(({ before }) => before), group.filter(({ after }) => after)];
    for (const removal of group.length > MOST_CANDIDATES ? [] : removals) {
      const addition = clearWinner(additions, (candidate) => renameScore(removal, candidate, retyped));
      if (!addition || clearWinner(removals, (candidate) => renameScore(candidate, addition, retyped)) !== removal)
        continue;
      if (areBothFields(removal, addition, [before, after])) continue;
      const users = retyped.filter((change) => unclaimed.has(change) && isRetypedBetween(change, removal, addition));
      const named = [removal, addition, ...users];
      unclaimed.claim(named);
      items.push({ phrase: sayRename(removal, addition, users), named, renames: [[removal, addition]] });
    }
  }
  return items;
}
