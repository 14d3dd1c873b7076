import type {
  ArgumentNode,
  DirectiveNode,
  FieldNode,
  FragmentSpreadNode,
  InlineFragmentNode,
  OperationDefinitionNode,
  SelectionNode,
  SelectionSetNode,
} from 'graphql';
import { createDefinition, createMember } from '../../schema/model/create';
import {
  type Definition,
  findField,
  findNamed,
  type Member,
  NONE,
  rootType,
  type Schema,
} from '../../schema/model/schema';
import { isList, itemType, namedType } from '../../schema/model/type-ref';
import { type Fields, fieldValue, type Value, valueFromNode } from '../../schema/model/value';
import { typeFromNode } from '../../schema/parse/from-document';
import { compareText, getOrCreate } from '../../support/collections';
import type { ExecutableUnit } from './executable-unit';

/** An argument or input field in a request. `holder` is its owner: `Type.field`, `@directive` or an input type. */
interface InputUse {
  readonly holder: string;
  readonly input: Member;
  /** `undefined` if the request leaves it out. */
  readonly value: Value | undefined;
}

export interface VariableUse {
  readonly name: string;
  /** The type expected where the variable is used. It is unknown inside the literal of a custom scalar. */
  readonly type: string | undefined;
  readonly hasDefault: boolean;
  readonly isOneOfField: boolean;
}

/**
 * Callbacks for each use that an operation or fragment makes of a schema. The walk does not enter a field that the
 * schema lacks, unless `possibleOwners` is given.
 */
export interface UnitVisitor {
  field?(parent: string, node: FieldNode, field: Member | undefined): void;
  selections?(parent: string, node: SelectionSetNode): void;
  /** `type` is missing for an unknown fragment. */
  spread?(parent: string, type: string | undefined): void;
  directives?(nodes: readonly DirectiveNode[], location: string): void;
  /** The arguments of a field or directive. */
  argumentList?(holder: string, args: Fields, inputs: readonly Member[]): void;
  input?(use: InputUse): void;
  /** A literal of a named type. */
  literal?(type: string, value: NonNullable<Value>): void;
  variable?(use: VariableUse): void;
  variableDefinition?(name: string, type: string, defaultValue: Value | undefined): void;
  /**
   * Makes the walk continue inside types that the schema lacks. Returns the known types that a field there may belong
   * to.
   */
  possibleOwners?(parent: string, field: string): readonly string[];
  /** Looks a field up elsewhere, when the schema lacks the field or one of the arguments passed to it. */
  fallbackField?(parent: string, field: string): Member | undefined;
}

const TYPENAME = createMember('__typename', { type: 'String!' });
const SKIP_OR_INCLUDE = createDefinition('directive', '', {
  members: [createMember('if', { type: 'Boolean!' })],
  relatedNames: ['FIELD', 'FRAGMENT_SPREAD', 'INLINE_FRAGMENT'],
});

export function selectedField(schema: Schema, parent: string, name: string): Member | undefined {
  return name === '__typename' ? TYPENAME : findField(schema, parent, name);
}

export function executableDirective(schema: Schema, name: string): Definition | undefined {
  return name === 'skip' || name === 'include' ? SKIP_OR_INCLUDE : schema.definitions.get(`@${name}`);
}

export const isField = (node: SelectionNode): node is FieldNode => (node.kind as string) === 'Field';
export const isSpread = (node: FragmentSpreadNode | InlineFragmentNode): node is FragmentSpreadNode =>
  (node.kind as string) === 'FragmentSpread';

export function argumentsOf(node: { readonly arguments?: readonly ArgumentNode[] }): Fields {
  return node.arguments?.length ? node.arguments.map(({ name, value }) => [name.value, valueFromNode(value)]) : NONE;
}

/** Whether the schema has the selected field, and each argument that is passed to it. */
export const fitsField = (node: FieldNode, field: Member | undefined): boolean =>
  field !== undefined && !node.arguments?.some(({ name }) => !findNamed(field.args, name.value));

/** The type that a unit's outermost selection is on. */
export function parentTypeOf(schema: Schema, { node }: ExecutableUnit): string | undefined {
  return 'operation' in node ? rootType(schema, node.operation) : node.typeCondition.name.value;
}

/**
 * Walks one operation or fragment without entering the fragments that it spreads. `values` are further input values to
 * walk, each with its type, such as those that Relay's `@arguments` passes.
 */
