import { isAbout, isRetyping } from '../../diff/compare/traits';
import type { Assessment } from '../../gate/assess';
import type { GatedChange } from '../../gate/gate';
import { worstOf } from '../../gate/levels';
import { compareText } from '../../support/collections';
import { say } from '../../support/phrase';
import { countsLine, groupByCause, leadChanges, type Section, sectionOf } from '../sections';
import { claimDescriptions, withoutRepeatedEdits } from './descriptions';
import { claimRest } from './groups';
import { type OutlineItem, UnclaimedChanges } from './item';
import { addsNamespacedOperation, routeTo } from './namespaces';
import { claimPagination } from './pagination';
import { claimRenames } from './renames';
import { sayGroup } from './say-group';
import { sayApprovals, sayCompanionTypes } from './shared-phrases';
import { attachSupportingTypes } from './supporting-types';

// Plans the lines of a changelog entry. Each step claims the changes that it can put into words (renames, descriptions,
// pagination, then the rest), so that every change ends up in exactly one line.

export interface OutlineLine extends OutlineItem {
  readonly section: Section;
  /** All that the line stands for: the changes that it names, and those that come with them. */
  readonly changes: readonly GatedChange[];
}

/** Lines that are collapsed at the end of their section. */
export interface Fold {
  readonly section: Section;
  readonly summary: string;
  readonly lines: readonly OutlineLine[];
}

export interface Outline {
  readonly folds?: readonly Fold[];
  readonly counts: string;
  /** Each change is in exactly one line. */
  readonly lines: readonly OutlineLine[];
}

/** Condenses the complete list of changes into one line per cause. */
export function outline({ changes, before, after }: Assessment): Outline {
  const counts = countsLine(withoutRepeatedEdits(leadChanges(changes)));
  const roots = new Set(
    changes.flatMap(
      ({ rule, was, now }) => (rule === 'root-added' ? now : rule === 'root-removed' ? was : undefined) ?? [],
    ),
  );
  // When a whole root type such as `Mutation` is added or removed, or a namespace is added, each of its fields still
  // gets a line.
  const isOperation = (change: GatedChange): boolean =>
    (isAbout(change, 'field') && !isRetyping(change) && roots.has(change.path.definition.name)) ||
    addsNamespacedOperation(change, before, after);
  const unclaimed = new UnclaimedChanges(groupByCause(changes, isOperation));
  for (const type of unclaimed.list(({ rule, coordinate }) => rule === 'type-added' && roots.has(coordinate))) {
    const root = changes.find(({ rule, now }) => rule === 'root-added' && now === type.coordinate);
    if (root && root.level === type.level) unclaimed.attach(type, root);
  }
  // Renames go first, so that a renamed input type is not taken for a supporting type of the field that uses it.
  const renames = claimRenames(unclaimed, before, after);
  attachSupportingTypes(unclaimed, changes, after, 'after');
  attachSupportingTypes(unclaimed, changes, before, 'before');
  const items: OutlineItem[] = [
    ...renames,
    ...claimDescriptions(unclaimed),
    ...claimPagination(unclaimed, before, after),
    ...claimRest(unclaimed).map((group) => ({ named: group.changes, phrase: sayGroup(group, unclaimed, after) })),
  ];
  const lines = items.map((item): OutlineLine => {
    const { named, section = sectionOf(worstOf(named)) } = item;
    const companions = unclaimed.companionsOf(named);
    const all = [...named, ...companions];
    const phrase = say`${item.phrase}${sayCompanionTypes(named, companions)}${sayApprovals(all)}`;
    return { ...item, section, changes: all, phrase };
  });
  // The operations of a namespace follow the field that leads to it.
  const placeOf = ({ named: [lead] }: OutlineLine): string => {
    const route = lead && routeTo(lead, after);
    return route ? `${route}.${lead.path.member?.name}` : (lead?.coordinate ?? '');
  };
  return { counts, lines: lines.sort((a, b) => compareText(placeOf(a), placeOf(b))) };
}
