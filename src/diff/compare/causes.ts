import { withEntities } from '../../schema/federation/subgraph';
import { memberAt, type Path } from '../../schema/model/coordinate';
import { reachOf } from '../../schema/model/reach';
import { nextTypes } from '../../schema/model/relations';
import type { Schema } from '../../schema/model/schema';
import { namedType } from '../../schema/model/type-ref';
import { closure } from '../../support/collections';
import type { Finding } from './finding';

type Side = 'before' | 'after';

/** A way from the part that both schemas have into a type that only one has. */
export interface Entrance {
  readonly type: string;
  /** The added or removed element that is the way in. Without one, the way is something that both sides have. */
  readonly through: string | undefined;
  /** The change of type that made, or closed, this way. It is no cause, but the place to mention the type. */
  readonly retyping?: string;
}

/** The types that only one side has, and the ways into them. */
export interface OneSided {
  /** The id of each type's own addition or removal. */
  readonly types: ReadonlyMap<string, string>;
  readonly entrances: readonly Entrance[];
  readonly next: (type: string) => string[];
}

const isLink = ({ rule }: Finding): boolean => /^(union-member|implementation)-/.test(rule);

export function oneSided(findings: readonly Finding[], schema: Schema, side: Side): OneSided {
  const [ownRule, otherSide] =
    side === 'before' ? (['type-removed', 'after'] as const) : (['type-added', 'before'] as const);
  const types = new Map(findings.filter(({ rule }) => rule === ownRule).map(({ coordinate, id }) => [coordinate, id]));
  const entrances: Entrance[] = [];
  for (const finding of types.size === 0 ? [] : findings) {
    const path: Path | undefined = finding[side];
    if (!path) continue;
    const owner = path.definition.name;
    if (finding.rule === ownRule && schema.entities?.includes(owner))
      entrances.push({ type: owner, through: undefined });
    // Its members are not compared one by one, so none of them has a finding of its own.
    if (
      finding.rule === 'type-kind-changed' &&
      ![finding.was, finding.now].every((kind) => kind === 'object' || kind === 'interface')
    ) {
      for (const type of nextTypes(schema, owner)) if (types.has(type)) entrances.push({ type, through: undefined });
    }
    const type = namedType(memberAt(path)?.type ?? '');
    if (types.has(type) && !types.has(owner)) {
      const retyping = finding.rule.endsWith('-type-changed') ? finding.id : undefined;
      entrances.push(
        finding[otherSide] ? { type, through: undefined, retyping } : { type, through: finding.cause ?? finding.id },
      );
    }
    if (!isLink(finding) || finding.item === undefined || types.has(owner) === types.has(finding.item)) continue;
    // A fragment leads from a kept abstract type to its member, and from a kept type to its interface.
    const [kept, lone] = types.has(owner) ? [finding.item, owner] : [owner, finding.item];
    const { returned, selectable } = reachOf(withEntities(schema));
    const loneKind = schema.definitions.get(lone)?.kind;
    const isWayIn =
      loneKind === 'interface' && kept === owner ? selectable.has(kept) : loneKind !== 'union' && returned.has(kept);
    if (isWayIn) entrances.push({ type: lone, through: undefined });
  }
  return { types, entrances, next: (type) => nextTypes(schema, type).filter((name) => types.has(name)) };
}

/** The ids of the removals of those types that nothing but the chosen removed elements led to. */
export function removedOnlyWith(
  findings: readonly Finding[],
  before: Schema,
  isChosen: (id: string) => boolean,
): string[] {
  const { types, entrances, next } = oneSided(findings, before, 'before');
  const reached = (wanted: boolean): Set<string> =>
    closure(
      entrances
        .filter(({ through }) => (through !== undefined && isChosen(through)) === wanted)
        .map(({ type }) => type),
      next,
    );
  const [chosen, others] = [reached(true), reached(false)];
  return [...types].flatMap(([type, id]) => (chosen.has(type) && !others.has(type) ? id : []));
}

/** For each type that exactly one added or removed element leads to, the id of that element's change. */
function soleEntrances({ entrances, next }: OneSided): Map<string, string> {
  const origins = new Map<string, string | undefined>();
  const pending = [...entrances];
  for (let step = pending.pop(); step; step = pending.pop()) {
    const isKnown = origins.has(step.type);
    const known = origins.get(step.type);
    if (isKnown && (known === undefined || known === step.through)) continue;
    const through = isKnown ? undefined : step.through;
    origins.set(step.type, through);
    for (const type of next(step.type)) pending.push({ type, through });
  }
  return new Map([...origins].filter((origin): origin is [string, string] => origin[1] !== undefined));
}

/** Adds the causes that cross definitions. Those inside one are known as soon as it is compared. */
export function linkCauses(findings: readonly Finding[], before: Schema): Finding[] {
  const removedWith = soleEntrances(oneSided(findings, before, 'before'));
  const ids = new Set(findings.map(({ id }) => id));
  return findings.map((finding) => {
    if (finding.rule === 'type-removed') return { ...finding, cause: removedWith.get(finding.coordinate) };
    if (finding.cause !== undefined || !isLink(finding)) return finding;
    const cause = `type-${finding.rule.endsWith('added') ? 'added' : 'removed'}:${finding.item}`;
    return ids.has(cause) ? { ...finding, cause } : finding;
  });
}
