import { addsRequiredInput } from '../../diff/compare/traits';
import type { GatedChange } from '../../gate/gate';
import { worstOf } from '../../gate/levels';
import { elementAt, memberAt } from '../../schema/model/coordinate';
import { nounOf } from '../../schema/model/nouns';
import { groupBy, unique } from '../../support/collections';
import { aside, listPhrases, type Phrase, say, words } from '../../support/phrase';
import type { OutlineItem, Rename, UnclaimedChanges } from './item';
import { areOpposites, nameOf, ownerOf } from './names';
import { cutList, deprecationAdvice } from './shared-phrases';

// Finds members that were all renamed in one way, to another case or with another prefix or suffix, and says so once.

const MOST_WORDS_IN_AFFIX = 4;
/** A stem that more new siblings share tells nothing. The limit also keeps the cost linear. */
const MOST_WITH_ONE_STEM = 4;
/** How many names make a pattern. An affix is weaker evidence than the same letters in another case. */
const FEWEST = { case: 2, affix: 3 };
const MOST_ON_THE_LINE = 3;

/** One way to read a name: a stem in lower case without underscores, and what stands before or after it. */
interface Reading {
  readonly change: GatedChange;
  readonly stem: string;
  readonly side?: 'prefix' | 'suffix';
  readonly affix: string;
}

interface Match {
  readonly was: Reading;
  readonly now: Reading;
}

const lettersOf = (name: string): string => name.replaceAll('_', '').toLowerCase();

function readingsOf(change: GatedChange): Reading[] {
  const parts = nameOf(change).split(/(?<=[a-z\d])(?=[A-Z])|(?<=[^_])(?=_)/);
  const readings: Reading[] = [{ change, stem: lettersOf(nameOf(change)), affix: '' }];
  for (let length = 1; length < parts.length && length <= MOST_WORDS_IN_AFFIX; length++) {
    const prefix = parts.slice(0, length).join('') + (parts[length]?.startsWith('_') ? '_' : '');
    const suffix = parts.slice(-length).join('');
    readings.push(
      { change, stem: lettersOf(parts.slice(length).join('')), side: 'prefix', affix: prefix },
      { change, stem: lettersOf(parts.slice(0, -length).join('')), side: 'suffix', affix: suffix },
    );
  }
  return readings;
}

/** Pairs each removed member with the new siblings that have its type and its stem. */
function matchesAmong(changes: readonly GatedChange[]): Match[] {
  const removals = changes.filter(({ before }) => before);
  const owners = new Set(removals.map(ownerOf));
  const additions = changes.filter(
    (change) => change.after && owners.has(ownerOf(change)) && elementAt(change.path).deprecation === undefined,
  );
  const keyOf = ({ change, stem }: Reading): string => `${ownerOf(change)} ${memberAt(change.path)?.type} ${stem}`;
  const byStem = groupBy(additions.flatMap(readingsOf), keyOf);
  return removals.flatMap(readingsOf).flatMap((was) => {
    const candidates = byStem.get(keyOf(was)) ?? [];
    if (candidates.length > MOST_WITH_ONE_STEM) return [];
    return candidates
      .filter(
        (now) => !was.side || !now.side || (was.side === now.side && lettersOf(was.affix) !== lettersOf(now.affix)),
      )
      .filter((now) => !areOpposites(was.affix, now.affix))
      .map((now) => ({ was, now }));
  });
}

/** Matches with equal keys were renamed in the same way, and belong in the same section. */
function patternOf({ was, now }: Match): string {
  const name = nameOf(now.change);
  const side = was.side ?? now.side;
  const way = side ? [side, was.affix, now.affix] : [/^_*[a-z]/.test(name), /[a-z]/.test(name)];
  return [nounOf(was.change.path), worstOf([was.change, now.change]).level, ...way].join();
}

const CASES = [
  ['upper case', /^[^a-z]*$/],
  ['lower case', /^[a-z\d]*$/],
  ['snake_case', /^[^A-Z]*$/],
  ['camelCase', /^[a-z][^_]*$/],
  ['PascalCase', /^[A-Z][^_]*$/],
] as const;

function sayPattern(matches: readonly Match[]): Phrase {
  const [{ was, now }] = matches as [Match];
  const side = words(was.side ?? now.side ?? '');
  if (was.side && now.side) return say`with the ${side} ${now.affix} in place of ${was.affix}`;
  if (now.side) return say`with the ${side} ${now.affix}`;
  if (was.side) return say`without the ${side} ${was.affix}`;
  const [oldCase, newCase] = (['was', 'now'] as const).map(
    (when) => CASES.find(([, form]) => matches.every((match) => form.test(nameOf(match[when].change))))?.[0],
  );
  return newCase && newCase !== oldCase ? say`to ${words(newCase)}` : say`to another spelling`;
}

function sayRename([removal, addition]: Rename): Phrase {
  const required = words(addsRequiredInput(addition) ? ' (required)' : '');
  return say`${removal.coordinate} to ${addition.level === 'breaking' ? addition.coordinate : nameOf(addition)}${required}`;
}

function toItem(matches: readonly Match[]): OutlineItem {
  const renames = matches.map(({ was, now }): Rename => [was.change, now.change]);
  const [first] = renames as [Rename];
  const named = renames.flat();
  const isShort = renames.length <= MOST_ON_THE_LINE;
  const asides = renames
    .filter(([removal]) => !isShort || deprecationAdvice([removal]).length > 0)
    .flatMap((rename) => aside(say`${sayRename(rename)}.${deprecationAdvice([rename[0]])}`));
  const owners = isShort ? [] : say` of ${cutList(unique(named.map(ownerOf)))}`;
  const shown = isShort ? say`: ${listPhrases(renames.map(sayRename))}` : say`, such as ${sayRename(first)}`;
  const subject = words(`${renames.length} ${nounOf(first[0].path)}s`);
  const phrase = say`${subject}${owners} were removed, likely renamed ${sayPattern(matches)}${shown}.${asides}`;
  return { phrase, named, renames };
}

/** Makes one line for each pattern among these removals and additions. Changes of case go first, then the commonest. */
export function claimRespellings(unclaimed: UnclaimedChanges, changes: readonly GatedChange[]): OutlineItem[] {
  const hasAffix = ([match]: readonly Match[]): boolean => (match?.was.side ?? match?.now.side) !== undefined;
  const patterns = [...groupBy(matchesAmong(changes.filter(({ path }) => memberAt(path))), patternOf).values()];
  patterns.sort((a, b) => Number(hasAffix(a)) - Number(hasAffix(b)) || b.length - a.length);
  return patterns.flatMap((pattern) => {
    const taken = new Set<GatedChange>();
    const matches = pattern.filter(({ was, now }) => {
      const isFree = [was, now].every(({ change }) => unclaimed.has(change) && !taken.has(change));
      if (isFree) taken.add(was.change).add(now.change);
      return isFree;
    });
    // One name that gains an affix on many types is no pattern.
    const isPattern = hasAffix(pattern)
      ? unique(matches.map(({ was }) => was.stem)).length >= FEWEST.affix
      : matches.length >= FEWEST.case;
    if (!isPattern) return [];
    unclaimed.claim([...taken]);
    return toItem(matches);
  });
}
