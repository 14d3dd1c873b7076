import type {
  DirectiveNode,
  ExecutableDefinitionNode,
  FieldNode,
  OperationDefinitionNode,
  SelectionNode,
} from 'graphql';
import { type Fields, fieldText, fieldValue, type Value } from '../model/value';
import { graphql } from '../support/lazy';
import type { Unit } from './unit';
import { argumentsOf } from './walk';

// The Relay compiler sends more than a developer wrote.

type Directed = { readonly directives?: readonly DirectiveNode[] };

const RELAY_ONLY =
  /^(arguments|argumentDefinitions|refetchable|relay|required|catch|throwOnFieldError|inline|preloadable)$/;

function argumentsOfDirective({ directives }: Directed, name: string): Fields | undefined {
  const directive = directives?.find((candidate) => candidate.name.value === name);
  return directive && argumentsOf(directive);
}

export interface FragmentArgument {
  readonly name: string;
  readonly type: string;
  readonly defaultValue: Value | undefined;
  /** Its value comes at run time, from a provider or a refetch. */
  readonly isVariable: boolean;
}

export function fragmentArguments({ written }: Unit): FragmentArgument[] {
  const isRefetchable = argumentsOfDirective(written, 'refetchable') !== undefined;
  return (argumentsOfDirective(written, 'argumentDefinitions') ?? []).flatMap(([name, definition]) => {
    const fields = definition?.kind === 'object' ? definition.fields : [];
    const type = fieldText(fields, 'type')?.replace(/\s/g, '');
    const isVariable = isRefetchable || fieldValue(fields, 'provider') !== undefined;
    return type ? { name, type, defaultValue: fieldValue(fields, 'defaultValue'), isVariable } : [];
  });
}

function pagingFields(node: FieldNode): string {
  const passes = (name: string): boolean => fieldValue(argumentsOf(node), name) !== undefined;
  const forwards = passes('first') || !passes('last') ? 'endCursor hasNextPage' : '';
  const backwards = passes('last') ? 'startCursor hasPreviousPage' : '';
  return `{ edges { cursor node { id } } pageInfo { ${forwards} ${backwards} } }`;
}

function selectionsIn(text: string): readonly SelectionNode[] {
  return (graphql().parse(text, { noLocation: true }).definitions[0] as OperationDefinitionNode).selectionSet
    .selections;
}

export interface RelayAdditions {
  /** The unit with the fields that are added. Of those, the compiler takes only what the schema has. */
  readonly node: ExecutableDefinitionNode;
  /** What is written into the request in place of a fragment's variables. */
  readonly values: readonly (readonly [value: Value, type: string])[];
  /** The fragment is fetched again through `Query.node`. */
  readonly isRefetchedById: boolean;
}

export function relayAdditions(unit: Unit): RelayAdditions | undefined {
  const { written, fragments } = unit;
  if (written === unit.node) return undefined;
  const { visit } = graphql();
  const values = fragmentArguments(unit).map(({ defaultValue = null, type }) => [defaultValue, type] as const);
  let isRelay = false;
  visit(written, {
    Directive: ({ name }) => void (isRelay ||= RELAY_ONLY.test(name.value)),
    FragmentSpread(spread) {
      const [fragment, given] = [fragments.get(spread.name.value), argumentsOfDirective(spread, 'arguments')];
      if (!fragment || !given) return;
      for (const { name, type } of fragmentArguments(fragment)) values.push([fieldValue(given, name) ?? null, type]);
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
        return {
          ...field,
          selectionSet: { ...selectionSet, selections: [...selectionSet.selections, ...paging, ...id] },
        };
      },
    },
  });
  const isRefetchedById =
    'typeCondition' in written &&
    !/^(Query|Viewer)$/.test(written.typeCondition.name.value) &&
    argumentsOfDirective(written, 'refetchable') !== undefined;
  return { node, values, isRefetchedById };
}
