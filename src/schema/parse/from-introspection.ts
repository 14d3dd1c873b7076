import { isRecord } from '../../support/collections';
import { InputError, messageOf } from '../../support/errors';
import { graphqlParser } from '../../support/lazy';
import { createDefinition, createMember } from '../model/create';
import { isInputRole, MEMBER_ROLES, type Role } from '../model/nouns';
import {
  DEFAULT_DEPRECATION_REASON,
  type Definition,
  type Kind,
  type Member,
  type ParsedSource,
  ROOT_OPERATIONS,
  SCHEMA_FEATURES,
  type SchemaFeature,
} from '../model/schema';
import { type Value, valueFromNode } from '../model/value';
import { deprecationReason } from './built-in-directives';
import { MAX_NESTING } from './parse-document';

type Json = Record<string, unknown>;

/** Each kind of type, with the key that lists its members. */
const KINDS = new Map<unknown, { kind: Kind; list?: string }>([
  ['OBJECT', { kind: 'object', list: 'fields' }],
  ['INTERFACE', { kind: 'interface', list: 'fields' }],
  ['UNION', { kind: 'union' }],
  ['ENUM', { kind: 'enum', list: 'enumValues' }],
  ['INPUT_OBJECT', { kind: 'input', list: 'inputFields' }],
  ['SCALAR', { kind: 'scalar' }],
]);

const text = (value: unknown): string | undefined => (typeof value === 'string' ? value : undefined);

function records(value: unknown, what: string): Json[] {
  if (!Array.isArray(value) || !value.every(isRecord)) throw new Error(`${what} are missing`);
  return value;
}

function validName(name: unknown): string {
  if (typeof name === 'string' && /^[_A-Za-z]\w*$/.test(name)) return name;
  throw new Error(`${JSON.stringify(name)} is not a GraphQL name`);
}

function readTypeRef(ref: unknown, depth = 0): string {
  if (!isRecord(ref)) throw new Error('a type reference is cut short');
  if (depth > 2 * MAX_NESTING) throw new Error(`a type nests more than ${MAX_NESTING} deep`);
  if (ref.kind === 'LIST') return `[${readTypeRef(ref.ofType, depth + 1)}]`;
  return ref.kind === 'NON_NULL' ? `${readTypeRef(ref.ofType, depth + 1)}!` : validName(ref.name);
}

/** Some servers print a string default without its quotes. Fetching again would not help, so it is read as a string. */
function readDefault(printed: string, place: string): Value {
  try {
    return valueFromNode(graphqlParser().parseConstValue(printed));
  } catch {
    if (/^\s*[[{"]/.test(printed)) throw new Error(`the default of ${place} is no GraphQL value`);
    return { kind: 'string', text: printed };
  }
}

function readDeprecation(json: Json): string | undefined {
  if (json.isDeprecated === false) return undefined;
  const reason = deprecationReason(text(json.deprecationReason));
  return reason ?? (json.isDeprecated ? DEFAULT_DEPRECATION_REASON : undefined);
}

/** Reads an introspection result, and adds to `seen` each feature that its query asked for. */
function readDefinitions(schema: Json, seen: Set<SchemaFeature>): Definition[] {
  function readMember(json: Json, role: Role | undefined, owner: string): Member {
    if ('description' in json) seen.add('descriptions');
    if (isInputRole(role) && ('isDeprecated' in json || 'deprecationReason' in json)) seen.add('input-deprecations');
    const name = validName(json.name);
    const defaultValue = text(json.defaultValue);
    const args = role === 'field' ? records(json.args, `the arguments of ${name}`) : [];
    return createMember(name, {
      description: text(json.description),
      type: role === 'enum value' ? '' : readTypeRef(json.type),
      args: args.map((argument) => readMember(argument, 'argument', `${owner}.${name}`)),
      defaultValue: defaultValue ? readDefault(defaultValue, `${name} in ${owner}`) : undefined,
      deprecation: readDeprecation(json),
    });
  }

  function readType(json: Json): Definition {
    const name = validName(json.name);
    const { kind, list } = KINDS.get(json.kind) ?? {};
    if (!kind) throw new Error(`the kind of ${name} is missing`);
    if ('isOneOf' in json) seen.add('one-of');
    if ('specifiedByURL' in json || 'specifiedByUrl' in json) seen.add('specified-by');
    const members = list ? records(json[list], `the ${list} of ${name}`) : [];
    const relatedNames = kind === 'union' ? json.possibleTypes : (json.interfaces ?? []);
    return createDefinition(kind, name, {
      description: text(json.description),
      members: members.map((member) => readMember(member, MEMBER_ROLES[kind], name)),
      relatedNames: records(relatedNames, `the related types of ${name}`).map((link) => validName(link.name)),
      deprecation: kind === 'object' ? readDeprecation(json) : undefined,
      oneOf: json.isOneOf === true,
      specifiedBy: text(json.specifiedByURL ?? json.specifiedByUrl),
    });
  }

  function readDirective(json: Json): Definition {
    const name = `@${validName(json.name)}`;
    if ('isRepeatable' in json) seen.add('repeatable');
    if (!Array.isArray(json.locations)) throw new Error(`the locations of ${name} are missing`);
    return createDefinition('directive', name, {
      description: text(json.description),
      members: records(json.args, `the arguments of ${name}`).map((each) => readMember(each, 'argument', name)),
      relatedNames: json.locations.map(validName),
      deprecation: readDeprecation(json),
      repeatable: json.isRepeatable === true,
    });
  }

  if ('description' in schema) seen.add('schema-description');
  const roots = ROOT_OPERATIONS.flatMap((operation) => {
    const ref = schema[`${operation}Type`];
    return isRecord(ref) ? [createMember(operation, { type: validName(ref.name) })] : [];
  });
  return [
    createDefinition('schema', 'schema', { description: text(schema.description), members: roots }),
    ...records(schema.types, 'the types').map(readType),
    ...records(schema.directives ?? [], 'the directives').map(readDirective),
  ];
}

/** The messages of a GraphQL reply's `errors`, if it has any. */
export function replyErrors(reply: unknown, mask = (message: string): string => message): string | undefined {
  const errors: unknown[] = isRecord(reply) && reply.errors ? [reply.errors].flat() : [];
  if (errors.length === 0) return undefined;
  const messages = errors.map((error) => (isRecord(error) && text(error.message)) || JSON.stringify(error));
  return mask(messages.slice(0, 3).join('; ')).slice(0, 500);
}

/** Accepts an introspection result with or without its `data` wrapper. */
export function sourceFromIntrospection(result: unknown, file?: string): ParsedSource {
  const name = file ?? 'The introspection result';
  const errors = replyErrors(result);
  // Data beside errors may be partial, and what it leaves out would hide a break.
  if (errors) throw new InputError(`${name} is a reply with errors: ${errors}.`, 'Fetch the schema again.');
  const data = isRecord(result) && isRecord(result.data) ? result.data : result;
  if (!isRecord(data) || !isRecord(data.__schema)) {
    throw new InputError(`${name} has no "__schema", so it is no introspection result.`, 'Point to the schema itself.');
  }
  const seen = new Set<SchemaFeature>();
  try {
    const source = { file, body: '' };
    const parts = readDefinitions(data.__schema, seen).map((definition) => ({ definition, source }));
    return { parts, missingFeatures: SCHEMA_FEATURES.filter((feature) => !seen.has(feature)) };
  } catch (error) {
    throw new InputError(`${name} is damaged: ${messageOf(error)}.`, 'Fetch it again with a full introspection query.');
  }
}
