import { describeChange, subjectOf, withDefaults } from '../../diff/compare/rules';
import { isAbout, isAddition, isRetyping, removesElement } from '../../diff/compare/traits';
import type { GatedChange } from '../../gate/gate';
import { elementAt, memberAt } from '../../schema/model/coordinate';
import { capitalize, nounOf } from '../../schema/model/nouns';
import { isRequired, type Schema } from '../../schema/model/schema';
import { isNarrowerOrEqual, isNonNull, withoutNonNulls } from '../../schema/model/type-ref';
import { unique } from '../../support/collections';
import { aside, listPhrases, type Phrase, quote, say, words } from '../../support/phrase';
import { sectionOf } from '../sections';
import { describeBriefly } from './applied-directives';
import { addedNameOf, extendedTypeOf, type LineGroup } from './groups';
import type { UnclaimedChanges } from './item';
import { routeTo } from './namespaces';
import {
  abbreviatedList,
  coordinatesOf,
  customReason,
  cutList,
  deprecationAdvice,
  fullListAside,
  MOST_NAMES,
  summaryOf,
} from './shared-phrases';

// Puts a group of changes into words, as one changelog line.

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

/** An aside for each of these additions that has more to say than its name. If their list is cut, each gets one. */
function explainEach(additions: readonly GatedChange[], nameOf: (change: GatedChange) => string): Phrase {
  const explained = additions.length > MOST_NAMES ? additions : additions.filter(isExplained);
  return explained.flatMap((change) => aside(say`${nameOf(change)}${summary(change)}`));
}

const haveOneSummary = (changes: readonly GatedChange[]): boolean => new Set(changes.map(summaryOf)).size === 1;

const inflect = ({ length }: readonly unknown[], one: string, many = `${one}s`): Phrase =>
  words(length > 1 ? many : one);

/** The sentence for lost union members or interfaces. These changes break clients, so no list of names is shortened. */
function sayLost(changes: readonly GatedChange[]): Phrase {
  const [lead] = changes as [GatedChange];
  const types = unique(coordinatesOf(changes));
  const losses = unique(changes.map(({ item = '' }) => item));
  const verb = lead.rule === 'union-member-removed' ? 'include' : 'implement';
  return say`${inflect(types, capitalize(nounOf(lead.path)))} ${listPhrases(types)} no longer ${inflect(types, `${verb}s`, verb)} ${listPhrases(losses)}.`;
}

function sayGained(changes: readonly GatedChange[]): Phrase {
  const [lead] = changes as [GatedChange];
  const types = unique(changes.map((change) => extendedTypeOf(change) ?? ''));
  const gains = changes.filter((change) => extendedTypeOf(change) === types[0]);
  const names = gains.map(addedNameOf);
  const [who, what] = [abbreviatedList(types), abbreviatedList(names)];
  if (lead.rule === 'implementation-added')
    return say`${cutList(names)} now ${inflect(gains, 'implements', 'implement')} ${who}.${fullListAside(names)}`;
  if (lead.rule === 'union-member-added')
    return say`${inflect(types, 'Union')} ${who} now ${inflect(types, 'includes', 'include')} ${what}.`;
  if (changes.length === 1) return say`New enum value ${lead.coordinate}${summary(lead)}`;
  const enums = say`${inflect(types, 'Enum')} ${who} ${inflect(types, 'has', 'have')}`;
  if (gains.length === 1) return say`${enums} the new value ${what}${summary(lead)}`;
  if (!gains.some(isExplained)) return say`${enums} the new values ${what}.`;
  return say`${enums} the new values ${cutList(names)}.${explainEach(gains, addedNameOf)}`;
}

function sayAdded({ changes, kind }: LineGroup, companions: readonly GatedChange[], after: Schema): Phrase {
  const [lead, ...rest] = changes as [GatedChange, ...GatedChange[]];
  const { path, now } = withDefaults(lead);
  // Leave out a type that is new too, such as a payload, since the end of the line names it.
  const type = now && !companions.some(({ coordinate }) => coordinate === now.replace(/!$/, '')) ? say` (${now})` : [];
  if (kind !== 'alike') {
    const implementers = rest.length === 0 ? [] : say`, also on ${abbreviatedList(owners(rest))}`;
    const route = routeTo(lead, after);
    return say`${subjectOf(lead)}${type}${route ? say`, under ${route}` : []}${implementers}${summary(lead)}`;
  }
  const name = path.argument ? `${path.member?.name}(${path.argument.name}:)` : path.member?.name;
  const subject = say`${words(capitalize(nounOf(path)))} ${name}${type}`;
  if (haveOneSummary(changes)) return say`${subject} on ${abbreviatedList(owners(changes))}${summary(lead)}`;
  return say`${subject} on ${cutList(owners(changes))}.${explainEach(changes, ({ coordinate }) => coordinate)}`;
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
function sayRest({ changes, kind }: LineGroup): Phrase {
  const [lead, ...rest] = changes as [GatedChange, ...GatedChange[]];
  if (rest.length === 0) return [];
  const isForImplementers = kind === 'implementers';
  // Breaking changes are always named on the line, never only in an aside.
  const names =
    lead.level === 'breaking'
      ? listPhrases(coordinatesOf(rest))
      : abbreviatedList(isForImplementers ? owners(rest) : coordinatesOf(rest));
  return say` The same goes for ${isForImplementers ? say`its ${inflect(rest, 'implementer')}: ` : []}${names}.`;
}

export function sayGroup(group: LineGroup, unclaimed: UnclaimedChanges, after: Schema): Phrase {
  const { changes, kind } = group;
  const [lead, ...rest] = changes as [GatedChange, ...GatedChange[]];
  const subjects = (): Phrase =>
    kind === 'implementers'
      ? say`${lead.coordinate}, also on ${abbreviatedList(owners(rest))}`
      : abbreviatedList(coordinatesOf(changes));
  if (kind === 'lost') return sayLost(changes);
  if (kind === 'values') return say`New enum values ${subjects()}${summary(lead)}`;
  if (kind === 'gained' && lead.level !== 'breaking') return sayGained(changes);
  if (kind === 'gained')
    return changes.flatMap((change, index) => say`${words(index === 0 ? '' : ' ')}${describeChange(change)}`);
  if (lead.level === 'safe' && isAddition(lead) && !isAbout(lead, 'root'))
    return sayAdded(group, unclaimed.companionsOf(changes), after);
  if (sectionOf(lead) === 'Deprecated') {
    const reason = customReason(lead.now);
    return reason ? say`${subjects()}: ${quote(reason)}` : say`${subjects()}.`;
  }
  if (lead.rule === 'deprecation-reason-changed')
    return say`${subjectOf(lead)} has a new deprecation reason: ${quote(customReason(lead.now) ?? 'none.')}${sayRest(group)}`;
  if (kind === 'alike' && removesElement(lead) && new Set(changes.map(({ path }) => nounOf(path))).size === 1)
    return say`${inflect(changes, capitalize(nounOf(lead.path)))} ${listPhrases(coordinatesOf(changes))} were removed.${deprecationAdvice(changes, 'They were')}`;
  const purpose = !lead.before && lead.item === undefined && haveOneSummary(changes) && summaryOf(lead);
  return say`${describeBriefly(lead)}${consequence(lead)}${purpose ? say` ${quote(purpose)}` : []}${sayRest(group)}${deprecationAdvice(changes)}`;
}
