import type * as ast from 'graphql';
import { getOrCreate } from '../../support/collections';
import { createMember } from '../model/create';
import {
  type AppliedDirective,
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
  readonly name: ast.NameNode;
  readonly description?: ast.StringValueNode;
  readonly directives?: readonly ast.ConstDirectiveNode[];
  readonly type?: ast.TypeNode;
  readonly arguments?: readonly MemberNode[];
  readonly defaultValue?: ast.ConstValueNode;
}

/** The node of any definition, extension or member. */
export type WrittenNode = Partial<MemberNode> & { readonly loc?: ast.Location };

interface TypeSystemNode extends WrittenNode {
  readonly kind: string;
  readonly fields?: readonly MemberNode[];
  readonly values?: readonly MemberNode[];
  readonly interfaces?: readonly ast.NamedTypeNode[];
  readonly types?: readonly ast.NamedTypeNode[];
  readonly locations?: readonly ast.NameNode[];
  readonly operationTypes?: readonly ast.OperationTypeDefinitionNode[];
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

/** The kind that graphql-js means by the name of a node, such as `EnumTypeExtension`, or of a class, `GraphQLEnumType`. */
export const kindNamed = (name: string): Kind | undefined =>
  KINDS[name.replace(/^GraphQL|(Definition|Extension)$/, '')];

const sourceTexts = new WeakMap<ast.Source, SourceText>();

export function sourceOf(node: { readonly loc?: ast.Location } | null | undefined): SourceText | undefined {
  const source = node?.loc?.source;
  return source && getOrCreate(sourceTexts, source, () => ({ file: source.name, body: source.body }));
}

export function typeFromNode(node: ast.TypeNode): string {
  if ('name' in node) return node.name.value;
  return (node.kind as string) === 'ListType' ? `[${typeFromNode(node.type)}]` : `${typeFromNode(node.type)}!`;
}

export function directivesFromNodes(nodes: readonly ast.ConstDirectiveNode[] | undefined): readonly AppliedDirective[] {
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

function rootFromNode(node: ast.OperationTypeDefinitionNode): Member {
  return createMember(node.operation, { type: node.type.name.value, offset: node.loc?.start });
}

/** The type-system definitions of a document. Operations and fragments are no part of a schema. */
export function definitionsFromDocument(document: ast.DocumentNode, source?: SourceText): SourceDefinition[] {
  const parts: SourceDefinition[] = [];
  for (const node of document.definitions as readonly TypeSystemNode[]) {
    const kind = kindNamed(node.kind);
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
    parts.push({ definition, isExtension: node.kind.endsWith('Extension'), source: source ?? sourceOf(node) });
  }
  return parts;
}
