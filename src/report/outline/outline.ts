import type { Assessment } from '../../gate/assess';
import type { Decided } from '../../gate/gate';
import { compareText } from '../../support/collections';
import { say } from '../../support/phrase';
import { byCause, countsLine, leadsOf } from '../sections';
import { claimDescriptions } from './descriptions';
import { claimRest } from './groups';
import { type Item, Unclaimed } from './item';
import { claimPagination } from './pagination';
import { attachPlumbing } from './plumbing';
import { acceptanceOf } from './prose';
import { claimRenames } from './renames';
import { toItem } from './wording';

// Plans the lines of a changelog entry. Each step claims the changes that it can put into words (renames, descriptions,
// pagination, then the rest), so that every change ends up in exactly one line.

export interface Line extends Item {
  /** All that the line stands for: the changes that it names, and those that come with them. */
  readonly changes: readonly Decided[];
}

export interface Outline {
  readonly counts: string;
  /** Each change is in exactly one line. */
  readonly lines: readonly Line[];
}

/** Condenses the complete list of changes into one line per cause. */
export function outline({ changes, before, after }: Assessment): Outline {
  const counts = countsLine(leadsOf(changes));
  const roots = new Set(
    changes.flatMap(
      ({ rule, was, now }) => (rule === 'root-added' ? now : rule === 'root-removed' ? was : undefined) ?? [],
    ),
  );
  // When a whole root type such as `Mutation` is added or removed, each of its fields still gets a line.
  const isOperation = ({ rule, path }: Decided): boolean =>
    /^field-(added|removed)$/.test(rule) && roots.has(path.definition.name);
  const unclaimed = new Unclaimed(byCause(changes, isOperation));
  for (const type of unclaimed.list(({ rule, coordinate }) => rule === 'type-added' && roots.has(coordinate))) {
    const root = changes.find(({ rule, now }) => rule === 'root-added' && now === type.coordinate);
    if (root && root.level === type.level) unclaimed.attach(type, root);
  }
  // Renames go first, so that a renamed input type is not taken for a supporting type of the field that uses it.
  const renames = claimRenames(unclaimed, before, after);
  attachPlumbing(unclaimed, changes, after, 'after');
  attachPlumbing(unclaimed, changes, before, 'before');
  const items = [
    ...renames,
    ...claimDescriptions(unclaimed),
    ...claimPagination(unclaimed, before, after),
    ...claimRest(unclaimed).map((group) => toItem(group, unclaimed)),
  ];
  const lines = items.map((item) => {
    const all = [...item.named, ...unclaimed.companionsOf(item.named)];
    return { ...item, changes: all, phrase: say`${item.phrase}${acceptanceOf(all)}` };
  });
  return {
    counts,
    lines: lines.sort((a, b) => compareText(a.named[0]?.coordinate ?? '', b.named[0]?.coordinate ?? '')),
  };
}
