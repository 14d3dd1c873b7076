import type { Value } from './value';

export type TypeKind = 'object' | 'interface' | 'union' | 'enum' | 'input' | 'scalar';
export type Kind = TypeKind | 'directive' | 'schema';
export type RootOperation = 'query' | 'mutation' | 'subscription';

/** Something that a source may be unable to tell, such as applied directives in an introspection result. */
export type Detail = (typeof DETAILS)[number];
export const DETAILS = [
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

export interface Element {
  readonly name: string;
  /** Compare it only after `flatten`. */
  readonly description: string | undefined;
  /** Without `@deprecated`, `@oneOf` and `@specifiedBy`, which have properties of their own. */
  readonly directives: readonly AppliedDirective[];
  /** Where the name stands in its part's source, or -1. */
  readonly offset: number;
}

/** A field, an argument, an input field, an enum value or a root operation. */
export interface Member extends Element {
  /** In GraphQL syntax, such as `[ID!]!`. Empty for an enum value. */
  readonly type: string;
  readonly args: readonly Member[];
  /** `undefined` is no default, and `null` is the default `null`. */
  readonly defaultValue: Value | undefined;
  readonly deprecation: string | undefined;
}

/** A type, a directive (named with its `@`, its arguments as members) or the `schema` block. */
export interface Definition extends Element {
  readonly kind: Kind;
  readonly members: readonly Member[];
  /** The interfaces of an object or interface, the members of a union, or the locations of a directive. */
  readonly links: readonly string[];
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

/** One definition or extension, as a source has it. */
export interface Part {
  readonly definition: Definition;
  readonly isExtension: boolean;
  readonly source: SourceText | undefined;
  /** Added to each offset, so that texts can share a definition that stands at different places in them. */
  readonly shift: number;
  /** The length of its text, if that starts at `shift`. */
  readonly length?: number;
}

/** What one source contributes to a schema. */
export interface Parts {
  readonly parts: readonly Part[];
  readonly lacks: readonly Detail[];
  readonly isSnapshot?: boolean;
  readonly isForAudience?: boolean;
}

/** Every list in a schema is sorted by name and free of repeats. Built-in scalars and directives are left out. */
export interface Schema {
  readonly root: Definition;
  readonly definitions: ReadonlyMap<string, Definition>;
  readonly lacks: readonly Detail[];
  /** Where only some sources lack more, as an endpoint beside a file does: what they lack, for their definitions. */
  readonly lacksInPart: ReadonlyMap<string, readonly Detail[]>;
  readonly isSnapshot: boolean;
  /** It holds only what one audience sees, and no longer has the tags that chose it. */
  readonly isForAudience: boolean;
  /** What an audience's view was taken from. Operations reach visible fields through hidden ones too. */
  readonly whole?: Schema;
  /** For a federation subgraph: the types that a router can fetch by a key. */
  readonly entities: readonly string[] | undefined;
  /** Where the definitions came from, by `partKey`. */
  readonly parts: ReadonlyMap<string, readonly Part[]>;
}

export const NONE: readonly never[] = Object.freeze([]);
export const ROOT_OPERATIONS: readonly RootOperation[] = ['query', 'mutation', 'subscription'];
export const DEFAULT_ROOT_NAMES = { query: 'Query', mutation: 'Mutation', subscription: 'Subscription' } as const;
export const DEFAULT_DEPRECATION = 'No longer supported';
export const BUILT_IN_SCALARS: ReadonlySet<string> = new Set(['Boolean', 'Float', 'ID', 'Int', 'String']);

export function createMember(name: string, given: Partial<Member>): Member {
  return {
    name,
    description: given.description,
    directives: given.directives ?? NONE,
    offset: given.offset ?? -1,
    type: given.type ?? '',
    args: given.args ?? NONE,
    defaultValue: given.defaultValue,
    deprecation: given.deprecation,
  };
}

export function createDefinition(kind: Kind, name: string, given: Partial<Definition>): Definition {
  return {
    name,
    description: given.description,
    directives: given.directives ?? NONE,
    offset: given.offset ?? -1,
    kind,
    members: given.members ?? NONE,
    links: given.links ?? NONE,
    repeatable: given.repeatable ?? false,
    oneOf: given.oneOf ?? false,
    specifiedBy: given.specifiedBy,
  };
}

/** A type may be named `schema`, so the block needs a key that no name can have. */
export function partKey(definition: Definition): string {
  return definition.kind === 'schema' ? '' : definition.name;
}

/** Binary search in a list that is sorted by name. */
export function findNamed<T extends { readonly name: string }>(
  list: readonly T[] | undefined,
  name: string,
): T | undefined {
  if (!list) return undefined;
  let low = 0;
  let high = list.length - 1;
  while (low <= high) {
    const middle = (low + high) >> 1;
    const item = list[middle] as T;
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
