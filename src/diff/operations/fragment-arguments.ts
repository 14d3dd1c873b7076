import type {
  ArgumentNode,
  ExecutableDefinitionNode,
  FragmentSpreadNode,
  OperationDefinitionNode,
  VariableDefinitionNode,
} from 'graphql';
import { NONE } from '../../schema/model/schema';
import { typeFromNode } from '../../schema/parse/from-document';
import { groupBy } from '../../support/collections';
import { type ExecutableUnit, withSpreadUnits } from './executable-unit';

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

/**
 * The operation with its fragments' variables among its own, where graphql-js checks their uses. `isAmbiguous`: one
 * name is declared in two ways, so it cannot. The values that spreads pass are checked in validate-relay.ts.
 */
export function withFragmentVariables(unit: ExecutableUnit<OperationDefinitionNode>): {
  operation: OperationDefinitionNode;
  isAmbiguous: boolean;
} {
  const units = unit.isRewritten ? [...withSpreadUnits([unit])] : [];
  const local = units.flatMap(({ written }) => fragmentVariables(written));
  if (local.length === 0) return { operation: unit.node, isAmbiguous: false };
  const all = [...(unit.node.variableDefinitions ?? NONE), ...local];
  const byName = [...groupBy(all, ({ variable }) => variable.name.value).values()];
  const shapeOf = ({ type, defaultValue }: VariableDefinitionNode): string => `${typeFromNode(type)} ${!defaultValue}`;
  const variableDefinitions = byName.flatMap((namesakes) => namesakes.slice(0, 1));
  return {
    operation: { ...unit.node, variableDefinitions },
    isAmbiguous: byName.some((namesakes) => new Set(namesakes.map(shapeOf)).size > 1),
  };
}
