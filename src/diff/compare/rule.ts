import type { Phrase } from '../../support/phrase';
import type { Level, PlacedDifference } from './difference';

/** One kind of change. `explain`, the rule reference and the messages all come from these records. */
export interface Rule {
  /** The level of the example. Where use can give another, `explanation` says when. */
  readonly level: Level;
  readonly explanation: string;
  readonly example: readonly [before: string, after: string];
  /** `subject` names the element, as in "Field `User.name`". */
  readonly message: (subject: Phrase, difference: PlacedDifference) => Phrase;
}
