import type { GatedChange } from '../../gate/gate';
import { groupBy } from '../../support/collections';
import type { Phrase } from '../../support/phrase';
import type { Section } from '../sections';

export type Rename = readonly [removal: GatedChange, addition: GatedChange];

/** One line of a changelog. */
export interface OutlineItem {
  /** Only if it is not the section of the worst change. */
  readonly section?: Section;
  readonly phrase: Phrase;
  /** The changes that it names, the main one first. */
  readonly named: readonly GatedChange[];
  /** For a description: the words that changed, which are worked out only for a line that is shown. */
  readonly edit?: () => Phrase;
  /** The removals and additions that it takes for one element under two names. */
  readonly renames?: readonly Rename[];
  /** A description that only repeats its element's name. */
  readonly isTrivial?: boolean;
}

/** The changes that no changelog line covers yet. Each has companions: changes that are reported along with it. */
export class UnclaimedChanges {
  private readonly open: Set<GatedChange>;

  constructor(private readonly companions: Map<GatedChange, GatedChange[]>) {
    this.open = new Set(companions.keys());
  }

  list(keeps: (change: GatedChange) => boolean): GatedChange[] {
    return [...this.open].filter(keeps);
  }

  has(change: GatedChange): boolean {
    return this.open.has(change);
  }

  claim(changes: readonly GatedChange[]): void {
    for (const change of changes) this.open.delete(change);
  }

  /** Claims each group of at least `least` changes with one key. A change without a key stays unclaimed. */
  claimGroups(least: number, keyOf: (change: GatedChange) => string | undefined): GatedChange[][] {
    const byKey = groupBy(this.open, keyOf);
    byKey.delete(undefined);
    const groups = [...byKey.values()].filter(({ length }) => length >= least);
    this.claim(groups.flat());
    return groups;
  }

  /** Makes `change` a companion of `owner`, so that it is reported on the same line. */
  attach(change: GatedChange, owner: GatedChange): void {
    this.open.delete(change);
    this.companions.get(owner)?.push(change, ...this.companionsOf([change]));
  }

  companionsOf(changes: readonly GatedChange[]): GatedChange[] {
    return changes.flatMap((change) => this.companions.get(change) ?? []);
  }
}
