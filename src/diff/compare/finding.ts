import { coordinateOf, type Path } from '../../schema/model/coordinate';
import { hash } from '../../support/hash';
import type { Difference, PlacedDifference } from './difference';
import type { RuleId } from './rules';

/** One difference between two schemas, before anything is said about its effect. */
export interface Finding extends PlacedDifference {
  readonly id: string;
  readonly rule: RuleId;
}

/** Configs and changelogs store ids, so their form is fixed: `rule:coordinate[:item][:hash of the values]`. */
function idOf(rule: RuleId, coordinate: string, { item, was, now, after }: Difference): string {
  // A removal is the same removal whatever type the element had.
  const hasValues = after !== undefined && (was !== undefined || now !== undefined);
  const values = hasValues ? `:${hash(JSON.stringify([was ?? null, now ?? null]), 8)}` : '';
  return `${rule}:${coordinate}${item === undefined ? '' : `:${item}`}${values}`;
}

export function createFinding(rule: RuleId, difference: Difference): Finding {
  const { before, after, item, was, now, cause } = difference;
  const path = (after ?? before) as Path;
  const coordinate = coordinateOf(path);
  return { id: idOf(rule, coordinate, difference), rule, coordinate, path, before, after, item, was, now, cause };
}

/** The finding and the chain of those it follows from, nearest first. */
export function causeChain<T extends Finding>(finding: T, byId: ReadonlyMap<string, T>): T[] {
  const cause = finding.cause === undefined ? undefined : byId.get(finding.cause);
  return cause ? [finding, ...causeChain(cause, byId)] : [finding];
}

export function indexById<T extends Finding>(findings: readonly T[]): Map<string, T> {
  return new Map(findings.map((finding) => [finding.id, finding]));
}