export function walkUnit(
  schema: Schema,
  unit: ExecutableUnit,
  visitor: UnitVisitor,
  values: readonly (readonly [Value, string])[] = NONE,
): void {
  // A field of an unknown type is tried on several owners. This keeps its selection set from being walked twice for one
  // type.
  const walked = new Map<SelectionSetNode, Set<string>>();

  function walkValue(value: Value, type: string | undefined, hasDefault = false, isOneOfField = false): void {
    if (value === null) return;
    if (value.kind === 'variable') return visitor.variable?.({ name: value.text, type, hasDefault, isOneOfField });
    if (type !== undefined && isList(type)) {
      for (const item of value.kind === 'list' ? value.items : [value]) walkValue(item, itemType(type));
      return;
    }
    const definition = type === undefined ? undefined : schema.definitions.get(namedType(type));
    if (definition) visitor.literal?.(definition.name, value);
    if (value.kind === 'list') for (const item of value.items) walkValue(item, undefined);
    if (value.kind !== 'object') return;
    if (definition?.kind === 'input') walkInputs(definition.name, value.fields, definition.members, definition.oneOf);
    else for (const [, item] of value.fields) walkValue(item, undefined);
  }

  function walkInputs(holder: string, fields: Fields, inputs: readonly Member[], isOneOf = false): void {
    if (visitor.input)
      for (const input of inputs) visitor.input({ holder, input, value: fieldValue(fields, input.name) });
    for (const [name, value] of fields) {
      const input = findNamed(inputs, name);
      walkValue(value, input?.type, input?.defaultValue !== undefined, isOneOf);
    }
  }

  function walkArguments(holder: string, node: FieldNode | DirectiveNode, inputs: readonly Member[]): void {
    const args = argumentsOf(node);
    visitor.argumentList?.(holder, args, inputs);
    walkInputs(holder, args, inputs);
  }

  function walkDirectives(nodes: readonly DirectiveNode[] | undefined, location: string): void {
    if (!nodes?.length) return;
    visitor.directives?.(nodes, location);
    for (const node of nodes)
      walkArguments(`@${node.name.value}`, node, executableDirective(schema, node.name.value)?.members ?? NONE);
  }

  function walkField(parent: string, node: FieldNode): void {
    const field = selectedField(schema, parent, node.name.value);
    visitor.field?.(parent, node, field);
    walkDirectives(node.directives, 'FIELD');
    const fallbackField = fitsField(node, field) ? undefined : visitor.fallbackField?.(parent, node.name.value);
    const others = fallbackField?.args.filter(({ name }) => !findNamed(field?.args, name));
    const args = others
      ? [...(field?.args ?? NONE), ...others].sort((a, b) => compareText(a.name, b.name))
      : field?.args;
    if (args && (args.length > 0 || node.arguments?.length)) walkArguments(`${parent}.${node.name.value}`, node, args);
    if (node.selectionSet && (field || visitor.possibleOwners))
      walkSelections(namedType((field ?? fallbackField)?.type ?? ''), node.selectionSet);
  }

  function walkSelections(parent: string, set: SelectionSetNode): void {
    const isUnknown = visitor.possibleOwners !== undefined && !schema.definitions.has(parent);
    if (isUnknown || walked.size > 0) {
      const types = getOrCreate(walked, set, () => new Set<string>());
      if (types.has(parent)) return;
      types.add(parent);
    }
    visitor.selections?.(parent, set);
    for (const node of set.selections) {
      if (isField(node)) {
        walkField(parent, node);
        for (const owner of (isUnknown && visitor.possibleOwners?.(parent, node.name.value)) || NONE) {
          visitor.selections?.(owner, set);
          walkField(owner, node);
        }
      } else if (isSpread(node)) {
        visitor.spread?.(parent, unit.fragments.get(node.name.value)?.node.typeCondition.name.value);
        walkDirectives(node.directives, 'FRAGMENT_SPREAD');
      } else {
        const type = node.typeCondition?.name.value;
        if (type !== undefined) visitor.spread?.(parent, type);
        walkDirectives(node.directives, 'INLINE_FRAGMENT');
        walkSelections(type ?? parent, node.selectionSet);
      }
    }
  }

  function walkVariables({ variableDefinitions }: OperationDefinitionNode): void {
    for (const definition of variableDefinitions ?? []) {
      const type = typeFromNode(definition.type);
      const defaultValue = definition.defaultValue && valueFromNode(definition.defaultValue);
      visitor.variableDefinition?.(definition.variable.name.value, type, defaultValue);
      if (defaultValue !== undefined) walkValue(defaultValue, type);
      walkDirectives(definition.directives, 'VARIABLE_DEFINITION');
    }
  }

  const { node } = unit;
  const parent = parentTypeOf(schema, unit);
  if ('operation' in node) walkVariables(node);
  walkDirectives(node.directives, 'operation' in node ? node.operation.toUpperCase() : 'FRAGMENT_DEFINITION');
  if (parent !== undefined || visitor.possibleOwners) walkSelections(parent ?? '', node.selectionSet);
  for (const [value, type] of values) walkValue(value, type);
}
