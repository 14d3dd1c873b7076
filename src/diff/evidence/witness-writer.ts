import { fieldsOf, overlaps } from '../../schema/model/relations';
import { isComposite, kindOf, type Member, rootType, type Schema } from '../../schema/model/schema';
import { isList, isNonNull, itemType, nullable } from '../../schema/model/type-ref';
import { type Fields, printArguments, printValue, sortFields, type Value, valueToJson } from '../../schema/model/value';
import type { Route, Routes } from './routes';
import type { Samples } from './samples';
import { operationFor, type Site, type Slot, takesOnlyLiterals } from './slots';
import { LEFT_OUT, MOST_STEPS, TOO_LARGE, type Witness } from './witness';

interface Variable {
  readonly name: string;
  readonly type: string;
  readonly value: Value | undefined;
}

/** A named value inside as many lists as the type has. */
export function wrapInLists(value: Value, type: string): Value {
  return isList(type) ? { kind: 'list', items: [wrapInLists(value, itemType(type))] } : value;
}

function declare(operation: string, declarations: readonly string[], directives = ''): string {
  if (declarations.length > 0) return `${operation} (${declarations.join(', ')}) ${directives}`;
  return operation === 'query' && directives === '' ? '' : `${operation} ${directives}`;
}

const declaration = (variable?: Variable): string[] => (variable ? [`$${variable.name}: ${variable.type}`] : []);

function withVariable(operation: string, variable?: Variable): Witness {
  if (variable?.value === undefined) return { operation };
  return { operation, variables: { [variable.name]: valueToJson(variable.value) } };
}

/** Spells routes and slots as operations. */
export class WitnessWriter {
  constructor(
    private readonly before: Schema,
    private readonly samples: Samples,
    private readonly routes: Routes,
  ) {}

  /** Follows the route, and selects `selection` or as little as possible at its end. */
  select(route: Route, selection = this.leastSelection(route), variable?: Variable): Witness {
    const head = declare(route.operation, declaration(variable));
    return withVariable(`${head}{ ${this.nest(route, selection)} }`, variable);
  }

  /** Selects the field that ends the route. */
  selectField(route: Route, selection?: string): Witness {
    return this.use({ route }, this.requiredArguments(route.field), undefined, selection);
  }

  /** Uses a field or directive with just its required arguments; a directive `times` times over. */
  useSite(site: Site, times = 1): Witness {
    if ('route' in site) return this.selectField(site.route);
    return this.use(site, this.samples.required(site.directive.members) ?? [], undefined, undefined, times);
  }

  /** Puts a value into the slot, or leaves the slot out. */
  pass(slot: Slot, value: Value | undefined, asVariable: boolean | 'with-default' = false): Witness | undefined {
    // Past a slot of another type a literal might still be accepted, but a variable of the old type is not.
    let variableSlot = asVariable ? slot : undefined;
    for (let [outer, steps] = [slot.outer, 0]; outer && steps <= MOST_STEPS; outer = outer.slot.outer, steps++)
      if (outer.slot.isRetyped) variableSlot = outer.slot;
    if (variableSlot && takesOnlyLiterals(slot.site)) return undefined;

    let variable: Variable | undefined;
    let current = value;
    for (let [at, steps] = [slot, 0]; ; steps++) {
      if (steps > MOST_STEPS) return LEFT_OUT;
      const { input, outer, site } = at;
      if (at === variableSlot) {
        const type = outer?.owner.oneOf ? `${nullable(input.type)}!` : input.type;
        if (isNonNull(type) && current === undefined) return undefined;
        variable =
          asVariable === 'with-default' && at === slot
            ? { name: input.name, type: `${nullable(type)} = ${printValue(current ?? null)}`, value: undefined }
            : { name: input.name, type, value: current };
        current = { kind: 'variable', text: input.name };
      }
      const own: Fields = current === undefined ? [] : [[input.name, current]];
      if (!outer) {
        const others = this.samples.required(
          'route' in site ? (site.route.field?.args ?? []) : site.directive.members,
          input.name,
        );
        return others && this.use(site, sortFields([...others, ...own]), variable);
      }
      const others = outer.owner.oneOf && own.length > 0 ? [] : this.samples.fieldsWithout(outer.owner, input.name);
      if (!others) return undefined;
      current = wrapInLists({ kind: 'object', fields: sortFields([...others, ...own]) }, outer.slot.input.type);
      at = outer.slot;
    }
  }

  /** The steps of the route after `start`, around a selection. */
  nest(route: Route, selection: string, start?: Route): string {
    // Without the fragment, the new schema would read the selection against another type.
    let text = route.isDiverted ? `... on ${route.type} { ${selection} }` : selection;
    for (let [step, steps] = [route, 1]; step.parent && step !== start; step = step.parent, steps++) {
      if (steps > MOST_STEPS) return TOO_LARGE;
      const head = step.field
        ? step.field.name + printArguments(this.requiredArguments(step.field))
        : `... on ${step.type}`;
      text = `${head} { ${text} }`;
    }
    return text;
  }

  /** The field that ends the route, with its arguments and as little as possible inside. */
  fieldText(route: Route, args = this.requiredArguments(route.field), selection?: string): string {
    const inner = selection ?? (isComposite(kindOf(this.before, route.type)) ? '__typename' : undefined);
    return `${route.field?.name}${printArguments(args)}${inner === undefined ? '' : ` { ${inner} }`}`;
  }

  private requiredArguments(field: Member | undefined): Fields {
    return this.samples.required(field?.args ?? []) ?? [];
  }

  /** `__typename`, except at the top of a subscription, where the spec forbids it. */
  private leastSelection(route: Route): string {
    let top: Route | undefined = route;
    while (top && !top.field) top = top.parent;
    const root = rootType(this.before, 'subscription') ?? '';
    if (top || route.operation !== 'subscription' || !overlaps(this.before, route.type, root)) return '__typename';
    const parent = route.type === root ? route : this.routes.spread(route, root);
    const steps = fieldsOf(this.before, root).flatMap((field) => this.routes.select(parent, field) ?? []);
    const [cheapest] = steps.sort((a, b) => a.cost - b.cost);
    const text = cheapest ? this.fieldText(cheapest) : '__typename';
    return parent === route ? text : `... on ${root} { ${text} }`;
  }

  private use(site: Site, args: Fields, variable?: Variable, selection?: string, times = 1): Witness {
    if ('route' in site)
      return this.select(site.route.parent ?? site.route, this.fieldText(site.route, args, selection), variable);
    const applied = Array<string>(times)
      .fill(site.directive.name + printArguments(args))
      .join(' ');
    return withVariable(this.withDirective(site.location, applied, variable), variable);
  }

  private withDirective(location: string, applied: string, variable?: Variable): string {
    const operation = operationFor(location);
    const root = this.routes.root(operation) as Route;
    const head = declare(operation, declaration(variable));
    switch (location) {
      case 'FIELD':
        return `${head}{ __typename ${applied} }`;
      case 'INLINE_FRAGMENT':
        return `${head}{ ... ${applied} { __typename } }`;
      case 'FRAGMENT_SPREAD':
        return `${head}{ ...F ${applied} } fragment F on ${root.type} { __typename }`;
      case 'FRAGMENT_DEFINITION':
        return `${head}{ ...F } fragment F on ${root.type} ${applied} { __typename }`;
      case 'VARIABLE_DEFINITION':
        return `query ($if: Boolean! = true ${applied}) { __typename @include(if: $if) }`;
      default:
        return `${declare(operation, declaration(variable), `${applied} `)}{ ${this.leastSelection(root)} }`;
    }
  }
}
