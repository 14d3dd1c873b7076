import { fieldsFit } from '../../schema/model/literal-fits';
import { fieldsOf, overlappingTypes, overlaps } from '../../schema/model/relations';
import { findField, isComposite, kindOf, type Member, rootType, type Schema } from '../../schema/model/schema';
import { namedType } from '../../schema/model/type-ref';
import { append, getOrCreate, once } from '../../support/collections';
import { findCheapestPaths, STEP_COST } from './cheapest-paths';
import type { SampleValues } from './sample-values';

/**
 * The extra cost of a step that the new schema breaks. Such a step would hide the break that the witness is meant to
 * show, so it is the last resort.
 */
export const BROKEN_STEP_COST = 1e9;
/** Of two equally short witnesses, one that is harmless to run is better. */
const OPERATION_COSTS: Partial<Record<string, number>> = { mutation: 100, subscription: 200 };

/**
 * An object type links its unions and interfaces: a fragment on one is valid inside any other. This limits how many of
 * them one search expands through the same object. The first makes them all reachable, and later ones can only give a
 * cheaper path. GitHub's schema needs about thirty.
 */
const MAX_PATHS_THROUGH_OBJECT = 100;

/**
 * A path from a root type to a type in the old schema. Each step is a field or, without `field`, an inline fragment.
 */
export interface SelectionPath {
  readonly type: string;
  readonly cost: number;
  readonly operation: string;
  readonly parent?: SelectionPath;
  readonly field?: Member;
  /** Whether the same selections lead to a different type in the new schema. */
  readonly leadsToOtherType: boolean;
}

/** The shortest selection path to each type of the old schema. The search runs once, on first use. */
export class SelectionPaths {
  private readonly pathsByType = once(() => this.search());
  private readonly fieldsByType = once(() => this.indexFields());
  private readonly pathsToFieldOfType = new Map<string, SelectionPath | undefined>();

  constructor(
    private readonly before: Schema,
    private readonly after: Schema,
    private readonly samples: SampleValues,
  ) {}

  /** The shortest path to a selection set on this composite type. */
  toType(type: string): SelectionPath | undefined {
    return this.pathsByType().get(type);
  }

  all(): Iterable<SelectionPath> {
    return this.pathsByType().values();
  }

  /** The shortest path that ends in a field that returns this type, which may be a scalar or enum. */
  toFieldOfType(type: string): SelectionPath | undefined {
    return getOrCreate(this.pathsToFieldOfType, type, () => {
      let best: SelectionPath | undefined;
      for (const { selectionPath, field } of this.fieldsByType().get(type) ?? []) {
        const step = (!best || best.cost > selectionPath.cost + STEP_COST) && this.select(selectionPath, field);
        if (step && (!best || step.cost < best.cost)) best = step;
      }
      return best;
    });
  }

  root(operation: string): SelectionPath | undefined {
    const type = rootType(this.before, operation);
    if (type === undefined) return undefined;
    const now = rootType(this.after, operation);
    const cost = (OPERATION_COSTS[operation] ?? 0) + (now === type ? 0 : BROKEN_STEP_COST);
    return { type, cost, operation, leadsToOtherType: now !== undefined && now !== type };
  }

  /** Extends a path by `... on type`. */
  spread(parent: SelectionPath, type: string): SelectionPath {
    let returned = parent;
    while (returned.parent && !returned.field) returned = returned.parent;
    // Fragments within fragments can name a type that the field never returns. That is valid, but no client does it.
    const neverMatches = returned !== parent && !overlaps(this.before, returned.type, type);
    const penalty = (overlaps(this.after, parent.type, type) ? 0 : 1) + (neverMatches ? 100 : 0);
    const cost = parent.cost + STEP_COST + penalty * BROKEN_STEP_COST;
    return { type, cost, operation: parent.operation, parent, leadsToOtherType: false };
  }

  /** Like `toType`, but it ends in a fragment on the type if the same selections now lead to another one. */
  intoType(type: string): SelectionPath | undefined {
    const selectionPath = this.toType(type);
    return selectionPath?.leadsToOtherType ? this.spread(selectionPath, type) : selectionPath;
  }

  /**
   * Returns a function that extends a path by each fragment worth trying. It keeps counts, so use one for each search.
   */
  createFragmentExpander(): (selectionPath: SelectionPath, canImprove: (type: string) => boolean) => SelectionPath[] {
    const passes = new Map<string, number>();
    return (selectionPath, canImprove) => {
      const mayPassThrough = (object: string): boolean => {
        const count = (passes.get(object) ?? 0) + 1;
        passes.set(object, count);
        return object === selectionPath.type || count <= MAX_PATHS_THROUGH_OBJECT;
      };
      return overlappingTypes(this.before, selectionPath.type, mayPassThrough)
        .filter(canImprove)
        .map((type) => this.spread(selectionPath, type));
    };
  }

  /** Extends a path by a field. Returns `undefined` if no values can satisfy the field's required arguments. */
  select(parent: SelectionPath, field: Member): SelectionPath | undefined {
    const args = this.samples.forRequired(field.args);
    if (!args) return undefined;
    const type = namedType(field.type);
    const now = findField(this.after, parent.type, field.name);
    const isRetyped = now !== undefined && namedType(now.type) !== type;
    const isIntact =
      now !== undefined &&
      !isRetyped &&
      isComposite(kindOf(this.before, type)) === isComposite(kindOf(this.after, type)) &&
      (now.args.length === 0 ? args.length === 0 : fieldsFit(this.after, args, now.args));
    const penalty = Math.min(args.length, 9) + Number(field.deprecation !== undefined);
    const cost = parent.cost + STEP_COST + penalty + (isIntact ? 0 : BROKEN_STEP_COST);
    const leadsToOtherType = parent.leadsToOtherType || isRetyped;
    return { type, cost, operation: parent.operation, parent, field, leadsToOtherType };
  }

  private search(): Map<string, SelectionPath> {
    const { before } = this;
    const roots = before.root.members.flatMap(({ name }) => this.root(name) ?? []);
    const spreads = this.createFragmentExpander();
    return findCheapestPaths(roots, (selectionPath, canImprove) => {
      const next: SelectionPath[] = [];
      for (const field of fieldsOf(before, selectionPath.type)) {
        const type = namedType(field.type);
        const step =
          canImprove(type) && isComposite(before.definitions.get(type)?.kind) && this.select(selectionPath, field);
        if (step) next.push(step);
      }
      return next.concat(spreads(selectionPath, canImprove));
    });
  }

  private indexFields(): Map<string, { selectionPath: SelectionPath; field: Member }[]> {
    const byType = new Map<string, { selectionPath: SelectionPath; field: Member }[]>();
    for (const selectionPath of this.all())
      fieldsOf(this.before, selectionPath.type).forEach((field) =>
        append(byType, namedType(field.type), { selectionPath, field }),
      );
    return byType;
  }
}
