import type {
  ArgumentNode,
  ExecutableDefinitionNode,
  FragmentSpreadNode,
  OperationDefinitionNode,
  VariableDefinitionNode,
} from 'graphql';
import { NONE } from '../../schema/model/schema';
import { typeFromNode } from '../../schema/parse/from-document';
import { groupBy, memoized, reachableFrom } from '../../support/collections';
import { graphql } from '../../support/lazy';
import type { ExecutableUnit } from './executable-unit';

// Fragment arguments, as in `...Tides(day: 1)` and `fragment Tides($day: Int)`. A unit's `node` is without them, since
// graphql 16 cannot validate them. They are read from its `written` form.

/** A quick test of a definition's text, which may also match a string or a comment. */
export const MAY_HAVE_FRAGMENT_ARGUMENTS = /(?:\.\.\.|\bfragment\b)(?:[\s,]|#.*[\n\r])*\w+(?:[\s,]|#.*[\n\r])*\(/;

export const spreadArguments = (spread: FragmentSpreadNode): readonly ArgumentNode[] =>
  (spread as { readonly arguments?: readonly ArgumentNode[] }).arguments ?? NONE;

export const fragmentVariables = (node: ExecutableDefinitionNode): readonly VariableDefinitionNode[] =>
  'operation' in node
    ? NONE
    : ((node as { readonly variableDefinitions?: readonly VariableDefinitionNode[] }).variableDefinitions ?? NONE);

/** Each value that a unit passes to a fragment, as the default of a variable of the declared type. */
const passedValues = memoized(({ node, written, fragments }: ExecutableUnit): VariableDefinitionNode[] => {
  const passed: VariableDefinitionNode[] = [];
  if (node === written) return passed;
  graphql().visit(written, {
    FragmentSpread(spread) {
      const fragment = fragments.get(spread.name.value);
      for (const declared of fragment ? fragmentVariables(fragment.written) : NONE) {
        const given = spreadArguments(spread).find(({ name }) => name.value === declared.variable.name.value);
        if (given) passed.push({ ...declared, defaultValue: given.value as VariableDefinitionNode['defaultValue'] });
      }
    },
  });
  return passed;
});

/**
 * The operation with its fragments' variables, and the values passed to them, among its own variables, where graphql-js
 * checks them. `isAmbiguous`: one name is declared in two ways, so a use of it cannot be checked.
 */
export function withFragmentVariables(unit: ExecutableUnit<OperationDefinitionNode>): {
  operation: OperationDefinitionNode;
  isAmbiguous: boolean;
} {
  const units = unit.isRewritten
    ? [...reachableFrom<ExecutableUnit>([unit], ({ fragments }) => fragments.values())]
    : [];
  const local = units.flatMap(({ written }) => fragmentVariables(written));
  if (local.length === 0) return { operation: unit.node, isAmbiguous: false };
  const all = [...(unit.node.variableDefinitions ?? NONE), ...local];
  const byName = [...groupBy(all, ({ variable }) => variable.name.value).values()];
  const shapeOf = ({ type, defaultValue }: VariableDefinitionNode): string => `${typeFromNode(type)} ${!defaultValue}`;
  const others = [...byName.flatMap((namesakes) => namesakes.slice(1)), ...units.flatMap(passedValues)];
  const variableDefinitions = [
    ...byName.flatMap((namesakes) => namesakes.slice(0, 1)),
    ...others.map(({ variable, ...rest }, index) => ({
      ...rest,
      variable: { ...variable, name: { ...variable.name, value: `${variable.name.value}__${index}` } },
    })),
  ];
  return {
    operation: { ...unit.node, variableDefinitions },
    isAmbiguous: byName.some((namesakes) => new Set(namesakes.map(shapeOf)).size > 1),
  };
}
