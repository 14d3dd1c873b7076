import type {
  ASTNode,
  ExecutableDefinitionNode,
  FragmentDefinitionNode,
  SelectionNode,
  SelectionSetNode,
} from 'graphql';
import { locateOffset } from '../../schema/model/locate';
import { sourceOf } from '../../schema/parse/from-document';
import { getOrCreate } from '../../support/collections';
import { graphql } from '../../support/lazy';
import type { ExecutableUnit, KnownOperation, OperationDocument } from './executable-unit';
import { fragmentVariables, MAY_HAVE_FRAGMENT_ARGUMENTS, spreadArguments } from './fragment-arguments';
import { fragmentFinder, type InDocument } from './fragment-scope';

/** Apollo Client, Relay and urql handle these directives themselves, and strip them from the request. */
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

function sourceTextOf(node: ASTNode): string {
  return node.loc ? node.loc.source.body.slice(node.loc.start, node.loc.end) : graphql().print(node);
}

/** Relay answers this field from its store, on any type. */
const RECORD_ID = '__id';

/** Removes client directives, `@client` selections, `__id` and fragment arguments, which leaves a plain request. */
function withoutClientParts<Node extends ASTNode>(node: Node, clientDirectives: readonly string[]): Node {
  const { visit, Kind } = graphql();
  const isLocal = ({ directives }: SelectionNode): boolean =>
    clientDirectives.includes('client') && (directives ?? []).some(({ name }) => name.value === 'client');
  return visit(node, {
    Field: (field) => (field.name.value === RECORD_ID || isLocal(field) ? null : undefined),
    InlineFragment: (fragment) => (isLocal(fragment) ? null : undefined),
    FragmentSpread(spread) {
      if (isLocal(spread)) return null;
      return spreadArguments(spread).length > 0 ? { ...spread, arguments: undefined } : undefined;
    },
    FragmentDefinition: (fragment) =>
      fragmentVariables(fragment).length > 0 ? { ...fragment, variableDefinitions: undefined } : undefined,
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
 * Resolves the fragment spreads of each operation. A fragment that nothing spreads is returned too, since an operation
 * that we do not know presumably sends it.
 */
export function linkOperations(
  documents: readonly OperationDocument[],
  isServerDirective: (name: string) => boolean,
): KnownOperation[] {
  const clientDirectives = CLIENT_DIRECTIVES.filter((name) => !isServerDirective(`@${name}`));
  const mentionsClientPart = new RegExp(`(@(${clientDirectives.join('|')})|\\b${RECORD_ID})\\b`);
  const definitions = documents.flatMap((home) => home.document.definitions.map((node) => ({ node, home })));
  const operations = definitions.flatMap(({ node, home }) => ('operation' in node ? { node, home } : []));
  const allFragments = definitions.flatMap(({ node, home }) => ('typeCondition' in node ? { node, home } : []));
  const findFragment = fragmentFinder(allFragments);
  const byNode = new Map<ExecutableDefinitionNode, ExecutableUnit | undefined>();
  const byContent = new Map<string, ExecutableUnit>();
  const spreadFragments = new Set<ExecutableUnit>();

  function link<Node extends ExecutableDefinitionNode>(given: InDocument<Node>): ExecutableUnit<Node> | undefined {
    const { node: written, home } = given;
    if (byNode.has(written)) return byNode.get(written) as ExecutableUnit<Node> | undefined;
    byNode.set(written, undefined);
    const text = sourceTextOf(written);
    const node =
      mentionsClientPart.test(text) || MAY_HAVE_FRAGMENT_ARGUMENTS.test(text)
        ? withoutClientParts(written, clientDirectives)
        : written;
    const sent = spreadNames(node.selectionSet, new Set());
    const fragments = new Map<string, ExecutableUnit<FragmentDefinitionNode>>();
    for (const name of node === written ? sent : spreadNames(written.selectionSet, new Set())) {
      const placed = findFragment(name, home);
      const fragment = placed && link(placed);
      if (fragment) spreadFragments.add(fragment);
      if (fragment && sent.has(name)) fragments.set(name, fragment);
    }
    const isRewritten = node !== written || [...fragments.values()].some((fragment) => fragment.isRewritten);
    const key = `${[...fragments.values()].map((fragment) => fragment.serial).join()} ${text}`;
    const serial = byContent.size;
    const unit = getOrCreate(byContent, key, () => ({ serial, node, written, home, fragments, isRewritten }));
    byNode.set(written, unit);
    return unit as ExecutableUnit<Node>;
  }

  const linked = new Map<ExecutableUnit, InDocument<ExecutableDefinitionNode>>();
  for (const placed of [...operations, ...allFragments])
    getOrCreate(linked, link<ExecutableDefinitionNode>(placed) as ExecutableUnit, () => placed);
  return [...linked].flatMap(([unit, { node, home }]) => {
    if (spreadFragments.has(unit)) return [];
    const source = home.source ?? sourceOf(node);
    const location = home.location ?? (source && node.loc && locateOffset(source, node.loc.start));
    return { name: node.name?.value ?? home.label ?? '(anonymous)', location, unit };
  });
}
