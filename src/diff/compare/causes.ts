import { entitiesOf, withEntities } from '../../schema/federation/entities';
import { memberAt } from '../../schema/model/coordinate';
import { reachableTypesOf } from '../../schema/model/reachable-types';
import { adjacentTypes } from '../../schema/model/relations';
import { hasFields, type Kind, type Schema } from '../../schema/model/schema';
import { namedType } from '../../schema/model/type-ref';
import { reachableFrom } from '../../support/collections';
import type { Side } from './difference';
import type { RawChange } from './raw-change';
import { isAbout, isMembershipChange, isRemoval, isRetyping, ruleForOneSide } from './traits';

// Finds which change follows from which. If `Query.book` was the only way to reach `Book` and both are removed, the
// removal of the field is the cause of the removal of the type.

/** A way to reach an added or removed type from the part of the schema that both sides have. */
export interface EntryPoint {
  readonly type: string;
  /**
   * The id of the change that added or removed the element that leads to the type. `undefined` if no such element is
   * the way in, as for an entity or a field that changed its type.
   */
  readonly through?: string;
  /**
   * The id of the `*-type-changed` change that opened or closed this way. It is no cause, but reports mention the type
   * there.
   */
  readonly retyping?: string;
}

/** The types that only one of the two schemas has, and the ways to reach them. */
export interface OneSidedTypes {
  /** For each type's name, the id of its `type-added` or `type-removed` change. */
  readonly types: ReadonlyMap<string, string>;
  readonly entryPoints: readonly EntryPoint[];
  readonly next: (type: string) => string[];
}

export function findOneSidedTypes(changes: readonly RawChange[], schema: Schema, side: Side): OneSidedTypes {
  const ownRule = ruleForOneSide(side, 'type');
  const types = new Map(changes.filter(({ rule }) => rule === ownRule).map(({ coordinate, id }) => [coordinate, id]));
  const next = (type: string): string[] => adjacentTypes(schema, type).filter((name) => types.has(name));
  const entryPoints: EntryPoint[] = [];
  for (const change of types.size === 0 ? [] : changes) {
    const path = change[side];
    if (!path) continue;
    const owner = path.definition.name;
    if (change.rule === ownRule && entitiesOf(schema).includes(owner)) entryPoints.push({ type: owner });
    // When a type changes its kind, its members get no changes of their own, so the types that they lead to are added
    // here.
    if (change.rule === 'type-kind-changed' && !(hasFields(change.was as Kind) && hasFields(change.now as Kind)))
      for (const type of next(owner)) entryPoints.push({ type });
    const type = namedType(memberAt(path)?.type ?? '');
    if (types.has(type) && !types.has(owner)) {
      const retyping = isRetyping(change) && !isAbout(change, 'root') ? change.id : undefined;
      entryPoints.push(
        change.before && change.after ? { type, retyping } : { type, through: change.cause ?? change.id },
      );
    }
    if (!isMembershipChange(change) || change.item === undefined || types.has(owner) === types.has(change.item))
      continue;
    // A fragment can lead from an abstract type in both schemas to a possible type in only one, or from a type in both
    // to an interface in only one.
    const [kept, oneSidedType] = types.has(owner) ? [change.item, owner] : [owner, change.item];
    const { returned, selectable } = reachableTypesOf(withEntities(schema));
    const oneSidedKind = schema.definitions.get(oneSidedType)?.kind;
    const isWayIn =
      oneSidedKind === 'interface' && kept === owner
        ? selectable.has(kept)
        : oneSidedKind !== 'union' && returned.has(kept);
    if (isWayIn) entryPoints.push({ type: oneSidedType });
  }
  return { types, entryPoints, next };
}

/** The ids of the changes for the types of one side alone that only the changes which `isChosen` picks lead to. */
export function typesReachedOnlyThrough(
  changes: readonly RawChange[],
  schema: Schema,
  side: Side,
  isChosen: (id: string) => boolean,
): string[] {
  const { types, entryPoints, next } = findOneSidedTypes(changes, schema, side);
  const reached = (wanted: boolean): Set<string> => {
    const isWanted = ({ through }: EntryPoint): boolean => (through !== undefined && isChosen(through)) === wanted;
    const starts = entryPoints.filter(isWanted).map(({ type }) => type);
    return reachableFrom(starts, next);
  };
  const [chosen, others] = [reached(true), reached(false)];
  return [...types].flatMap(([type, id]) => (chosen.has(type) && !others.has(type) ? id : []));
}

/** For each type that exactly one added or removed element leads to, the id of that element's change. */
function soleCauses({ entryPoints, next }: OneSidedTypes): Map<string, string | undefined> {
  const origins = new Map<string, string | undefined>();
  const pending = [...entryPoints];
  for (let step = pending.pop(); step; step = pending.pop()) {
    const isKnown = origins.has(step.type);
    const known = origins.get(step.type);
    if (isKnown && (known === undefined || known === step.through)) continue;
    const through = isKnown ? undefined : step.through;
    origins.set(step.type, through);
    for (const type of next(step.type)) pending.push({ type, through });
  }
  return origins;
}

/** Sets each `cause` that lies in another definition. Causes within a definition are set while it is compared. */
export function linkCauses(changes: readonly RawChange[], before: Schema): RawChange[] {
  const removedWith = soleCauses(findOneSidedTypes(changes, before, 'before'));
  const ofTypes = changes.filter((change) => isAbout(change, 'type'));
  const typeChanges = new Map(ofTypes.map((change) => [change.coordinate, change]));
  return changes.map((change) => {
    if (change.rule === 'type-removed') return { ...change, cause: removedWith.get(change.coordinate) };
    if (change.cause !== undefined || !isMembershipChange(change)) return change;
    const cause = typeChanges.get(change.item ?? '');
    return cause && isRemoval(cause) === isRemoval(change) ? { ...change, cause: cause.id } : change;
  });
}
