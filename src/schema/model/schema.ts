import type { Value } from './value';

// The schema model that all other code works on. SDL, introspection results and `GraphQLSchema` objects are all read
// into it. It is plain immutable data that refers to types by name, so two schemas can share a definition.

export type Kind = 'object' | 'interface' | 'union' | 'enum' | 'input' | 'scalar' | 'directive' | 'schema';

/** A feature that some sources cannot express. An introspection result, for example, has no applied directives. */
export type SchemaFeature = (typeof SCHEMA_FEATURES)[number];
export const SCHEMA_FEATURES = [
  'applied-directives',
  'descriptions',
  'input-deprecations',
  'one-of',
  'repeatable',
  'schema-description',
  'specified-by',
] as const;

export interface AppliedDirective {
  /** With its `@`. */
  readonly name: string;
  readonly args: readonly (readonly [name: string, value: Value])[];
}

/** What definitions and members have in common. */
export interface ElementBase {
  readonly name: string;
  /** Its white space is as the source had it, so compare it only after `collapseWhitespace`. */
  readonly description: string | undefined;
  /** Without `@deprecated`, `@oneOf` and `@specifiedBy`, which have properties of their own. */
  readonly directives: readonly AppliedDirective[];
  /** The reason. Of the definitions, only an object type and a directive can have one. */
  readonly deprecation: string | undefined;
  /** Where the name stands in the source text, counted from `SourceDefinition.baseOffset`. -1 if that is unknown. */
  readonly offset: number;
}

/** A field, an argument, an input field, an enum value or a root operation. */
export interface Member extends ElementBase {
  /** In GraphQL syntax, such as `[ID!]!`. Empty for an enum value. */
  readonly type: string;
  readonly args: readonly Member[];
  /** `undefined` is no default, and `null` is the default `null`. */
  readonly defaultValue: Value | undefined;
}

/** A type, a directive (named with its `@`, its arguments as members) or the `schema` block. */
export interface Definition extends ElementBase {
  readonly kind: Kind;
  readonly members: readonly Member[];
  /** The interfaces of an object or interface, the members of a union, or the locations of a directive. */
  readonly relatedNames: readonly string[];
  readonly repeatable: boolean;
  readonly oneOf: boolean;
  readonly specifiedBy: string | undefined;
}

export interface SourceText {
  readonly file: string | undefined;
  readonly body: string;
  /** How many lines of the file stand before the body, as for a `gql` tag. */
  readonly linesBefore?: number;
}

/** One definition or extension as a single source has it, before those of the same name are merged. */
export interface SourceDefinition {
  readonly definition: Definition;
  readonly isExtension?: boolean;
  readonly source?: SourceText;
  /**
   * Added to each `offset` in the definition, so that two texts can share a definition that stands at different
   * positions in them. Only the fast SDL reader sets it.
   */
  readonly baseOffset?: number;
  /** The length of the definition's text, which starts at `baseOffset`. Only the fast SDL reader sets it. */
  readonly length?: number;
}

/** What one source, such as a file or an endpoint, contributes to a schema. */
export interface ParsedSource {
  readonly parts: readonly SourceDefinition[];
  readonly missingFeatures: readonly SchemaFeature[];
  readonly isSnapshot?: boolean;
  readonly isBeforeFormat3?: boolean;
  readonly isForAudience?: boolean;
}

/** Every list in a schema is sorted by name and free of repeats. Built-in scalars and directives are left out. */
export interface Schema {
  /** The `schema` block, written or implied. Its members are the root operations. */
  readonly root: Definition;
  readonly definitions: ReadonlyMap<string, Definition>;
  /** The features that none of the schema's sources can express. */
  readonly missingFeatures: readonly SchemaFeature[];
  /**
   * For a schema of mixed sources, such as an endpoint and a file: the features that a definition's own source cannot
   * express though another source can, by `definitionKey`.
   */
  readonly missingByDefinition: ReadonlyMap<string, readonly SchemaFeature[]>;
  readonly isSnapshot: boolean;
  /**
   * Set for a snapshot of format 1 or 2, which leaves some details out (see format-3-details.ts). They are `unknown`, or have been
   * `recovered` from the sources that it was printed from.
   */
  readonly format3Details?: 'unknown' | 'recovered';
  /** For such a snapshot that has been given those details: the schema as its file holds it. */
  readonly stored?: Schema;
  /** Whether the schema is already filtered to what one audience sees. The tags that chose that are gone. */
  readonly isForAudience: boolean;
  /** The schema before it was filtered for an audience. Operations can reach visible fields through hidden ones. */
  readonly unfiltered?: Schema;
  /** For an audience: the definitions that it reaches only through entities without a key, such as a connector's. */
  readonly behindKeylessEntities?: ReadonlySet<string>;
  /** For a federation subgraph: the types that a router can fetch by a key. */
  readonly entities: readonly string[] | undefined;
  /** The unmerged definitions and extensions behind each definition, by `definitionKey`. They give its location. */
  readonly parts: ReadonlyMap<string, readonly SourceDefinition[]>;
}

export const NONE: readonly never[] = Object.freeze([]);
export const ROOT_OPERATIONS = ['query', 'mutation', 'subscription'] as const;
export const DEFAULT_ROOT_NAMES = { query: 'Query', mutation: 'Mutation', subscription: 'Subscription' } as const;
export const DEFAULT_DEPRECATION_REASON = 'No longer supported';
export const BUILT_IN_SCALARS: ReadonlySet<string> = new Set(['Boolean', 'Float', 'ID', 'Int', 'String']);

const INTROSPECTION_TYPE = /^__(Schema|Type|TypeKind|Field|InputValue|EnumValue|Directive|DirectiveLocation)$/;

/** Whether the spec defines this type. Any other name that starts with `__` is a server's own. */
export const isIntrospectionType = (name: string): boolean => INTROSPECTION_TYPE.test(name);

/** A definition's name, or `''` for the `schema` block, since a type may be named `schema` too. */
export function definitionKey(definition: Definition): string {
  return definition.kind === 'schema' ? '' : definition.name;
}

/** Binary search in a list that is sorted by name. */
export function findNamed(list: readonly Member[] | undefined, name: string): Member | undefined {
  if (!list) return undefined;
  let low = 0;
  let high = list.length - 1;
  while (low <= high) {
    const middle = (low + high) >> 1;
    const item = list[middle] as Member;
    if (item.name === name) return item;
    if (item.name < name) low = middle + 1;
    else high = middle - 1;
  }
  return undefined;
}

export function kindOf(schema: Schema, name: string): Kind | undefined {
  return schema.definitions.get(name)?.kind ?? (BUILT_IN_SCALARS.has(name) ? 'scalar' : undefined);
}

export const hasFields = (kind: Kind | undefined): boolean => kind === 'object' || kind === 'interface';
export const isComposite = (kind: Kind | undefined): boolean => hasFields(kind) || kind === 'union';
export const isInputKind = (kind: Kind | undefined): boolean =>
  kind === 'scalar' || kind === 'enum' || kind === 'input';

export function findField(schema: Schema, type: string, name: string): Member | undefined {
  const definition = schema.definitions.get(type);
  return hasFields(definition?.kind) ? findNamed(definition?.members, name) : undefined;
}

export function rootType(schema: Schema, operation: string): string | undefined {
  return findNamed(schema.root.members, operation)?.type;
}

/** Whether a request must give this argument or input field. */
export function isRequired(input: Member): boolean {
  return input.type.endsWith('!') && input.defaultValue === undefined;
}
