import type { ConstValueNode, GraphQLDirective, GraphQLNamedType, GraphQLSchema } from 'graphql';
import { asList, groupBy, isRecord } from '../../support/collections';
import { createDefinition, createMember } from '../model/create';
import {
  type AppliedDirective,
  type ElementBase,
  isIntrospectionType,
  type Kind,
  type Member,
  type ParsedSource,
  ROOT_OPERATIONS,
  type SchemaFeature,
  type SourceDefinition,
} from '../model/schema';
import { type Value, valueFromJson, valueFromNode } from '../model/value';
import { definitionFromSdl, deprecationReason, memberFromSdl } from './built-in-directives';
import { directivesFromNodes, kindNamed, sourceOf, type WrittenNode } from './from-document';

// The schema may come from another copy or major version of graphql, so it is read by shape, never by `instanceof`.

interface Annotated {
  readonly description?: string | null;
  readonly deprecationReason?: string | null;
  readonly astNode?: WrittenNode | null;
  readonly extensionASTNodes?: readonly WrittenNode[];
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

type RuntimeDefinition = GraphQLNamedType | GraphQLDirective;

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

/** `emptyIsNone`: whether an empty reason means that the element is not deprecated. */
function annotations(element: Annotated, emptyIsNone: boolean): Partial<ElementBase> {
  const nodes = [element.astNode, ...(element.extensionASTNodes ?? [])];
  const written = nodes.flatMap((node) => directivesFromNodes(node?.directives));
  const reason = deprecationReason(element.deprecationReason);
  return {
    description: element.description ?? undefined,
    deprecation: emptyIsNone && reason === '' ? undefined : reason,
    directives: [...written, ...directivesFromExtensions(element.extensions?.directives)],
    offset: (element.astNode?.name ?? element.astNode)?.loc?.start,
  };
}

function readMember(member: RuntimeMember, emptyIsNone: boolean): Member {
  return memberFromSdl(member.name, {
    ...annotations(member, emptyIsNone),
    type: member.type?.toString(),
    args: member.args?.map((argument) => readMember(argument, emptyIsNone)),
    defaultValue: defaultOf(member),
  });
}

const kindOf = (owner: RuntimeDefinition): Kind => kindNamed(String(owner[Symbol.toStringTag])) ?? 'scalar';

function membersOf(owner: RuntimeDefinition): readonly RuntimeMember[] {
  if ('getFields' in owner) return Object.values<RuntimeMember>(owner.getFields());
  return 'getValues' in owner ? owner.getValues() : 'args' in owner ? owner.args : [];
}

/** The definition without its members, plus one extension for each source file that members came from. */
function readDefinition(owner: RuntimeDefinition, emptyIsNone: boolean): SourceDefinition[] {
  const kind = kindOf(owner);
  const name = kind === 'directive' ? `@${owner.name}` : owner.name;
  const related = 'getInterfaces' in owner ? owner.getInterfaces() : 'getTypes' in owner ? owner.getTypes() : [];
  const definition = definitionFromSdl(kind, name, {
    ...annotations(owner, emptyIsNone),
    relatedNames: 'locations' in owner ? owner.locations : related.map((type) => type.name),
    repeatable: 'isRepeatable' in owner && owner.isRepeatable,
    oneOf: 'isOneOf' in owner && owner.isOneOf,
    specifiedBy: ('specifiedByURL' in owner && owner.specifiedByURL) || undefined,
  });
  const extensions = [...groupBy(membersOf(owner), ({ astNode }) => sourceOf(astNode))].map(([source, group]) => {
    const members = group.map((member) => readMember(member, emptyIsNone));
    return { definition: createDefinition(kind, name, { members }), isExtension: true, source };
  });
  return [{ definition, source: sourceOf(owner.astNode) }, ...extensions];
}

const typesOf = (schema: GraphQLSchema): GraphQLNamedType[] =>
  Object.values(schema.getTypeMap()).filter(({ name }) => !isIntrospectionType(name));

export function hasEmptyReason(schema: GraphQLSchema): boolean {
  const isEmpty = (member: RuntimeMember): boolean => member.deprecationReason === '' || !!member.args?.some(isEmpty);
  return [...typesOf(schema), ...schema.getDirectives()].flatMap(membersOf).some(isEmpty);
}

/**
 * Whether the schema was introspected from a server that sends an empty reason, and never null, for what is not
 * deprecated. `buildClientSchema` drops `isDeprecated`, so every field then has a reason.
 */
function usesEmptyForNone(schema: GraphQLSchema): boolean {
  const fields = typesOf(schema).flatMap((type) => (kindOf(type) === 'object' ? membersOf(type) : []));
  const hasReason = (field: RuntimeMember): boolean => !field.astNode && typeof field.deprecationReason === 'string';
  return fields.every(hasReason) && hasEmptyReason(schema);
}

/**
 * Works out which features a built schema cannot express, as when it was built from introspection. `buildClientSchema`
 * leaves `null` for a feature that the query asked for and `undefined` for one that it did not. It leaves no such trace
 * of `@oneOf` and `repeatable`, so those count as asked for if input deprecations were.
 */
function missingFeaturesOf(schema: GraphQLSchema, parts: readonly SourceDefinition[]): SchemaFeature[] {
  const types = typesOf(schema);
  const hasApplied = ({ definition }: SourceDefinition): boolean =>
    definition.directives.length > 0 || definition.members.some(({ directives }) => directives.length > 0);
  if (types.some(({ astNode }) => astNode) || parts.some(hasApplied)) return [];
  const members = types.flatMap(membersOf);
  const isIntrospected = members.some((member) => member.deprecationReason === null) || usesEmptyForNone(schema);
  if (!isIntrospected) return ['applied-directives'];

  const inputs = [
    ...[...members, ...schema.getDirectives()].flatMap(({ args }) => args ?? []),
    ...types.filter((type) => kindOf(type) === 'input').flatMap(membersOf),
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
  const emptyIsNone = usesEmptyForNone(schema);
  const roots = [schema.getQueryType(), schema.getMutationType(), schema.getSubscriptionType()];
  const members = ROOT_OPERATIONS.flatMap((name, at) =>
    roots[at] ? createMember(name, { type: roots[at].name }) : [],
  );
  const root = createDefinition('schema', 'schema', { ...annotations(schema, emptyIsNone), members });
  const parts = [
    { definition: root, source: sourceOf(schema.astNode) },
    ...[...typesOf(schema), ...schema.getDirectives()].flatMap((owner) => readDefinition(owner, emptyIsNone)),
  ];
  return { parts, missingFeatures: missingFeaturesOf(schema, parts) };
}
