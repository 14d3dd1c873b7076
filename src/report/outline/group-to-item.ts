import { describeChange, subjectOf, withDefaults } from '../../diff/compare/rules';
import { isAbout, isAddition, isRetyping, removesElement } from '../../diff/compare/traits';
import type { GatedChange } from '../../gate/gate';
import { elementAt, memberAt } from '../../schema/model/coordinate';
import { capitalize, nounOf } from '../../schema/model/nouns';
import { isRequired, type Schema } from '../../schema/model/schema';
import { isNarrowerOrEqual, isNonNull, withoutNonNulls } from '../../schema/model/type-ref';
import { unique } from '../../support/collections';
import { listPhrases, type Phrase, quote, say, words } from '../../support/phrase';
import { sectionOf } from '../sections';
import { describeBriefly } from './applied-directives';
import { addedNameOf, extendedTypeOf, type LineGroup } from './groups';
import type { OutlineItem, UnclaimedChanges } from './item';
import { routeTo } from './namespaces';
import {
  abbreviatedList,
  customReason,
  deprecationAdvice,
  MOST_NAMES,
  sayCompanionTypes,
  summaryOf,
} from './shared-phrases';

// Puts a group of changes into words, as one changelog line.

const coordinates = (changes: readonly GatedChange[]): string[] => changes.map(({ coordinate }) => coordinate);
const owners = (changes: readonly GatedChange[]): string[] => changes.map(({ path }) => path.definition.name);

/**
 * The end of an addition's line: `: ` and the first sentence of its description, or just a full stop, then any
 * deprecation.
 */
function summary(change: GatedChange): Phrase {
  const [sentence, deprecation] = [summaryOf(change), elementAt(change.path)?.deprecation];
  const reason = customReason(deprecation);
  const deprecated =
    deprecation === undefined ? [] : reason ? say` Already deprecated: ${quote(reason)}` : say` Already deprecated.`;
  return say`${sentence ? say`: ${quote(sentence)}` : words('.')}${deprecated}`;
}

const isExplained = (change: GatedChange): boolean => summary(change).length > 1;

/** The sentence for lost union members or interfaces. These changes break clients, so no list of names is shortened. */
function sayLost(changes: readonly GatedChange[]): Phrase {
  const [lead] = changes as [GatedChange];
  const [reducedTypes, losses] = [
    unique(coordinates(changes)),
    listPhrases(unique(changes.map(({ item = '' }) => item))),
  ];
  const verb = (lead.rule === 'union-member-removed' ? 'include' : 'implement') + (reducedTypes.length > 1 ? '' : 's');
  const noun = capitalize(nounOf(lead.path)) + (reducedTypes.length > 1 ? 's' : '');
  return say`${words(noun)} ${listPhrases(reducedTypes)} no longer ${words(verb)} ${losses}.`;
}

function sayGained(changes: readonly GatedChange[], details: Phrase[]): Phrase {
  const [lead] = changes as [GatedChange];
  const extendedTypes = unique(changes.map((change) => extendedTypeOf(change) ?? ''));
  const gains = changes.filter((change) => extendedTypeOf(change) === extendedTypes[0]);
  const isDescribed = lead.rule === 'enum-value-added' && gains.some(isExplained);
  const [who, what] = [
    abbreviatedList(extendedTypes, details),
    abbreviatedList(gains.map(addedNameOf), isDescribed ? [] : details),
  ];
  const isCut = gains.length > MOST_NAMES;
  const inflect = (amount: number, one: string, many: string): Phrase => words(amount > 1 ? many : one);
  if (lead.rule === 'implementation-added')
    return say`${what} now ${inflect(gains.length, 'implements', 'implement')} ${who}.`;
  if (lead.rule === 'union-member-added') {
    return say`${inflect(extendedTypes.length, 'Union', 'Unions')} ${who} now ${inflect(extendedTypes.length, 'includes', 'include')} ${what}.`;
  }
  if (changes.length === 1) return say`New enum value ${lead.coordinate}${summary(lead)}`;
  const enums = say`${inflect(extendedTypes.length, 'Enum', 'Enums')} ${who} ${inflect(extendedTypes.length, 'has', 'have')}`;
  if (gains.length === 1) return say`${enums} the new value ${what}${summary(lead)}`;
  if (isDescribed)
    for (const change of gains.filter((gain) => isCut || isExplained(gain)))
      details.push(say`${addedNameOf(change)}${summary(change)}`);
  return say`${enums} the new values ${what}.`;
}

