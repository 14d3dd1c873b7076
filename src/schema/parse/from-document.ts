import type {
  ConstDirectiveNode,
  ConstValueNode,
  DocumentNode,
  Location,
  NamedTypeNode,
  NameNode,
  OperationTypeDefinitionNode,
  Source,
  StringValueNode,
  TypeNode,
} from 'graphql';
import { getOrCreate } from '../../support/collections';
import {
  type AppliedDirective,
  createMember,
  type Kind,
  type Member,
  NONE,
  type SourceDefinition,
  type SourceText,
} from '../model/schema';
import { valueFromNode } from '../model/value';
import { definitionFromSdl, memberFromSdl } from './built-in-directives';

// graphql 17 leaves empty lists undefined, so every list here is optional.
interface MemberNode {
  readonly name: NameNode;
  readonly description?: StringValueNode;
  readonly directives?: readonly ConstDirectiveNode[];
  readonly type?: TypeNode;
  readonly arguments?: readonly MemberNode[];
  readonly defaultValue?: ConstValueNode;
}

interface TypeSystemNode extends Partial<MemberNode> {
  readonly kind: string;
  readonly loc?: Location;
  readonly fields?: readonly MemberNode[];
  readonly values?: readonly MemberNode[];
  readonly interfaces?: readonly NamedTypeNode[];
  readonly types?: readonly NamedTypeNode[];
  readonly locations?: readonly NameNode[];
  readonly operationTypes?: readonly OperationTypeDefinitionNode[];
  readonly repeatable?: boolean;
}

const KINDS: Partial<Record<string, Kind>> = {
  ObjectType: 'object',
  InterfaceType: 'interface',
  UnionType: 'union',
  EnumType: 'enum',
  InputObjectType: 'input',
  ScalarType: 'scalar',
  Directive: 'directive',
  Schema: 'schema',
};

const sourceTexts = new WeakMap<Source, SourceText>();

export function sourceOf(node: { readonly loc?: Location } | null | undefined): SourceText | undefined {
  const source = node?.loc?.source;
  return source && getOrCreate(sourceTexts, source, () => ({ file: source.name, body: source.body }));
}

export function typeFromNode(node: TypeNode): string {
  if ('name' in node) return node.name.value;
  return (node.kind as string) === 'ListType' ? `[${typeFromNode(node.type)}]` : `${typeFromNode(node.type)}!`;
}

export function directivesFromNodes(nodes: readonly ConstDirectiveNode[] | undefined): readonly AppliedDirective[] {
  if (!nodes?.length) return NONE;
  return nodes.map((node) => ({
    name: `@${node.name.value}`,
    args: (node.arguments ?? []).map((argument) => [argument.name.value, valueFromNode(argument.value)]),
  }));
}

export function memberFromNode(node: MemberNode): Member {
  return memberFromSdl(node.name.value, {
    description: node.description?.value,
    directives: directivesFromNodes(node.directives),
    offset: node.name.loc?.start,
    type: node.type && typeFromNode(node.type),
    args: node.arguments?.length ? node.arguments.map(memberFromNode) : NONE,
    defaultValue: node.defaultValue && valueFromNode(node.defaultValue),
  });
}

function rootFromNode(node: OperationTypeDefinitionNode): Member {
  return createMember(node.operation, { type: node.type.name.value, offset: node.loc?.start });
}

/** The type-system definitions of a document. Operations and fragments are no part of a schema. */
export function definitionsFromDocument(document: DocumentNode, source?: SourceText): SourceDefinition[] {
  const parts: SourceDefinition[] = [];
  for (const node of document.definitions as readonly TypeSystemNode[]) {
    const kind = KINDS[node.kind.replace(/(Definition|Extension)$/, '')];
    if (!kind) continue;
    const name = (kind === 'directive' ? '@' : '') + (node.name?.value ?? 'schema');
    const definition = definitionFromSdl(kind, name, {
      description: node.description?.value,
      directives: directivesFromNodes(node.directives),
      offset: (node.name ?? node).loc?.start,
      members:
        node.operationTypes?.map(rootFromNode) ?? (node.fields ?? node.values ?? node.arguments)?.map(memberFromNode),
      relatedNames: node.locations?.map(({ value }) => value) ?? (node.interfaces ?? node.types)?.map(typeFromNode),
      repeatable: node.repeatable,
    });
    parts.push({
      definition,
      isExtension: node.kind.endsWith('Extension'),
      source: source ?? sourceOf(node),
      baseOffset: 0,
    });
  }
  return parts;
}
