import type { ASTNode, ExecutableDefinitionNode, GraphQLSchema } from 'graphql';
import { createDefinition, createMember } from '../../schema/model/create';
import { mapDefinitions } from '../../schema/model/map-schema';
import { adjacentTypes } from '../../schema/model/relations';
import { BUILT_IN_SCALARS, type Member, NONE, type Schema } from '../../schema/model/schema';
import { printSnapshot } from '../../schema/model/snapshot';
import { isNonNull } from '../../schema/model/type-ref';
import { asList, isRecord, memoized, once, reachableFrom } from '../../support/collections';
import { graphql } from '../../support/lazy';
import { type ExecutableUnit, isOperationUnit, withAllFragments } from './executable-unit';
import { FastValidator } from './fast-validator';
import { withFragmentVariables } from './fragment-arguments';
import { relayValidator } from './validate-relay';

export interface ValidationError {
  readonly message: string;
  readonly nodes?: readonly ASTNode[];
}

const UNANNOTATED = { description: undefined, directives: NONE };

/**
 * Builds only the part of the schema that these definitions can touch: all of a large one would take longer than the
 * diff.
 */
function buildPartialSchema(schema: Schema, nodes: Iterable<ExecutableDefinitionNode>): GraphQLSchema {
  const { buildSchema, visit } = graphql();
  const mentioned = new Set<string>();
  for (const node of nodes) visit(node, { Name: ({ value }) => void mentioned.add(value) });
  const stripMembers = (members: readonly Member[], keeps: (member: Member) => boolean): Member[] =>
    members.filter(keeps).map((member) => ({ ...member, ...UNANNOTATED, args: stripMembers(member.args, isPassed) }));
  const isSelected = ({ name }: Member): boolean => mentioned.has(name);
  const isPassed = (input: Member): boolean => isSelected(input) || isNonNull(input.type);
  const thinned = mapDefinitions(schema, (definition) => {
    const { kind, members } = definition;
    // graphql 16 may not know this location, and no operation has it. A directive needs one, so another stands in.
    const relatedNames = definition.relatedNames.map((name) =>
      kind === 'directive' && name === 'DIRECTIVE_DEFINITION' ? 'SCHEMA' : name,
    );
    const keeps = kind === 'object' || kind === 'interface' ? isSelected : kind === 'input' ? isPassed : () => true;
    return {
      ...definition,
      ...UNANNOTATED,
      deprecation: undefined,
      relatedNames,
      members: stripMembers(members, keeps),
    };
  });
  const starts = [...mentioned].flatMap((name) => [name, `@${name}`]);
  const needed = reachableFrom([...schema.root.members.map(({ type }) => type), ...starts], (name) =>
    adjacentTypes(thinned, name),
  );
  const definitions = new Map([...thinned.definitions].filter(([name]) => needed.has(name)));
  // graphql-js knows a built-in scalar only if the schema uses it.
  const usedScalars = [...BUILT_IN_SCALARS].filter((scalar) =>
    [...schema.definitions.keys()].some((name) => adjacentTypes(schema, name).includes(scalar)),
  );
  const members = usedScalars.map((scalar) => createMember(scalar, { type: scalar }));
  definitions.set('', createDefinition('object', 'GraphqlChangelog__Scalars', { members }));
  const sdl = printSnapshot({ ...thinned, definitions, entities: undefined });
  return buildSchema(sdl, { assumeValid: true, noLocation: true });
}

const originalFields = new WeakMap<object, ASTNode>();

function copyWithoutLocations(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(copyWithoutLocations);
  if (!isRecord(value)) return value;
  const copy: Record<string, unknown> = {};
  for (const key in value) if (key !== 'loc') copy[key] = copyWithoutLocations(value[key]);
  if (value.kind === 'Field') originalFields.set(copy, value as unknown as ASTNode);
  return copy;
}

/** A copy without `loc`. With it, graphql-js would count the lines of the whole file up to each error. */
const withoutLocations = memoized(
  (node: ExecutableDefinitionNode) => copyWithoutLocations(node) as ExecutableDefinitionNode,
);

/** What our own checks make of a unit. */
interface Screening {
  readonly unit: ExecutableUnit;
  readonly errors: readonly ValidationError[];
  /** The document that graphql-js must validate. Empty if our checks have settled all. */
  readonly definitions: readonly ExecutableDefinitionNode[];
  readonly mayConflict: boolean;
  readonly isAmbiguous: boolean;
}

function validateWithGraphqlJs(schema: GraphQLSchema, screening: Screening): readonly ValidationError[] {
  const { unit, definitions, mayConflict, isAmbiguous } = screening;
  const rules = graphql();
  const { GraphQLError, Kind, specifiedRules, validate } = rules;
  const waived = [
    ...(unit.isRewritten ? [rules.NoUndefinedVariablesRule, rules.NoUnusedVariablesRule] : []),
    ...(isAmbiguous ? [rules.VariablesInAllowedPositionRule] : []),
    ...(mayConflict ? [] : [rules.OverlappingFieldsCanBeMergedRule]),
  ];
  try {
    const errors = validate(
      schema,
      { kind: Kind.DOCUMENT, definitions: definitions.map(withoutLocations) },
      specifiedRules.filter((rule) => !waived.includes(rule)),
    );
    return errors.map(({ message, nodes }) => ({
      message,
      nodes: nodes?.map((node) => originalFields.get(node) ?? node),
    }));
  } catch (error) {
    // graphql 16 throws, where it should report, for a conditional field at the top of a subscription.
    if (error instanceof GraphQLError) return [error];
    throw error;
  }
}

/** The errors of each invalid operation, by the rules of graphql-js. Valid operations are not in the result. */
export function validateOperations(
  schema: Schema,
  units: readonly ExecutableUnit[],
): Map<ExecutableUnit, readonly ValidationError[]> {
  const fastValidator = new FastValidator(schema);
  const relayErrorOf = relayValidator(schema);
  const screenings = units.map((unit): Screening => {
    const { error, needsFullValidation, mayConflict } = fastValidator.check(unit);
    const errors = [
      ...asList(error).map((message) => ({ message })),
      ...asList(relayErrorOf(unit)).map((message) => ({ message, nodes: [] })),
    ];
    const { operation = unit.node, isAmbiguous = false } = isOperationUnit(unit) ? withFragmentVariables(unit) : {};
    const isSettled = !needsFullValidation && operation === unit.node;
    const definitions = isSettled
      ? NONE
      : withAllFragments(unit).map((node) => (node === unit.node ? operation : node));
    return { unit, errors, definitions, mayConflict, isAmbiguous };
  });
  const partial = once(() => buildPartialSchema(schema, new Set(screenings.flatMap(({ definitions }) => definitions))));
  const errorsByUnit = new Map<ExecutableUnit, readonly ValidationError[]>();
  for (const screening of screenings) {
    const { unit, errors, definitions } = screening;
    const all = definitions.length === 0 ? errors : [...errors, ...validateWithGraphqlJs(partial(), screening)];
    if (all.length > 0) errorsByUnit.set(unit, all);
  }
  return errorsByUnit;
}
