import type { GatedChange } from '../../gate/gate';
import type { Phrase } from '../../support/phrase';
import type { Section } from '../sections';

export type Rename = readonly [removal: GatedChange, addition: GatedChange];

/** One line of a changelog. */
export interface OutlineItem {
  readonly section: Section;
  readonly phrase: Phrase;
  /** The changes that it names, the main one first. */
  readonly named: readonly GatedChange[];
  /** What is too long for the line, and goes into the collapsed `<details>` below it. */
  readonly details?: readonly Phrase[];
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

  list(keeps: (change: GatedChange) => boolean = () => true): GatedChange[] {
    return [...this.open].filter(keeps);
  }

  has(change: GatedChange): boolean {
    return this.open.has(change);
  }

  claim(changes: readonly GatedChange[]): void {
    for (const change of changes) this.open.delete(change);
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
