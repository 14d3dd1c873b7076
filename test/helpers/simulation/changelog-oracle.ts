import { SNAPSHOT } from '../project';
import { PENDING } from '../team';
import { entriesOf } from '../text';
import { DAMAGED, demand, demandEqual, REWRITTEN, WRONG_CHANGES, WRONG_WORDS } from './faults';
import { changesBetween, fieldOf, typesOf } from './fields';

// Holds a changelog against what its trunk has published, and against the words that the tree owes.

const SENTENCES = [
  [/ (?:was|were) removed/, 'removed'],
  [/ changed type from `(\w+)` to `(\w+)`/, 'retyped'],
  [/ no longer deprecated/, 'undeprecated'],
  [/^- Fields? .*\(`\w+`\)/, 'added'],
  [/^- `Query/, 'deprecated'],
];

const times = (text, word) => text.split(`${word}.`).length - 1;
export const wordsIn = (text) => text.match(/(Typed|Filed|Reason)\d+/g) ?? [];

/** Whether the sides of a conflict differ in the notes outside their entries. Only that may be left to a person. */
export function hasConflictInPlainNotes(text) {
  const [ours, theirs] = ['$1', '$2']
    .map((side) => text.replace(/^<{7} .*\n([^]*?)(?:^\|{7} [^]*?)?^={7}\n([^]*?)^>{7} .*\n/gm, side))
    .map((side) => wordsIn(entriesOf(side).reduce((rest, entry) => rest.replace(entry, ''), side)).join());
  return ours !== theirs;
}

/** One bullet may tell the same of several fields. */
function listedIn(entry = '') {
  const bullets = entry.match(/^- .*`Query\..*/gm) ?? [];
  return bullets
    .map((line) => line.split('**Approved')[0])
    .flatMap((line) => {
      const [pattern, kind] = SENTENCES.find(([sentence]) => sentence.test(line)) ?? [/(.*)/, 'unknown'];
      return [...line.matchAll(/`Query\.(\w+)`(?: \(`(\w+)`\))?/g)].map(([, name, type]) =>
        [kind, name, ...(kind === 'added' ? [type] : pattern.exec(line).slice(1))].join(' '),
      );
    })
    .sort();
}

/** The types that the entries lead to. A change that is told twice does not apply the second time. */
function replay(start, entries) {
  const types = typesOf(start);
  for (const change of entries.toReversed().flatMap(listedIn)) {
    const [kind, name, first, second] = change.split(' ');
    if (kind.endsWith('deprecated')) continue;
    const applies = kind === 'retyped' ? types[name] === first : name in types === (kind === 'removed');
    demand(applies, WRONG_CHANGES, `${change} does not follow from the entries below it`);
    if (kind === 'removed') delete types[name];
    else types[name] = second ?? first;
  }
  return types;
}

/** The entries that the trunk has not published. Those of two trunks that have just met may stand in any order. */
export function newEntries({ team }, { published }, isOrdered = true) {
  const entries = entriesOf(team.read());
  const kept = isOrdered
    ? entries.slice(entries.length - published.length)
    : entries.filter((entry) => published.includes(entry)).sort();
  const wanted = isOrdered ? published : published.toSorted();
  const lost = wanted.find((entry, index) => entry !== kept[index]) ?? kept[wanted.length];
  demand(lost === undefined, REWRITTEN, `this is not in its place, once:\n${lost}`);
  return entries.filter((entry) => !published.includes(entry));
}

/** The entries tell how `fields` differs from what the trunk has recorded, but for what two trunks dispute. */
export function checkTold(entries, { recorded, disputed }, fields) {
  const certain = (changes) => changes.filter((change) => !disputed.includes(fieldOf(change))).sort();
  const [told, due] = [entries.flatMap(listedIn), changesBetween(recorded, fields)].map(certain);
  demandEqual(told, due, WRONG_CHANGES, 'the new entry');
}

