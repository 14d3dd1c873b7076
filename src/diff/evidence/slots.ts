import type { Path } from '../../schema/model/coordinate';
import { EXECUTABLE_LOCATIONS } from '../../schema/model/reach';
import { fieldsOf } from '../../schema/model/relations';
import {
  type Definition,
  findField,
  findNamed,
  kindOf,
  type Member,
  rootType,
  type Schema,
} from '../../schema/model/schema';
import { namedType } from '../../schema/model/type-ref';
import { once } from '../../support/collections';
import { cheapestWays, STEP } from './cheapest';
import { BROKEN, type Route, type Routes } from './routes';
import type { Samples } from './samples';

/** Something that takes arguments: a selected field, or a directive at a location. */
export type Site = { readonly route: Route } | { readonly directive: Definition; readonly location: string };

/** A place for a value in a request: an argument, or a field inside the value of another slot. */
export interface Slot {
  readonly type: string;
  readonly cost: number;
  readonly site: Site;
  readonly input: Member;
  readonly outer?: { readonly slot: Slot; readonly owner: Definition };
  /** The new schema wants another named type here. */
  readonly isRetyped: boolean;
}

/** The shortest ways to pass a value to the old schema, searched on first use and once. */
export class Slots {
  private readonly byType = once(() => this.search());

  constructor(
    private readonly before: Schema,
    private readonly after: Schema,
    private readonly samples: Samples,
    private readonly routes: Routes,
  ) {}

  /** A slot that takes a value of this type. */
  ofType(type: string): Slot | undefined {
    return this.byType().get(type);
  }

  /** The slot of this very argument or input field. */
  at(path: Path): Slot | undefined {
    const input = path.argument ?? path.member;
    if (!input) return undefined;
    if (path.definition.kind === 'input') {
      const outer = this.ofType(path.definition.name);
      return outer && this.inside(outer, path.definition, input);
    }
    const site = this.siteAt(path);
    return site && this.argument(site, input);
  }

  /** The field or directive that this path is, or is an argument of. */
  siteAt({ definition, member }: Path): Site | undefined {
    if (definition.kind === 'directive') return this.directiveSite(definition, definition.links);
    const parent = this.routes.to(definition.name);
    const route = parent && member && this.routes.select(parent, member);
    return route && { route };
  }

  /** The directive at the best of these locations that an operation has. */
  directiveSite(directive: Definition, locations: readonly string[]): Site | undefined {
    const usable = EXECUTABLE_LOCATIONS.filter(
      (location) => locations.includes(location) && rootType(this.before, operationFor(location)) !== undefined,
    );
    const kept = this.after.definitions.get(directive.name)?.links;
    const location = usable.find((candidate) => kept?.includes(candidate)) ?? usable[0];
    return location && this.samples.required(directive.members) ? { directive, location } : undefined;
  }

  private slot(site: Site, input: Member, now: Member | undefined, cost: number, outer?: Slot['outer']): Slot {
    const type = namedType(input.type);
    const isRetyped = now !== undefined && namedType(now.type) !== type;
    return { type, cost: cost + (now?.type === input.type ? 0 : BROKEN), site, input, outer, isRetyped };
  }

  private argument(site: Site, input: Member): Slot {
    if ('directive' in site) {
      return this.slot(
        site,
        input,
        findNamed(this.after.definitions.get(site.directive.name)?.members, input.name),
        takesOnlyLiterals(site) ? BROKEN / 2 : STEP * 1.5,
      );
    }
    const { parent, field, cost } = site.route;
    const args = parent && field && findField(this.after, parent.type, field.name)?.args;
    return this.slot(site, input, findNamed(args, input.name), cost);
  }

  private inside(outer: Slot, owner: Definition, input: Member): Slot | undefined {
    // A scalar accepts any object, so nothing inside a type that became one can be refused.
    if (kindOf(this.after, owner.name) === 'scalar') return undefined;
    if (!owner.oneOf && !this.samples.required(owner.members, input.name)) return undefined;
    const now = findNamed(this.after.definitions.get(owner.name)?.members, input.name);
    return this.slot(outer.site, input, now, outer.cost + STEP, { slot: outer, owner });
  }

  private search(): Map<string, Slot> {
    const { before } = this;
    const isCustom = ({ type }: Member): boolean => before.definitions.has(namedType(type));
    const starts = new Map<string, Slot>();
    const costOf = ({ type }: Member): number => starts.get(namedType(type))?.cost ?? Infinity;
    const enter = (site: Site | undefined, inputs: readonly Member[]): void => {
      for (const input of site ? inputs.filter(isCustom) : []) {
        const slot = this.argument(site as Site, input);
        if (slot.cost < costOf(input)) starts.set(slot.type, slot);
      }
    };
    for (const parent of this.routes.all()) {
      const mayBeCheaper = (input: Member): boolean => isCustom(input) && parent.cost + STEP < costOf(input);
      for (const field of fieldsOf(before, parent.type)) {
        const route = field.args.some(mayBeCheaper) && this.routes.select(parent, field);
        if (route) enter({ route }, field.args);
      }
    }
    for (const definition of before.definitions.values()) {
      if (definition.kind === 'directive') enter(this.siteAt({ definition }), definition.members);
    }
    return cheapestWays(starts.values(), (slot, isOpen) => {
      const owner = before.definitions.get(slot.type);
      if (owner?.kind !== 'input') return [];
      const open = owner.members.filter((input) => isCustom(input) && isOpen(namedType(input.type)));
      return open.flatMap((input) => this.inside(slot, owner, input) ?? []);
    });
  }
}

export function operationFor(location: string): string {
  return location === 'MUTATION' || location === 'SUBSCRIPTION' ? location.toLowerCase() : 'query';
}

/** A directive on a variable definition cannot use variables itself. */
export function takesOnlyLiterals(site: Site): boolean {
  return 'directive' in site && site.location === 'VARIABLE_DEFINITION';
}
