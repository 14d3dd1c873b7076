import { coordinateOf, type SchemaElement } from '../../schema/model/coordinate';
import { hash } from '../../support/hash';
import type { Difference, LocatedDifference } from './difference';
import { type RuleId, RULES } from './rules';

/** One difference between two schemas, before it is classified as breaking, dangerous or safe. */
export interface RawChange extends LocatedDifference {
  readonly id: string;
  readonly rule: RuleId;
}

export const hashOfValues = (was: string | undefined, now: string | undefined): string =>
  hash(JSON.stringify([was ?? null, now ?? null]), 8);

/** Configs and changelogs store ids, so their form is fixed: `rule:coordinate[:item][:hash of the values]`. */
function idOf(rule: RuleId, coordinate: string, { item, was, now, after }: Difference): string {
  // The id of a removal has no hash, so it stays the same whatever type the element had.
  const hasValues = after !== undefined && (was !== undefined || now !== undefined);
  const values = hasValues ? `:${hashOfValues(was, now)}` : '';
  return `${rule}:${coordinate}${item === undefined ? '' : `:${item}`}${values}`;
}

/** What an id says of its change. An approval knows no more than this. */
export interface ChangeId {
  /** Undefined if the id names no rule that we have. */
  readonly rule: RuleId | undefined;
  readonly coordinate: string;
  /** The id without `values`, which is the same for each step by which one value changes. */
  readonly subject: string;
  readonly values: string | undefined;
}

export function parseChangeId(id: string): ChangeId {
  // An argument's coordinate has a colon of its own.
  const [, name = '', coordinate = ''] = /^([^:]*):([^:(]*(?:\(\w*:\))?)/.exec(id) ?? [];
  const [, subject = id, values] = /^(.*:.*):([0-9a-f]{8})$/.exec(id) ?? [];
  return { rule: Object.hasOwn(RULES, name) ? (name as RuleId) : undefined, coordinate, subject, values };
}

export function createRawChange(rule: RuleId, difference: Difference): RawChange {
  const { before, after, item, was, now, cause } = difference;
  const path = (after ?? before) as SchemaElement;
  const coordinate = coordinateOf(path);
  return { id: idOf(rule, coordinate, difference), rule, coordinate, path, before, after, item, was, now, cause };
}

/** The change, then its cause, then the cause of that, and so on. */
export function causeChain<T extends RawChange>(change: T, byId: ReadonlyMap<string, T>): T[] {
  const cause = change.cause === undefined ? undefined : byId.get(change.cause);
  return cause ? [change, ...causeChain(cause, byId)] : [change];
}

export function indexById<T extends RawChange>(changes: readonly T[]): Map<string, T> {
  return new Map(changes.map((change) => [change.id, change]));
}