export function checkNoMarkers({ team }) {
  for (const file of ['CHANGELOG.md', SNAPSHOT])
    demand(
      !/^(<{7}|\|{7}|={7}|>{7})/m.test(team.read(team.own(file))),
      DAMAGED,
      `conflict markers are left in ${file}`,
    );
}

/** A note in a file waits for a draft. One that waited when two trunks parted is published by both. */
export function checkNotes({ team, trunks }, hasDraft) {
  const text = team.read();
  const owed = team.list('said');
  for (const word of new Set([...owed, ...wordsIn(text)].filter((word) => !word.startsWith('Reason')))) {
    const settledBy = trunks.filter(({ settled }) => settled.has(word)).length;
    demand(owed.includes(word) || settledBy > 0, WRONG_WORDS, `${word} is a foreign note`);
    const count = times(text, word);
    const isPublishedTwice = count === 2 && trunks.some(({ published }) => times(published.join(), word) === 2);
    const mayWait = word.startsWith('Filed') && count === 0 && !hasDraft;
    demand(count === 1 || isPublishedTwice || mayWait, WRONG_WORDS, `${word} stands ${count} times`);
  }
}

/** What holds on any branch after a run, however far behind it is. */
export function checkBranch(world, { trunk }) {
  const { team } = world;
  checkNoMarkers(world);
  if (world.isOnRelease) return;
  const entries = entriesOf(team.read());
  const start = trunk.starts.findLast((known) => known.entries.every((entry) => entries.includes(entry)));
  const since = entries.filter((entry) => !start.entries.includes(entry));
  demandEqual(replay(start.fields, since), typesOf(team.fields()), WRONG_CHANGES, 'the sum of the entries');
  const isDraft = (entry) =>
    listedIn(entry).length > 0 && !world.trunks.some(({ published }) => published.includes(entry));
  checkNotes(world, since.some(isDraft));
}

/** What holds on a branch that has all of its trunk, under `writeOn: change`. */
export function checkDraft(world, trunk) {
  const { team } = world;
  const drafts = newEntries(world, trunk);
  demand(drafts.length <= 1, WRONG_CHANGES, 'there is more than one draft');
  checkTold(drafts, trunk, team.fields());
  for (const word of wordsIn(drafts[0] ?? '').filter((word) => word.startsWith('Reason')))
    demand(times(drafts[0], word) === 1 && !trunk.settled.has(word), WRONG_WORDS, `${word} is doubled`);
}

/** Returns whether the release has written an entry. */
export function checkRelease(world, trunk) {
  const { team, approvals } = world;
  const entries = newEntries(world, trunk);
  const changes = changesBetween(trunk.recorded, team.fields());
  const words = team.list('said').filter((word) => !trunk.settled.has(word));
  const isDue = changes.length > 0 || words.some((word) => !approvals.has(word));
  if (trunk.disputed.length === 0) demandEqual(entries.length, Number(isDue), WRONG_CHANGES, 'the release');
  checkTold(entries, trunk, team.fields());
  const placeOf = (word) => approvals.has(word) && fieldOf(approvals.get(word).change);
  const isCertain = (word) => !trunk.disputed.includes(placeOf(word));
  // A reason has no place once its break is undone, if no release had the field, or if the field then went unapproved.
  const isTold = (change) =>
    change.startsWith('retyped') || words.some((word) => approvals.get(word)?.change === change);
  const hasPlace = (word) =>
    !approvals.has(word) ||
    changes.some((change) => /^re/.test(change) && fieldOf(change) === placeOf(word) && isTold(change));
  const told = wordsIn(entries.join()).filter(isCertain).sort();
  demandEqual(told, words.filter(hasPlace).filter(isCertain), WRONG_WORDS, 'the release');
  if (entries.length > 0) demandEqual(team.list(team.own(PENDING)), [], DAMAGED, 'our folder');
  return entries.length > 0;
}
