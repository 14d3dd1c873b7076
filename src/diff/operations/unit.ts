import type { DocumentNode, ExecutableDefinitionNode, FragmentDefinitionNode, OperationDefinitionNode } from 'graphql';
import type { Location } from '../../schema/model/locate';
import type { SourceText } from '../../schema/model/schema';
import { closure } from '../../support/collections';

/** A parsed file, a `gql` tag or one entry of a manifest. */
export interface OperationDocument {
  readonly document: DocumentNode;
  readonly source?: SourceText;
  /** Where every operation of the document is said to stand, if its offsets mean nothing in the file. */
  readonly location?: Location;
  /** What to call an operation that has no name. */
  readonly label?: string;
  /** The commit or address that it was read from. The work tree has none. */
  readonly release?: string;
  /** The files that its `#import` comments lead to, the nearest first. */
  readonly imports?: readonly string[];
}

/** An operation or a fragment, with the fragments that it spreads. Equal ones are one unit, and analysed once. */
export interface Unit<Node extends ExecutableDefinitionNode = ExecutableDefinitionNode> {
  readonly serial: number;
  /** As the server gets it. */
  readonly node: Node;
  /** With what only the client acts on. */
  readonly written: Node;
  /** The client rewrites it, or a fragment of it, before it is sent, and settles its variables then. */
  readonly isRewritten: boolean;
  /** A fragment that is unknown, or that spreads itself, is missing here. */
  readonly fragments: ReadonlyMap<string, Unit<FragmentDefinitionNode>>;
}

/** An operation, or a fragment that no known operation spreads. */
export interface Operation {
  readonly name: string;
  readonly location: Location | undefined;
  readonly unit: Unit;
}

export const isOperationUnit = (unit: Unit): unit is Unit<OperationDefinitionNode> => 'operation' in unit.node;

/** The operation with every fragment that it needs. */
export function standalone(unit: Unit): ExecutableDefinitionNode[] {
  const units = closure([unit], ({ fragments }) => fragments.values());
  return [
    ...new Map([...units].map(({ node }) => [('operation' in node ? ' ' : '') + node.name?.value, node])).values(),
  ];
}
