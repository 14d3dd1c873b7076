import type { RawChange } from '../../diff/compare/raw-change';
import { describeChange, subjectOf } from '../../diff/compare/rules';
import { isAbout } from '../../diff/compare/traits';
import { unique } from '../../support/collections';
import { listFirstPhrases, listPhrases, type Phrase, say } from '../../support/phrase';
import { shorten, shortenProse } from '../../support/strings';
import { joinTokens, wordEditOf } from './changed-words';

// Says briefly what changed in an applied directive. Its whole text is the server's business, and is in the JSON report.

/** The most characters of a directive, old and new together, that a line prints whole. */
const LONGEST_WHOLE = 80;
const LONGEST_VALUE = 60;
const MOST_ITEMS = 4;
/** Federation's directives whose `fields` is a selection. */
const TAKES_SELECTION = /^@(\w+__)?(requires|provides|key)$/;

/** Splits what stands between a pair of brackets at its own commas. */
function itemsIn(bracketed: string): string[] {
  const items: string[] = [];
  let [start, depth, isInString] = [1, 0, false];
  for (let index = 1; index < bracketed.length; index++) {
    const character = bracketed.charAt(index);
    if (character === '"') isInString = !isInString;
    else if (isInString) index += Number(character === '\\');
    else if (index === bracketed.length - 1 || (character === ',' && depth === 0)) {
      items.push(bracketed.slice(start, index).trim());
      start = index + 1;
    } else depth += Number('[{'.includes(character)) - Number(']}'.includes(character));
  }
  return items.filter(Boolean);
}

/** The entries of an argument list or an input object, as printed. */
const entriesIn = (bracketed: string): Map<string, string> =>
  new Map(
    itemsIn(bracketed).map((item) => [item.slice(0, item.indexOf(':')), item.slice(item.indexOf(':') + 1).trim()]),
  );

/** The fields of a selection, each with its parent: `author { name }` gives `author` and `author.name`. */
function fieldsIn(selection: string): { name: string; parent?: string }[] {
  const fields: { name: string; parent?: string }[] = [];
  const open: string[] = [];
  let last = '';
  for (const token of selection.replace(/\\[nrt]/g, ' ').match(/\([^()]*\)|\w+|[{}]/g) ?? []) {
    const parent = open.at(-1);
    if (token === '{') open.push(last);
    else if (token === '}') open.pop();
    else if (token !== 'on' && !token.startsWith('(')) {
      last = shorten(token, LONGEST_VALUE);
      fields.push({ name: parent ? `${parent}.${last}` : last, parent });
    }
  }
  return fields;
}

/** The fields that only the first selection has, without those inside such a field. */
function fieldsOnlyIn(selection: string, other: string): string[] {
  const known = new Set(fieldsIn(other).map(({ name }) => name));
  const own = fieldsIn(selection).filter(({ name }) => !known.has(name));
  const ownParents = new Set(own.map(({ name }) => name.split('.').at(-1)));
  return unique(own.filter(({ parent }) => !ownParents.has(parent)).map(({ name }) => name));
}

function itemsOnlyIn(list: string, other: string): string[] {
  const known = new Set(itemsIn(other));
  return itemsIn(list).filter((item) => !known.has(item));
}

const brief = (value: string): string => shortenProse(value, LONGEST_VALUE);

const firstFew = (items: readonly string[]): Phrase => listFirstPhrases(items.map(brief), MOST_ITEMS, MOST_ITEMS - 1);

function sayGainsAndLosses(name: string, gained: readonly string[], lost: readonly string[]): Phrase {
  const clauses = [
    ...(gained.length > 0 ? [say`gains ${firstFew(gained)}`] : []),
    ...(lost.length > 0 ? [say`loses ${firstFew(lost)}`] : []),
  ];
  return say`${name} ${clauses.length > 0 ? listPhrases(clauses) : say`is written differently`}`;
}

function sayValueEdit(name: string, was: string, now: string, isSelection: boolean): Phrase {
  const areBoth = (opening: string): boolean => was.startsWith(opening) && now.startsWith(opening);
  if (isSelection) return sayGainsAndLosses(name, fieldsOnlyIn(now, was), fieldsOnlyIn(was, now));
  if (areBoth('[') || areBoth('{')) return sayGainsAndLosses(name, itemsOnlyIn(now, was), itemsOnlyIn(was, now));
  if (Math.max(was.length, now.length) <= LONGEST_VALUE) return say`${name} is ${now} in place of ${was}`;
  const { added, dropped } = wordEditOf(was, now);
  return sayGainsAndLosses(name, [joinTokens(added)].filter(Boolean), [joinTokens(dropped)].filter(Boolean));
}

function sayArgumentEdits(directive: string, was: string, now: string): Phrase[] {
  const [old, current] = [entriesIn(was.slice(directive.length)), entriesIn(now.slice(directive.length))];
  return unique([...old.keys(), ...current.keys()]).flatMap((name) => {
    const [from, to] = [old.get(name), current.get(name)];
    if (from === to) return [];
    if (to === undefined) return [say`${name} is no longer set`];
    if (from === undefined) return [say`${name} is now ${brief(to)}`];
    return [sayValueEdit(name, from, to, name === 'fields' && TAKES_SELECTION.test(directive))];
  });
}

/** A change's message for an entry, in which a long applied directive is cut down to what changed. */
export function describeBriefly(change: RawChange): Phrase {
  const { item = '', was = '', now = '' } = change;
  if (!isAbout(change, 'applied directive') || was.length + now.length <= LONGEST_WHOLE) return describeChange(change);
  const edits = was && now ? sayArgumentEdits(item, was, now) : [];
  if (edits.length > 0) {
    const clauses = edits.flatMap((edit, index) => (index === 0 ? edit : say`; ${edit}`));
    return say`${subjectOf(change)} changed its ${item}: ${clauses}.`;
  }
  const cut = (text: string): string =>
    text && TAKES_SELECTION.test(item) ? `${item}(…)` : shortenProse(text, LONGEST_WHOLE).replace(/…$/, '…)');
  return describeChange({ ...change, was: cut(was), now: cut(now) });
}
