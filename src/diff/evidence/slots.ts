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

/** A place for a value in a request: an argument, or an input field inside the value at an `outer` position. */
export interface Slot {
  readonly type: string;
  readonly cost: number;
  readonly site: Site;
  readonly input: Member;
  readonly outer?: { readonly slot: Slot; readonly owner: Definition };
  /** Whether the new schema expects a different named type at this position. */
  readonly isRetyped: boolean;
}

/** The shortest way to pass a value of each input type to the old schema. The search runs once, on first use. */
export class Slots {
  private readonly byType = once(() => this.search());

  constructor(
    private readonly before: Schema,
    private readonly after: Schema,
    private readonly samples: Samples,
    private readonly selectionPaths: Routes,
  ) {}

  /** The cheapest position that takes a value of this named type. */
  ofType(type: string): Slot | undefined {
    return this.byType().get(type);
  }

  /** The position of this particular argument or input field. */
  at(path: Path): Slot | undefined {
    const input = path.argument ?? path.member;
    if (!input) return undefined;
    if (path.definition.kind === 'input') {
      const outer = this.ofType(path.definition.name);
      return outer && this.inputFieldPosition(outer, path.definition, input);
    }
    const argumentOwner = this.siteAt(path);
    return argumentOwner && this.argumentPosition(argumentOwner, input);
  }

  /** A use of the field or directive that the element is, or that it is an argument of. */
  siteAt({ definition, member }: Path): Site | undefined {
    if (definition.kind === 'directive') return this.directiveSite(definition, definition.links);
    const parent = this.selectionPaths.to(definition.name);
    const selectionPath = parent && member && this.selectionPaths.select(parent, member);
    return selectionPath && { route: selectionPath };
  }

  /**
   * A use of the directive at one of these locations that an operation can have, preferably one that the new schema
   * keeps.
   */
  directiveSite(directive: Definition, locations: readonly string[]): Site | undefined {
    const usable = EXECUTABLE_LOCATIONS.filter(
      (location) => locations.includes(location) && rootType(this.before, operationFor(location)) !== undefined,
    );
    const kept = this.after.definitions.get(directive.name)?.links;
    const location = usable.find((candidate) => kept?.includes(candidate)) ?? usable[0];
    return location && this.samples.required(directive.members) ? { directive, location } : undefined;
  }

  private position(
    argumentOwner: Site,
    input: Member,
    now: Member | undefined,
    cost: number,
    outer?: Slot['outer'],
  ): Slot {
    const type = namedType(input.type);
    const isRetyped = now !== undefined && namedType(now.type) !== type;
    return { type, cost: cost + (now?.type === input.type ? 0 : BROKEN), site: argumentOwner, input, outer, isRetyped };
  }

  private argumentPosition(argumentOwner: Site, input: Member): Slot {
    if ('directive' in argumentOwner) {
      return this.position(
        argumentOwner,
        input,
        findNamed(this.after.definitions.get(argumentOwner.directive.name)?.members, input.name),
        takesOnlyLiterals(argumentOwner) ? BROKEN / 2 : STEP * 1.5,
      );
    }
    const { parent, field, cost } = argumentOwner.route;
    const args = parent && field && findField(this.after, parent.type, field.name)?.args;
    return this.position(argumentOwner, input, findNamed(args, input.name), cost);
  }

  private inputFieldPosition(outer: Slot, owner: Definition, input: Member): Slot | undefined {
    // A scalar accepts any object, so nothing inside a type that became one can be refused.
    if (kindOf(this.after, owner.name) === 'scalar') return undefined;
    if (!owner.oneOf && !this.samples.required(owner.members, input.name)) return undefined;
    const now = findNamed(this.after.definitions.get(owner.name)?.members, input.name);
    return this.position(outer.site, input, now, outer.cost + STEP, { slot: outer, owner });
  }

  private search(): Map<string, Slot> {
    const { before } = this;
    const isCustom = ({ type }: Member): boolean => before.definitions.has(namedType(type));
    const starts = new Map<string, Slot>();
    const costOf = ({ type }: Member): number => starts.get(namedType(type))?.cost ?? Infinity;
    const addArguments = (argumentOwner: Site | undefined, inputs: readonly Member[]): void => {
      for (const input of argumentOwner ? inputs.filter(isCustom) : []) {
        const position = this.argumentPosition(argumentOwner as Site, input);
        if (position.cost < costOf(input)) starts.set(position.type, position);
      }
    };
    for (const parent of this.selectionPaths.all()) {
      const mayBeCheaper = (input: Member): boolean => isCustom(input) && parent.cost + STEP < costOf(input);
      for (const field of fieldsOf(before, parent.type)) {
        const selectionPath = field.args.some(mayBeCheaper) && this.selectionPaths.select(parent, field);
        if (selectionPath) addArguments({ route: selectionPath }, field.args);
      }
    }
    for (const definition of before.definitions.values()) {
      if (definition.kind === 'directive') addArguments(this.siteAt({ definition }), definition.members);
    }
    return cheapestWays(starts.values(), (position, canImprove) => {
      const owner = before.definitions.get(position.type);
      if (owner?.kind !== 'input') return [];
      const open = owner.members.filter((input) => isCustom(input) && canImprove(namedType(input.type)));
      return open.flatMap((input) => this.inputFieldPosition(position, owner, input) ?? []);
    });
  }
}

export function operationFor(location: string): string {
  return location === 'MUTATION' || location === 'SUBSCRIPTION' ? location.toLowerCase() : 'query';
}

/** A directive on a variable definition cannot use variables itself. */
export function takesOnlyLiterals(argumentOwner: Site): boolean {
  return 'directive' in argumentOwner && argumentOwner.location === 'VARIABLE_DEFINITION';
}
