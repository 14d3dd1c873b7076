import type { Phrase } from '../../support/phrase';
import type { Level, LocatedDifference } from './difference';

/** One kind of change. `explain`, the rule reference and the messages all come from these records. */
export interface Rule {
  /** The level that `example` gets. If the level depends on how the element is used, `explanation` says how. */
  readonly level: Level;
  readonly explanation: string;
  readonly example: readonly [before: string, after: string];
  /** `subject` names the element, as in "Field `User.name`". */
  readonly message: (subject: Phrase, difference: LocatedDifference) => Phrase;
}
