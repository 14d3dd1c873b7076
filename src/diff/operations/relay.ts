import type {
  DirectiveNode,
  ExecutableDefinitionNode,
  FieldNode,
  OperationDefinitionNode,
  SelectionNode,
} from 'graphql';
import { isNonNull } from '../../schema/model/type-ref';
import { type Fields, fieldText, fieldValue, type Value, valueFromNode } from '../../schema/model/value';
import { typeFromNode } from '../../schema/parse/from-document';
import { graphql } from '../../support/lazy';
import type { ExecutableUnit } from './executable-unit';
import { fragmentVariables, spreadArguments } from './fragment-arguments';
import { argumentsOf } from './walk';

// The Relay compiler adds to what a developer wrote: `id` fields, paging fields, fragment arguments and refetch
// queries. This file reconstructs those additions, since a schema change can break them too.

type WithDirectives = { readonly directives?: readonly DirectiveNode[] };

const RELAY_ONLY =
  /^(arguments|argumentDefinitions|refetchable|relay|required|catch|throwOnFieldError|inline|preloadable)$/;

function argumentsOfDirective({ directives }: WithDirectives, name: string): Fields | undefined {
  const directive = directives?.find((candidate) => candidate.name.value === name);
  return directive && argumentsOf(directive);
}

export interface FragmentArgument {
  readonly name: string;
  readonly type: string;
  readonly defaultValue: Value | undefined;
  /** Whether the argument's value is known only at run time, from a provider or a refetch. */
  readonly isVariable: boolean;
}

export function fragmentArguments({ written }: ExecutableUnit): FragmentArgument[] {
  const isRefetchable = argumentsOfDirective(written, 'refetchable') !== undefined;
  const inSignature = fragmentVariables(written).map(({ variable, type, defaultValue }) => ({
    name: variable.name.value,
    type: typeFromNode(type),
    defaultValue: defaultValue && valueFromNode(defaultValue),
    isVariable: isRefetchable,
  }));
  const inDirective = (argumentsOfDirective(written, 'argumentDefinitions') ?? []).flatMap(([name, definition]) => {
    const fields = definition?.kind === 'object' ? definition.fields : [];
    const type = fieldText(fields, 'type')?.replace(/\s/g, '');
    const isVariable = isRefetchable || fieldValue(fields, 'provider') !== undefined;
    return type ? { name, type, defaultValue: fieldValue(fields, 'defaultValue'), isVariable } : [];
  });
  return [...inSignature, ...inDirective];
}

function pagingFields(node: FieldNode): string {
  const passes = (name: string): boolean => fieldValue(argumentsOf(node), name) !== undefined;
  const forwards = passes('first') || !passes('last') ? 'endCursor hasNextPage' : '';
  const backwards = passes('last') ? 'startCursor hasPreviousPage' : '';
  return `{ edges { cursor node { id } } pageInfo { ${forwards} ${backwards} } }`;
}

function parseQuery(text: string): OperationDefinitionNode {
  return graphql().parse(text, { noLocation: true }).definitions[0] as OperationDefinitionNode;
}

const selectionsIn = (text: string): readonly SelectionNode[] => parseQuery(text).selectionSet.selections;

function refetchQuery(written: ExecutableDefinitionNode): OperationDefinitionNode | undefined {
  if (!('typeCondition' in written) || !argumentsOfDirective(written, 'refetchable')) return undefined;
  const type = written.typeCondition.name.value;
  if (type === 'Query') return undefined;
  return parseQuery(type === 'Viewer' ? '{ viewer { __typename } }' : `{ node(id: "") { ... on ${type} { id } } }`);
}

export interface RelayAdditions {
  /** The definition with the fields that Relay may add. The compiler adds only those that the schema has. */
  readonly node: ExecutableDefinitionNode;
  /** The defaults and `@arguments` values that the compiler inlines in place of a fragment's variables. */
  readonly values: readonly (readonly [value: Value, type: string])[];
  /** What the `@arguments` of a spread passes to each nullable argument of its fragment. */
  readonly givenArguments: { fragment: ExecutableUnit; name: string; value: Value }[];
  /** The query that Relay generates for a `@refetchable` fragment. */
  readonly refetch: OperationDefinitionNode | undefined;
}

export function relayAdditions(unit: ExecutableUnit): RelayAdditions | undefined {
  const { written, fragments } = unit;
  if (written === unit.node) return undefined;
  const { visit } = graphql();
  const values = fragmentArguments(unit).map(({ defaultValue = null, type }) => [defaultValue, type] as const);
  const given: RelayAdditions['givenArguments'] = [];
  let isRelay = false;
  visit(written, {
    Directive: ({ name }) => void (isRelay ||= RELAY_ONLY.test(name.value)),
    FragmentSpread(spread) {
      const fragment = fragments.get(spread.name.value);
      const passed = argumentsOfDirective(spread, 'arguments') ?? argumentsOf({ arguments: spreadArguments(spread) });
      if (!fragment) return;
      for (const { name, type } of fragmentArguments(fragment)) {
        const value = fieldValue(passed, name);
        if (value === undefined) continue;
        values.push([value, type]);
        if (!isNonNull(type)) given.push({ fragment, name, value });
      }
    },
  });
  const id = isRelay ? selectionsIn('{ id }') : [];
  const node = visit(written, {
    Field: {
      leave(field): FieldNode | null | undefined {
        const { selectionSet } = field;
        if (argumentsOfDirective(field, 'client')) return null;
        if (!selectionSet) return undefined;
        const paging = argumentsOfDirective(field, 'connection') ? selectionsIn(pagingFields(field)) : [];
        const selections = [...selectionSet.selections, ...paging, ...id];
        return { ...field, selectionSet: { ...selectionSet, selections } };
      },
    },
  });
  return { node, values, givenArguments: given, refetch: refetchQuery(written) };
}