function sayAdded(
  { changes, kind }: LineGroup,
  details: Phrase[],
  companions: readonly GatedChange[],
  after: Schema,
): Phrase {
  const [lead, ...rest] = changes as [GatedChange, ...GatedChange[]];
  const { path, now } = withDefaults(lead);
  // Leave out a type that is new too, such as a payload, since the end of the line names it.
  const type = now && !companions.some(({ coordinate }) => coordinate === now.replace(/!$/, '')) ? say` (${now})` : [];
  if (kind !== 'alike') {
    const implementers = rest.length === 0 ? [] : say`, also on ${abbreviatedList(owners(rest), details)}`;
    const route = routeTo(lead, after);
    return say`${subjectOf(lead)}${type}${route ? say`, under ${route}` : []}${implementers}${summary(lead)}`;
  }
  const name = path.argument ? `${path.member?.name}(${path.argument.name}:)` : path.member?.name;
  const isAlike = rest.every((change) => summaryOf(change) === summaryOf(lead));
  const explained = isAlike ? [] : changes.filter((change) => changes.length > MOST_NAMES || isExplained(change));
  for (const change of explained) details.push(say`${change.coordinate}${summary(change)}`);
  const where = abbreviatedList(owners(changes), isAlike ? details : []);
  return say`${words(capitalize(nounOf(path)))} ${name}${type} on ${where}${isAlike ? summary(lead) : words('.')}`;
}

/** What a change of type means for a client, where the two types alone may not make it plain. */
function consequence(change: GatedChange): Phrase {
  const { level, witness, was = '', now = '', path } = change;
  if (!isRetyping(change) || isAbout(change, 'root') || level === 'safe') return [];
  const differsInNulls = withoutNonNulls(was) === withoutNonNulls(now);
  if (isAbout(change, 'field')) {
    if (isNarrowerOrEqual(now, was))
      return witness ? say` A query that merges it with a nullable field of the same name needs an alias.` : [];
    return differsInNulls ? say` Expect ${'null'}${words(isNonNull(was) && !isNonNull(now) ? '' : ' items')}.` : [];
  }
  if (!differsInNulls) return say` Declare variables for it with the new type.`;
  const input = memberAt(path);
  return input && isRequired(input) && !isNonNull(was)
    ? say` It is now required.`
    : say` It no longer takes ${'null'}${words(isNonNull(now) && !isNonNull(was) ? '' : ' items')}.`;
}

/** The sentence "The same goes for …", which names the changes of a group after the first. */
function sayRest({ changes, kind }: LineGroup, details: Phrase[]): Phrase {
  const [lead, ...rest] = changes as [GatedChange, ...GatedChange[]];
  if (rest.length === 0) return [];
  // Breaking changes are always named on the line, never only in the collapsed details.
  const isBreak = lead.level === 'breaking';
  const names = abbreviatedList(
    kind === 'implementers' && !isBreak ? owners(rest) : coordinates(rest),
    details,
    isBreak,
  );
  return kind === 'implementers'
    ? say` The same goes for its ${words(rest.length > 1 ? 'implementers' : 'implementer')}: ${names}.`
    : say` The same goes for ${names}.`;
}

function sayGroup(group: LineGroup, details: Phrase[], companions: readonly GatedChange[], after: Schema): Phrase {
  const { changes, kind } = group;
  const [lead, ...rest] = changes as [GatedChange, ...GatedChange[]];
  const subjects = (): Phrase =>
    kind === 'implementers'
      ? say`${lead.coordinate}, also on ${abbreviatedList(owners(rest), details)}`
      : abbreviatedList(coordinates(changes), details);
  if (kind === 'lost') return sayLost(changes);
  if (kind === 'values') return say`New enum values ${subjects()}${summary(lead)}`;
  if (kind === 'gained' && lead.level !== 'breaking') return sayGained(changes, details);
  if (kind === 'gained')
    return changes.flatMap((change, index) => say`${words(index === 0 ? '' : ' ')}${describeChange(change)}`);
  if (lead.level === 'safe' && isAddition(lead) && !isAbout(lead, 'root'))
    return sayAdded(group, details, companions, after);
  if (sectionOf(lead) === 'Deprecated') {
    const reason = customReason(lead.now);
    return reason ? say`${subjects()}: ${quote(reason)}` : say`${subjects()}.`;
  }

  if (lead.rule === 'deprecation-reason-changed') {
    return say`${subjectOf(lead)} has a new deprecation reason: ${quote(customReason(lead.now) ?? 'none.')}${sayRest(group, details)}`;
  }
  if (kind === 'alike' && removesElement(lead) && new Set(changes.map(({ path }) => nounOf(path))).size === 1) {
    const advice = deprecationAdvice(lead, ...rest).map((segment) =>
      segment.kind === 'words' ? { ...segment, text: segment.text.replace('It was', 'They were') } : segment,
    );
    return say`${words(`${capitalize(nounOf(lead.path))}s`)} ${listPhrases(coordinates(changes))} were removed.${advice}`;
  }
  const explained =
    !lead.before &&
    lead.item === undefined &&
    summaryOf(lead) &&
    rest.every((change) => summaryOf(change) === summaryOf(lead))
      ? say` ${quote(summaryOf(lead) ?? '')}`
      : [];
  return say`${describeBriefly(lead)}${consequence(lead)}${explained}${sayRest(group, details)}${deprecationAdvice(lead, ...rest)}`;
}

export function groupToItem(group: LineGroup, unclaimed: UnclaimedChanges, after: Schema): OutlineItem {
  const details: Phrase[] = [];
  const phrase = say`${sayGroup(group, details, unclaimed.companionsOf(group.changes), after)}${sayCompanionTypes(unclaimed, group.changes, details)}`;
  return { section: sectionOf(group.changes[0] as GatedChange), phrase, named: group.changes, details };
}
