import { coordinateOf, type SchemaElement } from '../../schema/model/coordinate';
import { hash } from '../../support/hash';
import type { Difference, LocatedDifference } from './difference';
import type { RuleId } from './rules';

/** One difference between two schemas, before it is classified as breaking, dangerous or safe. */
export interface RawChange extends LocatedDifference {
  readonly id: string;
  readonly rule: RuleId;
}

/** Configs and changelogs store ids, so their form is fixed: `rule:coordinate[:item][:hash of the values]`. */
function idOf(rule: RuleId, coordinate: string, { item, was, now, after }: Difference): string {
  // The id of a removal has no hash, so it stays the same whatever type the element had.
  const hasValues = after !== undefined && (was !== undefined || now !== undefined);
  const values = hasValues ? `:${hash(JSON.stringify([was ?? null, now ?? null]), 8)}` : '';
  return `${rule}:${coordinate}${item === undefined ? '' : `:${item}`}${values}`;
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
