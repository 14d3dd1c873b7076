import type { DocumentNode, ExecutableDefinitionNode, FragmentDefinitionNode, OperationDefinitionNode } from 'graphql';
import type { Location } from '../../schema/model/locate';
import type { SourceText } from '../../schema/model/schema';
import { reachableFrom } from '../../support/collections';

/** A parsed file, a `gql` tag or one entry of a manifest. */
export interface OperationDocument {
  readonly document: DocumentNode;
  readonly source?: SourceText;
  /** The location to report for all operations of the document, when its offsets do not match the file. */
  readonly location?: Location;
  /** What to call an operation that has no name. */
  readonly label?: string;
  /** The commit or URL that the document was read from. A document in the work tree has none. */
  readonly revision?: string;
  /** The files that its `#import` comments lead to, the nearest first. */
  readonly imports?: readonly string[];
}

/**
 * An operation or a fragment, linked to the fragments that it spreads. Identical ones share a unit and are analysed
 * once.
 */
export interface ExecutableUnit<Node extends ExecutableDefinitionNode = ExecutableDefinitionNode> {
  readonly serial: number;
  /** The definition as the server gets it, without client-only directives and fields. */
  readonly node: Node;
  /** The definition as the developer wrote it. */
  readonly written: Node;
  /** The first document that has it. */
  readonly home: OperationDocument;
  /** Whether the client library rewrites it or one of its fragments before sending, which may add or drop variables. */
  readonly isRewritten: boolean;
  /** A fragment that is unknown, or that spreads itself, is missing here. */
  readonly fragments: ReadonlyMap<string, ExecutableUnit<FragmentDefinitionNode>>;
}

/** An operation, or a fragment that no known operation spreads. */
export interface KnownOperation {
  readonly name: string;
  readonly location: Location | undefined;
  readonly unit: ExecutableUnit;
}

export const isOperationUnit = (unit: ExecutableUnit): unit is ExecutableUnit<OperationDefinitionNode> =>
  'operation' in unit.node;

/** The units, and the fragments that they spread at any depth. */
export const withSpreadUnits = (units: Iterable<ExecutableUnit>): Set<ExecutableUnit> =>
  reachableFrom(units, ({ fragments }) => fragments.values());

/** The unit's definition and every fragment that it needs, which together make a complete document. */
export function withAllFragments(unit: ExecutableUnit): ExecutableDefinitionNode[] {
  const units = withSpreadUnits([unit]);
  return [
    ...new Map([...units].map(({ node }) => [('operation' in node ? ' ' : '') + node.name?.value, node])).values(),
  ];
}
