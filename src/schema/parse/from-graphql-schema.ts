import type { ConstDirectiveNode, ConstValueNode, GraphQLNamedType, GraphQLSchema, Location, NameNode } from 'graphql';
import { asList, groupBy, isRecord } from '../../support/collections';
import {
  type AppliedDirective,
  createDefinition,
  createMember,
  type Definition,
  isIntrospectionType,
  type Kind,
  type Member,
  type ParsedSource,
  type SchemaFeature,
  type SourceDefinition,
  type TypeKind,
} from '../model/schema';
import { type Value, valueFromJson, valueFromNode } from '../model/value';
import { definitionFromSdl, deprecationReason, memberFromSdl } from './built-in-directives';
import { directivesFromNodes, sourceOf } from './from-document';

// The schema may come from another copy or major version of graphql, so it is read by shape, never by `instanceof`.

interface Node {
  readonly loc?: Location;
  readonly name?: NameNode;
  readonly directives?: readonly ConstDirectiveNode[];
  readonly defaultValue?: ConstValueNode;
}

interface Annotated {
  readonly description?: string | null;
  readonly deprecationReason?: string | null;
  readonly astNode?: Node | null;
  readonly extensionASTNodes?: readonly Node[];
  readonly extensions?: Readonly<Record<string, unknown>> | null;
}

interface RuntimeType {
  toString(): string;
  readonly ofType?: RuntimeType;
  readonly serialize?: (value: unknown) => unknown;
  readonly getFields?: () => Record<string, RuntimeMember>;
}

interface RuntimeMember extends Annotated {
  readonly name: string;
  readonly type?: RuntimeType;
  readonly args?: readonly RuntimeMember[];
  readonly defaultValue?: unknown;
  /** graphql 17. */
  readonly default?: { readonly literal?: ConstValueNode; readonly value?: unknown };
}

const KINDS: Partial<Record<string, TypeKind>> = {
  GraphQLObjectType: 'object',
  GraphQLInterfaceType: 'interface',
  GraphQLUnionType: 'union',
  GraphQLEnumType: 'enum',
  GraphQLInputObjectType: 'input',
};

export function isGraphQLSchema(value: unknown): value is GraphQLSchema {
  return isRecord(value) && typeof value.getTypeMap === 'function';
}

/** A resolver's value as a client would send it. */
function externalValue(value: unknown, type: RuntimeType): unknown {
  const { ofType } = type;
  if (value === null || value === undefined) return value;
  if (ofType) {
    const isListOfItems = !type.toString().endsWith('!') && Array.isArray(value);
    return isListOfItems ? value.map((item) => externalValue(item, ofType)) : externalValue(value, ofType);
  }
  if (type.getFields && isRecord(value)) {
    const given = Object.values(type.getFields()).filter(({ name }) => Object.hasOwn(value, name));
    return Object.fromEntries(given.map((field) => [field.name, externalValue(value[field.name], field.type ?? type)]));
  }
  try {
    return type.serialize?.(value) ?? value;
  } catch {
    return value;
  }
}

function defaultOf(input: RuntimeMember): Value | undefined {
  const literal = input.default?.literal ?? input.astNode?.defaultValue;
  if (literal) return valueFromNode(literal);
  if (input.default) return valueFromJson(input.default.value);
  if (input.defaultValue === undefined || !input.type) return undefined;
  return valueFromJson(externalValue(input.defaultValue, input.type));
}

/** Code-first libraries put applied directives under `extensions.directives`, as a map or as a list. */
function directivesFromExtensions(directives: unknown): AppliedDirective[] {
  const applications: (readonly [unknown, unknown])[] = Array.isArray(directives)
    ? directives.filter(isRecord).map(({ name, args }) => [name, args])
    : Object.entries(isRecord(directives) ? directives : {}).flatMap(([name, uses]) =>
        asList(uses).map((args) => [name, args] as const),
      );
  return applications.map(([name, args]) => {
    const value = valueFromJson(args);
    return { name: `@${String(name)}`, args: value?.kind === 'object' ? value.fields : [] };
  });
}

function annotations(element: Annotated): Pick<Member, 'description' | 'deprecation' | 'directives' | 'offset'> {
  const nodes = [element.astNode, ...(element.extensionASTNodes ?? [])];
  const written = nodes.flatMap((node) => directivesFromNodes(node?.directives));
  return {
    description: element.description ?? undefined,
    deprecation: deprecationReason(element.deprecationReason),
    directives: [...written, ...directivesFromExtensions(element.extensions?.directives)],
    offset: (element.astNode?.name ?? element.astNode)?.loc?.start ?? -1,
  };
}

function readMember(member: RuntimeMember): Member {
  return memberFromSdl(member.name, {
    ...annotations(member),
    type: member.type?.toString(),
    args: member.args?.map(readMember),
    defaultValue: defaultOf(member),
  });
}

/** The definition without its members, plus one extension for each source file that members came from. */
function splitBySource(
  owner: Annotated,
  definition: Definition,
  members: readonly RuntimeMember[],
): SourceDefinition[] {
  const { kind, name } = definition;
  const extensions = [...groupBy(members, (member) => sourceOf(member.astNode))].map(
    ([source, group]): SourceDefinition => ({
      definition: createDefinition(kind, name, { members: group.map(readMember) }),
      isExtension: true,
      source,
      baseOffset: 0,
    }),
  );
  return [{ definition, isExtension: false, source: sourceOf(owner.astNode), baseOffset: 0 }, ...extensions];
}

