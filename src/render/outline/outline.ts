import type { Assessment } from '../../pipeline/assess';
import type { Decided } from '../../policy/gate';
import { compareText } from '../../support/collections';
import { say } from '../../support/phrase';
import { byCause, countsLine } from '../sections';
import { claimRest } from './groups';
import { type Item, Unclaimed } from './item';
import { claimPagination } from './pagination';
import { attachPlumbing } from './plumbing';
import { acceptanceOf } from './prose';
import { claimRenames } from './renames';
import { toItem } from './wording';

export interface Line extends Item {
  /** All that the line stands for: the changes that it names, and those that come with them. */
  readonly changes: readonly Decided[];
}

export interface Outline {
  readonly counts: string;
  /** Each change is in exactly one line. */
  readonly lines: readonly Line[];
}

/** Folds the complete list of changes into one line per cause. */
export function outline({ changes, before, after }: Assessment): Outline {
  const leads = byCause(changes);
  const counts = countsLine(leads.keys());
  const unclaimed = new Unclaimed(leads);
  // A renamed input type is a rename, not the plumbing of whatever takes it.
  const renames = claimRenames(unclaimed);
  attachPlumbing(unclaimed, changes, after, 'after');
  attachPlumbing(unclaimed, changes, before, 'before');
  const items = [
    ...renames,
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
