import { fieldsOf, overlaps } from '../../schema/model/relations';
import { isComposite, kindOf, rootType, type Schema } from '../../schema/model/schema';
import { isList, isNonNull, itemType, nullable } from '../../schema/model/type-ref';
import { type Fields, printArguments, printValue, sortFields, type Value, valueToJson } from '../../schema/model/value';
import { cheapestOf } from './cheapest-paths';
import { type ArgumentOwner, type InputPosition, operationTypeFor, takesOnlyLiterals } from './input-positions';
import type { SampleValues } from './sample-values';
import type { SelectionPath, SelectionPaths } from './selection-paths';
import { MAX_WITNESS_STEPS, OMITTED_WITNESS, TOO_LARGE, type Witness } from './witness';

interface Variable {
  readonly name: string;
  readonly type: string;
  readonly value: Value | undefined;
}

/** Wraps a value in as many lists as the type has: `1` becomes `[[1]]` for `[[Int]]`. */
export function wrapInLists(value: Value, type: string): Value {
  return isList(type) ? { kind: 'list', items: [wrapInLists(value, itemType(type))] } : value;
}

function printOperationHead(operation: string, variable: Variable | undefined, directives = ''): string {
  if (variable) return `${operation} ($${variable.name}: ${variable.type}) ${directives}`;
  return operation === 'query' && directives === '' ? '' : `${operation} ${directives}`;
}

/** The position and those around it, innermost first, as far as a witness may nest. */
function positionsOutwards(position: InputPosition): InputPosition[] {
  const positions = [position];
  for (const { outer } of positions) if (outer && positions.length <= MAX_WITNESS_STEPS) positions.push(outer.position);
  return positions;
}

function withVariable(operation: string, variable?: Variable): Witness {
  if (variable?.value === undefined) return { operation };
  return { operation, variables: { [variable.name]: valueToJson(variable.value) } };
}

/** Prints selection paths and input positions as complete operations. */
export class WitnessWriter {
  constructor(
    private readonly before: Schema,
    private readonly samples: SampleValues,
    private readonly selectionPaths: SelectionPaths,
  ) {}

  /** An operation that follows the path and selects `selection` at its end, by default as little as possible. */
  select(selectionPath: SelectionPath, selection = this.minimalSelection(selectionPath), variable?: Variable): Witness {
    const head = printOperationHead(selectionPath.operation, variable);
    return withVariable(`${head}{ ${this.wrapInPath(selectionPath, selection)} }`, variable);
  }

  /** An operation that selects the last field of the path, by default with its required arguments. */
  selectField(selectionPath: SelectionPath, args?: Fields, variable?: Variable): Witness {
    return this.select(selectionPath.parent ?? selectionPath, this.printLastField(selectionPath, args), variable);
  }

  /**
   * An operation that uses a field or directive with only its required arguments. A directive is applied `times` times.
   */
  useArgumentOwner(argumentOwner: ArgumentOwner, times = 1): Witness {
    return this.writeUse(argumentOwner, this.samples.forRequired(argumentOwner.args) ?? [], undefined, times);
  }

  /** An operation that passes `value` at the position, or omits that input if `value` is `undefined`. */
  pass(position: InputPosition, value: Value | undefined, asVariable?: boolean | 'with-default'): Witness | undefined {
    const positions = positionsOutwards(position);
    // If an enclosing position changed its type, a literal might still be accepted there, but a variable of the old
    // type is not.
    const variablePosition = positions.findLast((at) => (at === position ? asVariable : at.isRetyped));
    if (variablePosition && takesOnlyLiterals(position.argumentOwner)) return undefined;

    let variable: Variable | undefined;
    let current = value;
    for (const at of positions) {
      const { input, outer, argumentOwner } = at;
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
        const others = this.samples.forRequired(argumentOwner.args, input.name);
        return others && this.writeUse(argumentOwner, sortFields([...others, ...own]), variable);
      }
      const others = outer.owner.oneOf && own.length > 0 ? [] : this.samples.fieldsExcept(outer.owner, input.name);
      if (!others) return undefined;
      current = wrapInLists({ kind: 'object', fields: sortFields([...others, ...own]) }, outer.position.input.type);
    }
    return OMITTED_WITNESS;
  }

  /**
   * Wraps a selection in the fields and fragments of the path that come after `start`: `user { ... on Admin { id } }`.
   */
  wrapInPath(selectionPath: SelectionPath, selection: string, start?: SelectionPath): string {
    // Without the fragment, the new schema would read the selection against another type.
    let text = selectionPath.leadsToOtherType ? `... on ${selectionPath.type} { ${selection} }` : selection;
    for (let [step, steps] = [selectionPath, 1]; step.parent && step !== start; step = step.parent, steps++) {
      if (steps > MAX_WITNESS_STEPS) return TOO_LARGE;
      const head = step.field ? step.field.name + printArguments(this.requiredArguments(step)) : `... on ${step.type}`;
      text = `${head} { ${text} }`;
    }
    return text;
  }

  /**
   * Prints the last field of the path with its arguments and, if it needs one, a selection: `user(id: "1") { __typename
   * }`.
   */
  printLastField(path: SelectionPath, args = this.requiredArguments(path), selection = '__typename'): string {
    const inner = isComposite(kindOf(this.before, path.type)) ? ` { ${selection} }` : '';
    return `${path.field?.name}${printArguments(args)}${inner}`;
  }

  private requiredArguments({ field }: SelectionPath): Fields {
    return this.samples.forRequired(field?.args ?? []) ?? [];
  }

  /** `__typename`, except at the top of a subscription, where the spec forbids it. */
  private minimalSelection(selectionPath: SelectionPath): string {
    let top: SelectionPath | undefined = selectionPath;
    while (top && !top.field) top = top.parent;
    const root = rootType(this.before, 'subscription') ?? '';
    if (top || selectionPath.operation !== 'subscription' || !overlaps(this.before, selectionPath.type, root))
      return '__typename';
    const parent = selectionPath.type === root ? selectionPath : this.selectionPaths.spread(selectionPath, root);
    const cheapest = cheapestOf(fieldsOf(this.before, root).map((field) => this.selectionPaths.select(parent, field)));
    const text = cheapest ? this.printLastField(cheapest) : '__typename';
    return parent === selectionPath ? text : `... on ${root} { ${text} }`;
  }

  private writeUse(argumentOwner: ArgumentOwner, args: Fields, variable: Variable | undefined, times = 1): Witness {
    if ('selectionPath' in argumentOwner) return this.selectField(argumentOwner.selectionPath, args, variable);
    const applied = ` ${argumentOwner.directive}${printArguments(args)}`.repeat(times).trimStart();
    return withVariable(this.withDirective(argumentOwner.location, applied, variable), variable);
  }

  private withDirective(location: string, applied: string, variable?: Variable): string {
    const operation = operationTypeFor(location);
    const root = this.selectionPaths.root(operation) as SelectionPath;
    const head = printOperationHead(operation, variable);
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
        return `${printOperationHead(operation, variable, `${applied} `)}{ ${this.minimalSelection(root)} }`;
    }
  }
}