function membersOf(type: GraphQLNamedType): readonly RuntimeMember[] {
  if ('getFields' in type) return Object.values<RuntimeMember>(type.getFields());
  return 'getValues' in type ? type.getValues() : [];
}

function readType(type: GraphQLNamedType): SourceDefinition[] {
  const kind: Kind = KINDS[type[Symbol.toStringTag]] ?? 'scalar';
  const relatedNames = 'getInterfaces' in type ? type.getInterfaces() : 'getTypes' in type ? type.getTypes() : [];
  const definition = definitionFromSdl(kind, type.name, {
    ...annotations(type),
    relatedNames: relatedNames.map(({ name }) => name),
    oneOf: 'isOneOf' in type && type.isOneOf,
    specifiedBy: ('specifiedByURL' in type && type.specifiedByURL) || undefined,
  });
  return splitBySource(type, definition, membersOf(type));
}

export function hasEmptyReason(schema: GraphQLSchema): boolean {
  const members = Object.values(schema.getTypeMap()).flatMap(membersOf);
  const args = [...members, ...schema.getDirectives()].flatMap((owner) => owner.args ?? []);
  return [...members, ...args].some((member) => member.deprecationReason === '');
}

/**
 * Whether the schema was introspected from a server that sends an empty reason, and never null, for what is not
 * deprecated. `buildClientSchema` drops `isDeprecated`, so every field then has a reason.
 */
function usesEmptyForNone(schema: GraphQLSchema, types: readonly GraphQLNamedType[]): boolean {
  const fields = types.filter((type) => KINDS[type[Symbol.toStringTag]] === 'object').flatMap(membersOf);
  return (
    fields.every((field) => !field.astNode && typeof field.deprecationReason === 'string') && hasEmptyReason(schema)
  );
}

const withoutEmptyReason = (member: Member): Member => ({
  ...member,
  deprecation: member.deprecation === '' ? undefined : member.deprecation,
  args: member.args.map(withoutEmptyReason),
});

/**
 * Works out which features a built schema cannot express, as when it was built from introspection. `buildClientSchema`
 * leaves `null` for a feature that the query asked for and `undefined` for one that it did not. It leaves no such trace
 * of `@oneOf` and `repeatable`, so those count as asked for if input deprecations were.
 */
function missingFeaturesOf(
  schema: GraphQLSchema,
  types: readonly GraphQLNamedType[],
  parts: readonly SourceDefinition[],
): SchemaFeature[] {
  const members = types.flatMap(membersOf);
  const hasApplied = ({ definition }: SourceDefinition): boolean =>
    definition.directives.length > 0 || definition.members.some(({ directives }) => directives.length > 0);
  if (types.some(({ astNode }) => astNode) || parts.some(hasApplied)) return [];
  const isIntrospected = members.some((member) => member.deprecationReason === null) || usesEmptyForNone(schema, types);
  if (!isIntrospected) return ['applied-directives'];

  const inputs = [
    ...[...members, ...schema.getDirectives()].flatMap(({ args }) => args ?? []),
    ...types.filter((type) => KINDS[type[Symbol.toStringTag]] === 'input').flatMap(membersOf),
  ];
  const hasInputDeprecations = inputs.some((input) => input.deprecationReason !== undefined);
  const carries: Record<SchemaFeature, boolean> = {
    'applied-directives': false,
    descriptions: members.some(({ description }) => description !== undefined),
    'input-deprecations': hasInputDeprecations,
    'one-of': hasInputDeprecations || parts.some(({ definition }) => definition.oneOf),
    repeatable: hasInputDeprecations || parts.some(({ definition }) => definition.repeatable),
    'schema-description': schema.description !== undefined,
    'specified-by': hasInputDeprecations || parts.some(({ definition }) => definition.specifiedBy !== undefined),
  };
  return (Object.keys(carries) as SchemaFeature[]).filter((feature) => !carries[feature]);
}

export function sourceFromGraphQLSchema(schema: GraphQLSchema): ParsedSource {
  const roots = {
    query: schema.getQueryType(),
    mutation: schema.getMutationType(),
    subscription: schema.getSubscriptionType(),
  };
  const root = createDefinition('schema', 'schema', {
    ...annotations(schema),
    members: Object.entries(roots).flatMap(([operation, type]) =>
      type ? [createMember(operation, { type: type.name })] : [],
    ),
  });
  const types = Object.values(schema.getTypeMap()).filter(({ name }) => !isIntrospectionType(name));
  const directives = schema.getDirectives().flatMap((directive) => {
    const definition = definitionFromSdl('directive', `@${directive.name}`, {
      ...annotations(directive),
      relatedNames: directive.locations,
      repeatable: directive.isRepeatable,
    });
    return splitBySource(directive, definition, directive.args);
  });
  const parts = [...splitBySource(schema, root, []), ...types.flatMap(readType), ...directives];
  const mended = ({ definition, ...part }: SourceDefinition): SourceDefinition => ({
    ...part,
    definition: { ...definition, members: definition.members.map(withoutEmptyReason) },
  });
  return {
    parts: usesEmptyForNone(schema, types) ? parts.map(mended) : parts,
    missingFeatures: missingFeaturesOf(schema, types, parts),
  };
}
