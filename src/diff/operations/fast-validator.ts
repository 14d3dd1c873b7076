import type { OperationDefinitionNode } from 'graphql';
import { fieldsFit, hasRepeats, literalFits } from '../../schema/model/literal-fits';
import { overlaps } from '../../schema/model/relations';
import { findNamed, isComposite, isInputKind, kindOf, type Member, type Schema } from '../../schema/model/schema';
import { isNarrowerOrEqual, isNonNull, namedType, nullable } from '../../schema/model/type-ref';
import { typeFromNode } from '../../schema/parse/from-document';
import { getOrCreate } from '../../support/collections';
import { type ExecutableUnit, isOperationUnit } from './executable-unit';
import { FastMergeCheck } from './fast-merge-check';
import { executableDirective, isField, parentTypeOf, type VariableUse, walkUnit } from './walk';

/**
 * With an `error`, the unit is certainly invalid. With no error and no `needsFullValidation`, it is certainly valid.
 */
export interface FastValidationResult {
  error: string | undefined;
  needsFullValidation: boolean;
  /** Whether full validation must include the rule for overlapping fields, by far the slowest rule of graphql-js. */
  mayConflict: boolean;
  readonly variables: Map<string, VariableUse>;
}

function isOptionalForCertain(schema: Schema, { type, defaultValue = null }: Member): boolean {
  return !isNonNull(type) || schema.isForAudience || literalFits(schema, defaultValue, type);
}

/** The validation rules for `@defer` and `@stream` differ between versions of graphql-js, so they are left to it. */
const INCREMENTAL_DELIVERY = ['defer', 'stream'];

/**
 * Validates the simple cases on our schema model, visiting each fragment once however many operations spread it. It
 * never guesses: whatever it cannot decide is marked for full validation by graphql-js.
 */
export class FastValidator {
  private readonly resultsByUnit = new Map<ExecutableUnit, FastValidationResult>();
  private readonly merging: FastMergeCheck;

  constructor(private readonly schema: Schema) {
    this.merging = new FastMergeCheck(schema);
  }

  check(unit: ExecutableUnit): FastValidationResult {
    const screened = this.unit(unit);
    // graphql-js cannot validate a fragment without an operation, so the fast result is final.
    if (!isOperationUnit(unit)) return { ...screened, needsFullValidation: false };
    const { operation, selectionSet } = unit.node;
    const [first, second] = selectionSet.selections;
    const isPlainSubscription =
      !second && first && isField(first) && !first.directives?.length && !first.name.value.startsWith('__');
    const needsFullValidation =
      screened.needsFullValidation ||
      ((operation as string) === 'subscription' && !isPlainSubscription) ||
      (screened.error === undefined && !this.variablesFit(unit, [...screened.variables.values()]));
    return { ...screened, needsFullValidation };
  }

  private variablesFit(
    { node, isRewritten }: ExecutableUnit<OperationDefinitionNode>,
    uses: readonly VariableUse[],
  ): boolean {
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

  private unit(unit: ExecutableUnit): FastValidationResult {
    return getOrCreate(this.resultsByUnit, unit, () => {
      const result = this.checkOwnText(unit);
      for (const fragment of unit.fragments.values()) {
        const { error, needsFullValidation, mayConflict, variables } = this.unit(fragment);
        result.mayConflict ||= mayConflict;
        result.error ??= error;
        result.needsFullValidation ||= needsFullValidation;
        for (const [key, use] of variables) result.variables.set(key, use);
      }
      return result;
    });
  }

  private checkOwnText(unit: ExecutableUnit): FastValidationResult {
    const { schema, merging } = this;
    const result: FastValidationResult = {
      error: undefined,
      needsFullValidation: false,
      mayConflict: false,
      variables: new Map(),
    };
    const deferMergeCheck = (): void => void (result.needsFullValidation = result.mayConflict = true);
    const fail = (error: string): void => void (result.error ??= error);
    const deferUnless = (isPlain: boolean): void => void (result.needsFullValidation ||= !isPlain);
    const requireType = (type: string, fits: (kind: ReturnType<typeof kindOf>) => boolean): void => {
      // A built-in scalar exists only if the schema uses it. A variable that fits the position where it is used proves
      // that.
      if (kindOf(schema, type) === undefined && !type.startsWith('__')) fail(`there is no type ${type}`);
      else deferUnless(fits(kindOf(schema, type)));
    };

    if ('operation' in unit.node && parentTypeOf(schema, unit) === undefined)
      fail(`there is no ${unit.node.operation} root`);
    walkUnit(schema, unit, {
      selections(parent, set) {
        requireType(parent, isComposite);
        if (!merging.passes(unit, parent, set)) deferMergeCheck();
      },
      field(parent, node, field) {
        const name = node.name.value;
        if (field)
          deferUnless(isComposite(kindOf(schema, namedType(field.type))) === (node.selectionSet !== undefined));
        else if (name.startsWith('__') || parent.startsWith('__')) deferMergeCheck();
        else fail(`${parent} has no field ${name}`);
      },
      spread(parent, type) {
        if (type === undefined) fail('it spreads a fragment that is not defined, or that spreads itself');
        else if (kindOf(schema, type) !== undefined) deferUnless(overlaps(schema, parent, type));
      },
      directives(nodes, location) {
        const names = nodes.map(({ name }) => name.value);
        if (names.some((name) => INCREMENTAL_DELIVERY.includes(name))) deferMergeCheck();
        const isKnown = (name: string): boolean =>
          executableDirective(schema, name)?.relatedNames.includes(location) === true;
        deferUnless(!hasRepeats(names) && names.every(isKnown));
      },
      argumentList(holder, args, inputs) {
        const unknown = holder.startsWith('@') ? undefined : args.find(([name]) => !findNamed(inputs, name));
        if (unknown) fail(`${holder} has no argument ${unknown[0]}`);
        else deferUnless(fieldsFit(schema, args, inputs));
      },
      input({ input, value }) {
        // graphql 16 takes a default that does not fit its type for none.
        const isLeftToDefault = value === undefined || value?.kind === 'variable';
        if (isLeftToDefault && input.defaultValue !== undefined) deferUnless(isOptionalForCertain(schema, input));
      },
      literal(type, value) {
        if (kindOf(schema, type) === 'scalar') deferUnless(value.kind !== 'object' && value.kind !== 'list');
      },
      variable(use) {
        // In the literal of a custom scalar, nothing shows that the variable's own type exists.
        deferUnless(use.type !== undefined);
        result.variables.set(`${use.name} ${use.type} ${use.hasDefault} ${use.isOneOfField}`, use);
      },
      variableDefinition(_, type, defaultValue) {
        requireType(namedType(type), isInputKind);
        if (defaultValue !== undefined) deferUnless(literalFits(schema, defaultValue, type));
      },
    });
    return result;
  }
}
