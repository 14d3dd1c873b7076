import { coordinateOf, type Path } from '../model/coordinate';
import { hash } from '../support/hash';
import type { RuleId } from './rules';

export type Level = 'breaking' | 'dangerous' | 'safe';

export interface Difference {
  /** The element on each side. An addition has no `before`, and a removal no `after`. */
  readonly before?: Path;
  readonly after?: Path;
  /** Which of the element's union members, interfaces, locations or directives is meant. */
  readonly item?: string;
  /** The old and the new value. */
  readonly was?: string;
  readonly now?: string;
  /** The id of the finding that this one follows from. */
  readonly cause?: string;
}

/** One difference between two schemas, before anything is said about its effect. */
export interface Finding extends Difference {
  readonly id: string;
  readonly rule: RuleId;
  readonly coordinate: string;
  /** The element in the new schema, or in the old one if it is gone. */
  readonly path: Path;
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
