import type { OperationDefinitionNode } from 'graphql';
import { fieldsFit, hasRepeats, literalFits } from '../../schema/model/literal-fits';
import { overlaps } from '../../schema/model/relations';
import { findNamed, isComposite, isInputKind, kindOf, type Member, type Schema } from '../../schema/model/schema';
import { isNarrowerOrEqual, isNonNull, namedType, nullable } from '../../schema/model/type-ref';
import { typeFromNode } from '../../schema/parse/from-document';
import { remember } from '../../support/collections';
import { MergeScreen } from './merge-screen';
import { isOperationUnit, type Unit } from './unit';
import { executableDirective, isField, parentTypeOf, type VariableUse, walk } from './walk';

/** A fault makes a unit invalid for certain. With neither fault nor doubt, it is valid for certain. */
export interface Screened {
  fault: string | undefined;
  isDoubtful: boolean;
  /** The doubt may be about fields that do not merge, which is by far the slowest rule of graphql-js. */
  mayConflict: boolean;
  readonly variables: Map<string, VariableUse>;
}

function isOptionalForCertain(schema: Schema, { type, defaultValue = null }: Member): boolean {
  return !isNonNull(type) || schema.isForAudience || literalFits(schema, defaultValue, type);
}

/** Their rules differ between versions of graphql-js. */
const INCREMENTAL_DELIVERY = ['defer', 'stream'];

/**
 * Settles the plain cases of validation on the model, visiting each fragment once however many operations spread it.
 * It never guesses: graphql-js decides whatever is doubtful.
 */
export class Screen {
  private readonly known = new Map<Unit, Screened>();
  private readonly merging: MergeScreen;

  constructor(private readonly schema: Schema) {
    this.merging = new MergeScreen(schema);
  }

  check(unit: Unit): Screened {
    const screened = this.unit(unit);
    // graphql-js has no verdict on a fragment alone.
    if (!isOperationUnit(unit)) return { ...screened, isDoubtful: false };
    const { operation, selectionSet } = unit.node;
    const [first, second] = selectionSet.selections;
    const isPlainSubscription =
      !second && first && isField(first) && !first.directives?.length && !first.name.value.startsWith('__');
    const isDoubtful =
      screened.isDoubtful ||
      ((operation as string) === 'subscription' && !isPlainSubscription) ||
      (screened.fault === undefined && !this.variablesFit(unit, [...screened.variables.values()]));
    return { ...screened, isDoubtful };
  }

  private variablesFit({ node, isRewritten }: Unit<OperationDefinitionNode>, uses: readonly VariableUse[]): boolean {
    const { variableDefinitions = [] } = node;
    const declared = new Map(variableDefinitions.map((definition) => [definition.variable.name.value, definition]));
    const areAllUsed = isRewritten || declared.size === new Set(uses.map(({ name }) => name)).size;
    if (declared.size !== variableDefinitions.length || !areAllUsed) return false;
    return uses.every(({ name, type, hasDefault, isOneOfField }) => {
      const definition = declared.get(name);
      if (!definition || type === undefined) return definition !== undefined || isRewritten;
      const given = typeFromNode(definition.type);
      if (isOneOfField && !isNonNull(given)) return false;
      const neverOmitted =
        hasDefault || (definition.defaultValue && (definition.defaultValue.kind as string) !== 'NullValue');
      return isNarrowerOrEqual(given, neverOmitted ? nullable(type) : type);
    });
  }

  private unit(unit: Unit): Screened {
    return remember(this.known, unit, () => {
      const result = this.alone(unit);
      for (const fragment of unit.fragments.values()) {
        const { fault, isDoubtful, mayConflict, variables } = this.unit(fragment);
        result.mayConflict ||= mayConflict;
        result.fault ??= fault;
        result.isDoubtful ||= isDoubtful;
        for (const [key, use] of variables) result.variables.set(key, use);
      }
      return result;
    });
  }

  private alone(unit: Unit): Screened {
    const { schema, merging } = this;
    const result: Screened = { fault: undefined, isDoubtful: false, mayConflict: false, variables: new Map() };
    const doubtMerging = (): void => void (result.isDoubtful = result.mayConflict = true);
    const fail = (fault: string): void => void (result.fault ??= fault);
    const doubtUnless = (isPlain: boolean): void => void (result.isDoubtful ||= !isPlain);
    const needType = (type: string, fits: (kind: ReturnType<typeof kindOf>) => boolean): void => {
      // Whether a built-in scalar exists depends on whether the schema uses it; a variable that fits a slot proves it.
      if (kindOf(schema, type) === undefined && !type.startsWith('__')) fail(`there is no type ${type}`);
      else doubtUnless(fits(kindOf(schema, type)));
    };

    if ('operation' in unit.node && parentTypeOf(schema, unit) === undefined)
      fail(`there is no ${unit.node.operation} root`);
    walk(schema, unit, {
      selections(parent, set) {
        needType(parent, isComposite);
        if (!merging.passes(unit, parent, set)) doubtMerging();
      },
      field(parent, node, field) {
        const name = node.name.value;
        if (field)
          doubtUnless(isComposite(kindOf(schema, namedType(field.type))) === (node.selectionSet !== undefined));
        else if (name.startsWith('__') || parent.startsWith('__')) doubtMerging();
        else fail(`${parent} has no field ${name}`);
      },
      spread(parent, type) {
        if (type === undefined) fail('it spreads a fragment that is not defined, or that spreads itself');
        else if (kindOf(schema, type) !== undefined) doubtUnless(overlaps(schema, parent, type));
      },
      directives(nodes, location) {
        const names = nodes.map(({ name }) => name.value);
        if (names.some((name) => INCREMENTAL_DELIVERY.includes(name))) doubtMerging();
        const isKnown = (name: string): boolean => executableDirective(schema, name)?.links.includes(location) === true;
        doubtUnless(!hasRepeats(names) && names.every(isKnown));
      },
      call(holder, args, inputs) {
        const unknown = holder.startsWith('@') ? undefined : args.find(([name]) => !findNamed(inputs, name));
        if (unknown) fail(`${holder} has no argument ${unknown[0]}`);
        else doubtUnless(fieldsFit(schema, args, inputs));
      },
      input({ input, value }) {
        // graphql 16 takes a default that does not fit its type for none.
        const isLeftToDefault = value === undefined || value?.kind === 'variable';
        if (isLeftToDefault && input.defaultValue !== undefined) doubtUnless(isOptionalForCertain(schema, input));
      },
      literal(type, value) {
        if (kindOf(schema, type) === 'scalar') doubtUnless(value.kind !== 'object' && value.kind !== 'list');
      },
      variable(use) {
        // In the literal of a custom scalar, nothing shows that the variable's own type exists.
        doubtUnless(use.type !== undefined);
        result.variables.set(`${use.name} ${use.type} ${use.hasDefault} ${use.isOneOfField}`, use);
      },
      declared(_, type, defaultValue) {
        needType(namedType(type), isInputKind);
        if (defaultValue !== undefined) doubtUnless(literalFits(schema, defaultValue, type));
      },
    });
    return result;
  }
}
