import type { ASTNode, ExecutableDefinitionNode, GraphQLSchema } from 'graphql';
import { mapDefinitions } from '../../schema/model/map-schema';
import { nextTypes } from '../../schema/model/relations';
import {
  BUILT_IN_SCALARS,
  createDefinition,
  createMember,
  type Member,
  NONE,
  type Schema,
} from '../../schema/model/schema';
import { printSnapshot } from '../../schema/model/snapshot';
import { isNonNull } from '../../schema/model/type-ref';
import { closure, isRecord, memoized } from '../../support/collections';
import { graphql } from '../../support/lazy';
import { Screen } from './screen';
import { standalone, type Unit } from './unit';

export interface Refusal {
  readonly message: string;
  readonly nodes?: readonly ASTNode[];
}

/** Builds only what these definitions can touch: the whole of a large schema would take longer than the diff. */
function buildSlice(schema: Schema, nodes: Iterable<ExecutableDefinitionNode>): GraphQLSchema {
  const { buildSchema, visit } = graphql();
  const mentioned = new Set<string>();
  for (const node of nodes) visit(node, { Name: ({ value }) => void mentioned.add(value) });
  const bare = (members: readonly Member[], keeps: (member: Member) => boolean): Member[] =>
    members
      .filter(keeps)
      .map((member) => ({ ...member, description: undefined, directives: NONE, args: bare(member.args, isPassed) }));
  const isSelected = ({ name }: Member): boolean => mentioned.has(name);
  const isPassed = (input: Member): boolean => isSelected(input) || isNonNull(input.type);
  const thinned = mapDefinitions(schema, (definition) => {
    const { kind, members } = definition;
    const keeps = kind === 'object' || kind === 'interface' ? isSelected : kind === 'input' ? isPassed : () => true;
    return { ...definition, description: undefined, directives: NONE, members: bare(members, keeps) };
  });
  const starts = [...mentioned].flatMap((name) => [name, `@${name}`]);
  const needed = closure([...schema.root.members.map(({ type }) => type), ...starts], (name) =>
    nextTypes(thinned, name),
  );
  const definitions = new Map([...thinned.definitions].filter(([name]) => needed.has(name)));
  // graphql-js knows a built-in scalar only if the schema uses it.
  const usedScalars = [...BUILT_IN_SCALARS].filter((scalar) =>
    [...schema.definitions.keys()].some((name) => nextTypes(schema, name).includes(scalar)),
  );
  const members = usedScalars.map((scalar) => createMember(scalar, { type: scalar }));
  definitions.set('', createDefinition('object', 'GraphqlChangelog__Scalars', { members }));
  return buildSchema(printSnapshot({ ...thinned, definitions, entities: undefined }), {
    assumeValid: true,
    noLocation: true,
  });
}

const originals = new WeakMap<object, ASTNode>();

function copyOf(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(copyOf);
  if (!isRecord(value)) return value;
  const copy: Record<string, unknown> = {};
  for (const key in value) if (key !== 'loc') copy[key] = copyOf(value[key]);
  if (value.kind === 'Field') originals.set(copy, value as unknown as ASTNode);
  return copy;
}

/** For each error, graphql-js would count the lines of the whole file up to it. */
const withoutPlaces = memoized((node: ExecutableDefinitionNode) => copyOf(node) as ExecutableDefinitionNode);

interface Doubtful {
  readonly definitions: readonly ExecutableDefinitionNode[];
  readonly own: readonly Refusal[];
  readonly mayConflict: boolean;
}

function validateOn(
  schema: GraphQLSchema,
  { isRewritten }: Unit,
  { definitions, mayConflict }: Doubtful,
): readonly Refusal[] {
  const rules = graphql();
  const { GraphQLError, Kind, specifiedRules, validate } = rules;
  const waived = [
    ...(isRewritten ? [rules.NoUndefinedVariablesRule, rules.NoUnusedVariablesRule] : []),
    ...(mayConflict ? [] : [rules.OverlappingFieldsCanBeMergedRule]),
  ];
  try {
    const errors = validate(
      schema,
      { kind: Kind.DOCUMENT, definitions: definitions.map(withoutPlaces) },
      specifiedRules.filter((rule) => !waived.includes(rule)),
    );
    return errors.map(({ message, nodes }) => ({ message, nodes: nodes?.map((node) => originals.get(node) ?? node) }));
  } catch (error) {
    // graphql 16 throws, where it should report, for a conditional field at the top of a subscription.
    if (error instanceof GraphQLError) return [error];
    throw error;
  }
}

/** Why the schema refuses each of the operations that it refuses, by the rules of graphql-js. */
export function findRefusals(schema: Schema, units: readonly Unit[]): Map<Unit, readonly Refusal[]> {
  const screen = new Screen(schema);
  const refusals = new Map<Unit, readonly Refusal[]>();
  const doubtful = new Map<Unit, Doubtful>();
  for (const unit of units) {
    const { fault, isDoubtful, mayConflict } = screen.check(unit);
    const own = fault === undefined ? [] : [{ message: fault }];
    if (isDoubtful) doubtful.set(unit, { definitions: standalone(unit), own, mayConflict });
    else if (own.length > 0) refusals.set(unit, own);
  }
  if (doubtful.size === 0) return refusals;

  const slice = buildSlice(schema, new Set([...doubtful.values()].flatMap(({ definitions }) => definitions)));
  for (const [unit, doubt] of doubtful) {
    const all = [...doubt.own, ...validateOn(slice, unit, doubt)];
    if (all.length > 0) refusals.set(unit, all);
  }
  return refusals;
}
