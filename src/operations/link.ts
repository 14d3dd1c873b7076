import type {
  ASTNode,
  DocumentNode,
  ExecutableDefinitionNode,
  FragmentDefinitionNode,
  OperationDefinitionNode,
  SelectionSetNode,
} from 'graphql';
import { locateOffset, type Location } from '../model/locate';
import type { SourceText } from '../model/schema';
import { sourceOf } from '../parse/from-document';
import { append, remember } from '../support/collections';
import { graphql } from '../support/lazy';

/** A parsed file, a `gql` tag or one entry of a manifest. */
export interface OperationDocument {
  readonly document: DocumentNode;
  readonly source?: SourceText;
  /** Where every operation of the document is said to stand, if its offsets mean nothing in the file. */
  readonly location?: Location;
  /** What to call an operation that has no name. */
  readonly label?: string;
}

/** An operation or a fragment, with the fragments that it spreads. Equal ones are one unit, and analysed once. */
export interface Unit<Node extends ExecutableDefinitionNode = ExecutableDefinitionNode> {
  readonly serial: number;
  readonly node: Node;
  /** The client rewrites it, or a fragment of it, before it is sent, and settles its variables then. */
  readonly isRewritten: boolean;
  /** A fragment that is unknown, or that spreads itself, is missing here. */
  readonly fragments: ReadonlyMap<string, Unit<FragmentDefinitionNode>>;
}

export interface Operation {
  readonly name: string;
  readonly location: Location | undefined;
  readonly unit: Unit<OperationDefinitionNode>;
}

interface Placed<Node> {
  readonly node: Node;
  readonly home: OperationDocument;
}

/** Apollo Client, Relay and urql act on these, and send the server a request without them. */
const CLIENT_DIRECTIVES = [
  ...['client', 'connection', 'export', 'nonreactive', 'unmask', 'arguments', 'argumentDefinitions', 'refetchable'],
  ...['relay', 'required', 'catch', 'throwOnFieldError', 'inline', 'no_inline', 'alias', 'raw_response_type'],
  ...['preloadable', 'appendNode', 'prependNode', 'appendEdge', 'prependEdge', 'deleteRecord', 'deleteEdge'],
  ...['_optional', '_required', '_unmask', 'populate'],
];

function spreadNames({ selections }: SelectionSetNode, names: Set<string>): Set<string> {
  for (const selection of selections) {
    if ((selection.kind as string) === 'FragmentSpread' && 'name' in selection) names.add(selection.name.value);
    else if ('selectionSet' in selection && selection.selectionSet) spreadNames(selection.selectionSet, names);
  }
  return names;
}

function textOf(node: ASTNode): string {
  return node.loc ? node.loc.source.body.slice(node.loc.start, node.loc.end) : graphql().print(node);
}

function fileOf({ source, location, document }: OperationDocument): string {
  return location?.file ?? (source ?? sourceOf(document))?.file ?? '';
}

function sharedPrefix(a: string, b: string): number {
  let length = 0;
  while (length < a.length && a[length] === b[length]) length++;
  return length;
}

/** The request as the server gets it. */
function withoutClientParts<Node extends ASTNode>(node: Node, clientDirectives: readonly string[]): Node {
  const { visit, Kind } = graphql();
  const isLocal = (holder: { readonly directives?: readonly { name: { value: string } }[] }): null | undefined =>
    clientDirectives.includes('client') && holder.directives?.some(({ name }) => name.value === 'client')
      ? null
      : undefined;
  return visit(node, {
    Field: isLocal,
    InlineFragment: isLocal,
    FragmentSpread: isLocal,
    Directive: ({ name }) => (clientDirectives.includes(name.value) ? null : undefined),
    SelectionSet: {
      leave: (set): SelectionSetNode | undefined =>
        set.selections.length > 0
          ? undefined
          : { ...set, selections: [{ kind: Kind.FIELD, name: { kind: Kind.NAME, value: '__typename' } }] },
    },
  });
}

/**
 * Joins each operation with its fragments. A spread means the fragment in the same document, or else the one of
 * that name in the nearest file, so two versions of an app can both be known.
 */
export function linkOperations(
  documents: readonly OperationDocument[],
  isServerDirective: (name: string) => boolean,
): Operation[] {
  const clientDirectives = CLIENT_DIRECTIVES.filter((name) => !isServerDirective(`@${name}`));
  const mentionsClientDirective = new RegExp(`@(${clientDirectives.join('|')})\\b`);
  const operations: Placed<OperationDefinitionNode>[] = [];
  const everywhere = new Map<string, Placed<FragmentDefinitionNode>[]>();
  const byHome = new Map<OperationDocument, Map<string, Placed<FragmentDefinitionNode>>>();
  for (const home of documents) {
    for (const node of home.document.definitions) {
      if ('operation' in node) operations.push({ node, home });
      else if ('typeCondition' in node) {
        append(everywhere, node.name.value, { node, home });
        remember(byHome, home, () => new Map<string, Placed<FragmentDefinitionNode>>()).set(node.name.value, {
          node,
          home,
        });
      }
    }
  }

  function findFragment(name: string, from: OperationDocument): Placed<FragmentDefinitionNode> | undefined {
    const nearness = ({ home }: Placed<unknown>): number => sharedPrefix(fileOf(home), fileOf(from));
    return byHome.get(from)?.get(name) ?? everywhere.get(name)?.reduce((a, b) => (nearness(b) > nearness(a) ? b : a));
  }

  const byNode = new Map<ExecutableDefinitionNode, Unit | undefined>();
  const byContent = new Map<string, Unit>();
  function link<Node extends ExecutableDefinitionNode>({ node: written, home }: Placed<Node>): Unit<Node> | undefined {
    if (byNode.has(written)) return byNode.get(written) as Unit<Node> | undefined;
    byNode.set(written, undefined);
    const text = textOf(written);
    const node = mentionsClientDirective.test(text) ? withoutClientParts(written, clientDirectives) : written;
    const fragments = new Map<string, Unit<FragmentDefinitionNode>>();
    for (const name of spreadNames(node.selectionSet, new Set())) {
      const placed = findFragment(name, home);
      const fragment = placed && link(placed);
      if (fragment) fragments.set(name, fragment);
    }
    const isRewritten = node !== written || [...fragments.values()].some((fragment) => fragment.isRewritten);
    const key = `${[...fragments.values()].map(({ serial }) => serial).join()} ${text}`;
    const unit = remember(byContent, key, () => ({ serial: byContent.size, node, fragments, isRewritten }));
    byNode.set(written, unit);
    return unit as Unit<Node>;
  }

  const linked = new Map<Unit, Operation>();
  for (const placed of operations) {
    const { node, home } = placed;
    const unit = link(placed) as Unit<OperationDefinitionNode>;
    const source = home.source ?? sourceOf(node);
    const location = home.location ?? (source && node.loc && locateOffset(source, node.loc.start));
    if (!linked.has(unit)) linked.set(unit, { name: node.name?.value ?? home.label ?? '(anonymous)', location, unit });
  }
  return [...linked.values()];
}

/** The operation with every fragment that it needs. */
export function standalone(unit: Unit): ExecutableDefinitionNode[] {
  const units = new Set([unit]);
  for (const { fragments } of units) for (const fragment of fragments.values()) units.add(fragment);
  return [
    ...new Map([...units].map(({ node }) => [('operation' in node ? ' ' : '') + node.name?.value, node])).values(),
  ];
}
