import { fieldsFit } from '../../schema/model/literal-fits';
import { fieldsOf, overlappingTypes, overlaps } from '../../schema/model/relations';
import { findField, isComposite, kindOf, type Member, rootType, type Schema } from '../../schema/model/schema';
import { namedType } from '../../schema/model/type-ref';
import { append, once, remember } from '../../support/collections';
import { cheapestWays, STEP } from './cheapest';
import type { Samples } from './samples';

/** A way that the new schema breaks for another reason would hide the break to be shown, so it is the last resort. */
export const BROKEN = 1e9;
/** Of two equally short witnesses, one that is harmless to run is better. */
const OPERATION_COSTS: Partial<Record<string, number>> = { mutation: 100, subscription: 200 };

/**
 * How many of its unions and interfaces may lead through one object to the others, in one search. The first makes them
 * all reachable, and later ones can only give a better way. GitHub's schema needs about thirty.
 */
const MOST_WAYS_THROUGH = 100;

/** A way from a root to a type in the old schema. Each step is a field, or else a fragment. */
export interface Route {
  readonly type: string;
  readonly cost: number;
  readonly operation: string;
  readonly parent?: Route;
  readonly field?: Member;
  /** The same text leads to another type in the new schema. */
  readonly isDiverted: boolean;
}

/** The shortest ways through the old schema, searched on first use and once. */
export class Routes {
  private readonly toTypes = once(() => this.search());
  private readonly fieldsByType = once(() => this.indexFields());
  private readonly returning = new Map<string, Route | undefined>();

  constructor(
    private readonly before: Schema,
    private readonly after: Schema,
    private readonly samples: Samples,
  ) {}

  /** The way to a selection in this type. */
  to(type: string): Route | undefined {
    return this.toTypes().get(type);
  }

  all(): Iterable<Route> {
    return this.toTypes().values();
  }

  /** The way to a field of this type, which may be a leaf. */
  toFieldOfType(type: string): Route | undefined {
    return remember(this.returning, type, () => {
      let best: Route | undefined;
      for (const { route, field } of this.fieldsByType().get(type) ?? []) {
        const step = (!best || best.cost > route.cost + STEP) && this.select(route, field);
        if (step && (!best || step.cost < best.cost)) best = step;
      }
      return best;
    });
  }

  root(operation: string): Route | undefined {
    const type = rootType(this.before, operation);
    if (type === undefined) return undefined;
    const now = rootType(this.after, operation);
    const cost = (OPERATION_COSTS[operation] ?? 0) + (now === type ? 0 : BROKEN);
    return { type, cost, operation, isDiverted: now !== undefined && now !== type };
  }

  spread(parent: Route, type: string): Route {
    let returned = parent;
    while (returned.parent && !returned.field) returned = returned.parent;
    // Fragments within fragments can name a type that the field never returns. That is valid, but no client does it.
    const isIdle = returned !== parent && !overlaps(this.before, returned.type, type);
    const cost =
      parent.cost + STEP + (overlaps(this.after, parent.type, type) ? 0 : BROKEN) + (isIdle ? 100 * BROKEN : 0);
    return { type, cost, operation: parent.operation, parent, isDiverted: false };
  }

  /** For one search: the fragments that lead from a route to the types that are open. */
  spreader(): (route: Route, isOpen: (type: string) => boolean) => Route[] {
    const passes = new Map<string, number>();
    return (route, isOpen) => {
      const leadsOn = (object: string): boolean => {
        const count = (passes.get(object) ?? 0) + 1;
        passes.set(object, count);
        return object === route.type || count <= MOST_WAYS_THROUGH;
      };
      return overlappingTypes(this.before, route.type, leadsOn)
        .filter(isOpen)
        .map((type) => this.spread(route, type));
    };
  }

  /** Nothing if no value can satisfy the field's arguments. */
  select(parent: Route, field: Member): Route | undefined {
    const args = this.samples.required(field.args);
    if (!args) return undefined;
    const type = namedType(field.type);
    const now = findField(this.after, parent.type, field.name);
    const isRetyped = now !== undefined && namedType(now.type) !== type;
    const isIntact =
      now !== undefined &&
      !isRetyped &&
      isComposite(kindOf(this.before, type)) === isComposite(kindOf(this.after, type)) &&
      (now.args.length === 0 ? args.length === 0 : fieldsFit(this.after, args, now.args));
    const blemishes = Math.min(args.length, 9) + Number(field.deprecation !== undefined);
    const cost = parent.cost + STEP + blemishes + (isIntact ? 0 : BROKEN);
    return { type, cost, operation: parent.operation, parent, field, isDiverted: parent.isDiverted || isRetyped };
  }

  private search(): Map<string, Route> {
    const { before } = this;
    const roots = before.root.members.flatMap(({ name }) => this.root(name) ?? []);
    const spreads = this.spreader();
    return cheapestWays(roots, (route, isOpen) => {
      const next: Route[] = [];
      for (const field of fieldsOf(before, route.type)) {
        const type = namedType(field.type);
        const step = isOpen(type) && isComposite(before.definitions.get(type)?.kind) && this.select(route, field);
        if (step) next.push(step);
      }
      return next.concat(spreads(route, isOpen));
    });
  }

  private indexFields(): Map<string, { route: Route; field: Member }[]> {
    const byType = new Map<string, { route: Route; field: Member }[]>();
    for (const route of this.all())
      fieldsOf(this.before, route.type).forEach((field) => append(byType, namedType(field.type), { route, field }));
    return byType;
  }
}
