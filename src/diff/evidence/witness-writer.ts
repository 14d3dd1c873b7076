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

/** Wraps a value in as many lists as the type has: `1` becomes `[[1]]` for `[[Int]]`. */
export function wrapInLists(value: Value, type: string): Value {
  return isList(type) ? { kind: 'list', items: [wrapInLists(value, itemType(type))] } : value;
}

function printOperationHead(operation: string, declarations: readonly string[], directives = ''): string {
  if (declarations.length > 0) return `${operation} (${declarations.join(', ')}) ${directives}`;
  return operation === 'query' && directives === '' ? '' : `${operation} ${directives}`;
}

const variableDefinitions = (variable?: Variable): string[] =>
  variable ? [`$${variable.name}: ${variable.type}`] : [];

function withVariable(operation: string, variable?: Variable): Witness {
  if (variable?.value === undefined) return { operation };
  return { operation, variables: { [variable.name]: valueToJson(variable.value) } };
}

/** Prints selection paths and input positions as complete operations. */
export class WitnessWriter {
  constructor(
    private readonly before: Schema,
    private readonly samples: Samples,
    private readonly selectionPaths: Routes,
  ) {}

  /** An operation that follows the path and selects `selection` at its end, by default as little as possible. */
  select(selectionPath: Route, selection = this.minimalSelection(selectionPath), variable?: Variable): Witness {
    const head = printOperationHead(selectionPath.operation, variableDefinitions(variable));
    return withVariable(`${head}{ ${this.nest(selectionPath, selection)} }`, variable);
  }

  /** An operation that selects the last field of the path. */
  selectField(selectionPath: Route, selection?: string): Witness {
    return this.writeUse({ route: selectionPath }, this.requiredArguments(selectionPath.field), undefined, selection);
  }

  /**
   * An operation that uses a field or directive with only its required arguments. A directive is applied `times` times.
   */
  useSite(argumentOwner: Site, times = 1): Witness {
    if ('route' in argumentOwner) return this.selectField(argumentOwner.route);
    return this.writeUse(
      argumentOwner,
      this.samples.required(argumentOwner.directive.members) ?? [],
      undefined,
      undefined,
      times,
    );
  }

  /** An operation that passes `value` at the position, or omits that input if `value` is `undefined`. */
  pass(position: Slot, value: Value | undefined, asVariable: boolean | 'with-default' = false): Witness | undefined {
    // If an enclosing position changed its type, a literal might still be accepted there, but a variable of the old
    // type is not.
    let variablePosition = asVariable ? position : undefined;
    for (let [outer, steps] = [position.outer, 0]; outer && steps <= MOST_STEPS; outer = outer.slot.outer, steps++)
      if (outer.slot.isRetyped) variablePosition = outer.slot;
    if (variablePosition && takesOnlyLiterals(position.site)) return undefined;

    let variable: Variable | undefined;
    let current = value;
    for (let [at, steps] = [position, 0]; ; steps++) {
      if (steps > MOST_STEPS) return LEFT_OUT;
      const { input, outer, site: argumentOwner } = at;
      if (at === variablePosition) {
        const type = outer?.owner.oneOf ? `${nullable(input.type)}!` : input.type;
        if (isNonNull(type) && current === undefined) return undefined;
        variable =
          asVariable === 'with-default' && at === position
            ? { name: input.name, type: `${nullable(type)} = ${printValue(current ?? null)}`, value: undefined }
            : { name: input.name, type, value: current };
        current = { kind: 'variable', text: input.name };
      }
      const own: Fields = current === undefined ? [] : [[input.name, current]];
      if (!outer) {
        const others = this.samples.required(
          'route' in argumentOwner ? (argumentOwner.route.field?.args ?? []) : argumentOwner.directive.members,
          input.name,
        );
        return others && this.writeUse(argumentOwner, sortFields([...others, ...own]), variable);
      }
      const others = outer.owner.oneOf && own.length > 0 ? [] : this.samples.fieldsWithout(outer.owner, input.name);
      if (!others) return undefined;
      current = wrapInLists({ kind: 'object', fields: sortFields([...others, ...own]) }, outer.slot.input.type);
      at = outer.slot;
    }
  }

  /**
   * Wraps a selection in the fields and fragments of the path that come after `start`: `user { ... on Admin { id } }`.
   */
  nest(selectionPath: Route, selection: string, start?: Route): string {
    // Without the fragment, the new schema would read the selection against another type.
    let text = selectionPath.isDiverted ? `... on ${selectionPath.type} { ${selection} }` : selection;
    for (let [step, steps] = [selectionPath, 1]; step.parent && step !== start; step = step.parent, steps++) {
      if (steps > MOST_STEPS) return TOO_LARGE;
      const head = step.field
        ? step.field.name + printArguments(this.requiredArguments(step.field))
        : `... on ${step.type}`;
      text = `${head} { ${text} }`;
    }
    return text;
  }

  /**
   * Prints the last field of the path with its arguments and, if it needs one, a selection: `user(id: "1") { __typename
   * }`.
   */
  fieldText(selectionPath: Route, args = this.requiredArguments(selectionPath.field), selection?: string): string {
    const inner = selection ?? (isComposite(kindOf(this.before, selectionPath.type)) ? '__typename' : undefined);
    return `${selectionPath.field?.name}${printArguments(args)}${inner === undefined ? '' : ` { ${inner} }`}`;
  }

  private requiredArguments(field: Member | undefined): Fields {
    return this.samples.required(field?.args ?? []) ?? [];
  }

  /** `__typename`, except at the top of a subscription, where the spec forbids it. */
  private minimalSelection(selectionPath: Route): string {
    let top: Route | undefined = selectionPath;
    while (top && !top.field) top = top.parent;
    const root = rootType(this.before, 'subscription') ?? '';
    if (top || selectionPath.operation !== 'subscription' || !overlaps(this.before, selectionPath.type, root))
      return '__typename';
    const parent = selectionPath.type === root ? selectionPath : this.selectionPaths.spread(selectionPath, root);
    const steps = fieldsOf(this.before, root).flatMap((field) => this.selectionPaths.select(parent, field) ?? []);
    const [cheapest] = steps.sort((a, b) => a.cost - b.cost);
    const text = cheapest ? this.fieldText(cheapest) : '__typename';
    return parent === selectionPath ? text : `... on ${root} { ${text} }`;
  }

  private writeUse(argumentOwner: Site, args: Fields, variable?: Variable, selection?: string, times = 1): Witness {
    if ('route' in argumentOwner)
      return this.select(
        argumentOwner.route.parent ?? argumentOwner.route,
        this.fieldText(argumentOwner.route, args, selection),
        variable,
      );
    const applied = Array<string>(times)
      .fill(argumentOwner.directive.name + printArguments(args))
      .join(' ');
    return withVariable(this.withDirective(argumentOwner.location, applied, variable), variable);
  }

  private withDirective(location: string, applied: string, variable?: Variable): string {
    const operation = operationFor(location);
    const root = this.selectionPaths.root(operation) as Route;
    const head = printOperationHead(operation, variableDefinitions(variable));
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
        return `${printOperationHead(operation, variableDefinitions(variable), `${applied} `)}{ ${this.minimalSelection(root)} }`;
    }
  }
}
