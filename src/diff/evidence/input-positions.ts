import { memberAt, type SchemaElement } from '../../schema/model/coordinate';
import { EXECUTABLE_LOCATIONS } from '../../schema/model/reachable-types';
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
import { findCheapestPaths, STEP_COST } from './cheapest-paths';
import type { SampleValues } from './sample-values';
import { BROKEN_STEP_COST, type SelectionPath, type SelectionPaths } from './selection-paths';

type FieldOrDirective =
  { readonly selectionPath: SelectionPath } | { readonly directive: string; readonly location: string };

/** Something that takes arguments: a selected field, or a directive at a location. */
export type ArgumentOwner = FieldOrDirective & {
  readonly cost: number;
  /** Its arguments in the old schema, and in the new one if that still has it. */
  readonly args: readonly Member[];
  readonly newArgs: readonly Member[] | undefined;
};

/** A place for a value in a request: an argument, or an input field inside the value at an `outer` position. */
export interface InputPosition {
  readonly type: string;
  readonly cost: number;
  readonly argumentOwner: ArgumentOwner;
  readonly input: Member;
  readonly outer?: { readonly position: InputPosition; readonly owner: Definition };
  /** Whether the new schema expects a different named type at this position. */
  readonly isRetyped: boolean;
}

/** The shortest way to pass a value of each input type to the old schema. The search runs once, on first use. */
export class InputPositions {
  private readonly byType = once(() => this.search());

  constructor(
    private readonly before: Schema,
    private readonly after: Schema,
    private readonly samples: SampleValues,
    private readonly selectionPaths: SelectionPaths,
  ) {}

  /** The cheapest position that takes a value of this named type. */
  ofType(type: string): InputPosition | undefined {
    return this.byType().get(type);
  }

  /** The position of this particular argument or input field. */
  at(path: SchemaElement): InputPosition | undefined {
    const input = memberAt(path);
    if (!input) return undefined;
    if (path.definition.kind === 'input') {
      const outer = this.ofType(path.definition.name);
      return outer && this.inputFieldPosition(outer, path.definition, input);
    }
    const argumentOwner = this.argumentOwnerAt(path);
    return argumentOwner && this.position(argumentOwner, input);
  }

  /** A use of the field or directive that the element is, or that it is an argument of. */
  argumentOwnerAt({ definition, member }: SchemaElement): ArgumentOwner | undefined {
    if (definition.kind === 'directive') return this.directiveUse(definition, definition.relatedNames);
    const parent = this.selectionPaths.toType(definition.name);
    return parent && member && this.fieldUse(parent, member);
  }

  /**
   * A use of the directive at one of these locations that an operation can have, preferably one that the new schema
   * keeps.
   */
  directiveUse({ name, members: args }: Definition, locations: readonly string[]): ArgumentOwner | undefined {
    const usable = EXECUTABLE_LOCATIONS.filter(
      (location) => locations.includes(location) && rootType(this.before, operationTypeFor(location)) !== undefined,
    );
    const kept = this.after.definitions.get(name);
    const location = usable.find((candidate) => kept?.relatedNames.includes(candidate)) ?? usable[0];
    if (!location || !this.samples.forRequired(args)) return undefined;
    const use = { directive: name, location };
    return {
      ...use,
      cost: takesOnlyLiterals(use) ? BROKEN_STEP_COST / 2 : STEP_COST * 1.5,
      args,
      newArgs: kept?.members,
    };
  }

  private fieldUse(parent: SelectionPath, field: Member): ArgumentOwner | undefined {
    const selectionPath = this.selectionPaths.select(parent, field);
    const newArgs = findField(this.after, parent.type, field.name)?.args;
    return selectionPath && { selectionPath, cost: selectionPath.cost, args: field.args, newArgs };
  }

  private position(argumentOwner: ArgumentOwner, input: Member, outer?: InputPosition['outer']): InputPosition {
    const newInputs = outer ? this.after.definitions.get(outer.owner.name)?.members : argumentOwner.newArgs;
    const now = findNamed(newInputs, input.name);
    const type = namedType(input.type);
    const costToReach = outer ? outer.position.cost + STEP_COST : argumentOwner.cost;
    const cost = costToReach + (now?.type === input.type ? 0 : BROKEN_STEP_COST);
    return { type, cost, argumentOwner, input, outer, isRetyped: now !== undefined && namedType(now.type) !== type };
  }

  private inputFieldPosition(outer: InputPosition, owner: Definition, input: Member): InputPosition | undefined {
    // A scalar accepts any object, so nothing inside a type that became one can be refused.
    if (kindOf(this.after, owner.name) === 'scalar') return undefined;
    if (!owner.oneOf && !this.samples.forRequired(owner.members, input.name)) return undefined;
    return this.position(outer.argumentOwner, input, { position: outer, owner });
  }

  private search(): Map<string, InputPosition> {
    const { before } = this;
    const isCustom = ({ type }: Member): boolean => before.definitions.has(namedType(type));
    const starts = new Map<string, InputPosition>();
    const costOf = ({ type }: Member): number => starts.get(namedType(type))?.cost ?? Infinity;
    const addArguments = (argumentOwner: ArgumentOwner | undefined): void => {
      for (const input of argumentOwner?.args.filter(isCustom) ?? []) {
        const position = this.position(argumentOwner as ArgumentOwner, input);
        if (position.cost < costOf(input)) starts.set(position.type, position);
      }
    };
    for (const parent of this.selectionPaths.all()) {
      const mayBeCheaper = (input: Member): boolean => isCustom(input) && parent.cost + STEP_COST < costOf(input);
      for (const field of fieldsOf(before, parent.type)) {
        if (field.args.some(mayBeCheaper)) addArguments(this.fieldUse(parent, field));
      }
    }
    for (const definition of before.definitions.values()) {
      if (definition.kind === 'directive') addArguments(this.argumentOwnerAt({ definition }));
    }
    return findCheapestPaths(starts.values(), (position, canImprove) => {
      const owner = before.definitions.get(position.type);
      if (owner?.kind !== 'input') return [];
      const open = owner.members.filter((input) => isCustom(input) && canImprove(namedType(input.type)));
      return open.flatMap((input) => this.inputFieldPosition(position, owner, input) ?? []);
    });
  }
}

export function operationTypeFor(location: string): string {
  return location === 'MUTATION' || location === 'SUBSCRIPTION' ? location.toLowerCase() : 'query';
}

/** A directive on a variable definition cannot use variables itself. */
export function takesOnlyLiterals(use: FieldOrDirective): boolean {
  return 'directive' in use && use.location === 'VARIABLE_DEFINITION';
}
