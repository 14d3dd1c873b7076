import type { Phrase } from '../../support/phrase';
import type { Level, LocatedDifference } from './difference';

/** `requires` adds an input that each request must set. `retypes` gives a field, an input or a root another type. */
type Action = 'adds' | 'requires' | 'removes' | 'retypes' | 'edits';

/** The parts of a schema that a rule can be about, by what they mean to a client. */
export const TARGETS = {
  /** What a request or a response names. */
  element: ['type', 'root', 'field', 'argument', 'input field', 'enum value', 'directive'],
  /** That a type belongs to a union or an interface. */
  membership: ['union member', 'implementation'],
  /** What else decides which requests a server accepts. */
  constraint: ['kind', 'default', 'directive location', 'repeatable', 'oneOf', 'specifiedBy'],
  federation: ['key', 'stub', 'inaccessible'],
  /** How the server answers a request that it accepts. */
  behaviour: ['applied directive', 'cache hint', 'semantic non-null'],
  /** What only people read. */
  documentation: ['description', 'deprecation', 'deprecation reason', 'removal date'],
} as const;

export type Target = (typeof TARGETS)[keyof typeof TARGETS][number];

/** What a rule does, and to what. Code that treats a family of rules alike asks these, through `traits.ts`. */
export interface Traits {
  readonly action: Action;
  readonly target: Target;
}

export type Example = readonly [before: string, after: string];

/** `subject` names the element, as in "Field `User.name`". */
export type Message = (subject: Phrase, difference: LocatedDifference) => Phrase;

/** One kind of change. `explain`, the rule reference and the messages all come from these records. */
export interface Rule {
  readonly traits: Traits;
  /** The level that the example gets. If the level depends on how the element is used, `explanation` says how. */
  readonly level: Level;
  readonly explanation: string;
  /** Only a removal may leave it out. Read it with `exampleOf`. */
  readonly example?: Example;
  readonly message: Message;
}
