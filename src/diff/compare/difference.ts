import type { SchemaElement } from '../../schema/model/coordinate';

export type Level = 'breaking' | 'dangerous' | 'safe';

export type Side = 'before' | 'after';

export interface Difference {
  /** The element on each side. An addition has no `before`, and a removal no `after`. */
  readonly before?: SchemaElement;
  readonly after?: SchemaElement;
  /** Which of the element's union members, interfaces, locations or directives is meant. */
  readonly item?: string;
  /** The old and the new value. */
  readonly was?: string;
  readonly now?: string;
  /** The id of the change that this one follows from, as a field's removal follows from the removal of its type. */
  readonly cause?: string;
}

export interface LocatedDifference extends Difference {
  readonly coordinate: string;
  /** The element in the new schema, or in the old one if it is gone. */
  readonly path: SchemaElement;
}
