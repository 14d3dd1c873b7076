import { append, getOrCreate } from '../../support/collections';
import { InputError } from '../../support/errors';
import { normalizeSubgraph } from '../federation/subgraph';
import { isSupergraph } from '../federation/supergraph';
import { coordinateOf, elementsOf, memberAt } from '../model/coordinate';
import { createDefinition, createMember } from '../model/create';
import { locate, printLocation } from '../model/locate';
import { mentionedTypes, referencedTypes } from '../model/relations';
import {
  BUILT_IN_SCALARS,
  DEFAULT_ROOT_NAMES,
  type Definition,
  definitionKey,
  findNamed,
  isIntrospectionType,
  type ParsedSource,
  ROOT_OPERATIONS,
  type Schema,
  SCHEMA_FEATURES,
  type SourceDefinition,
} from '../model/schema';
import { APPSYNC_SCALARS } from '../model/server-additions';
import { namedType } from '../model/type-ref';
import { mergeDefinitions } from './merge-definitions';

const BUILT_IN_DIRECTIVES = new Set(['@deprecated', '@include', '@oneOf', '@skip', '@specifiedBy']);

const isBuiltIn = (name: string): boolean =>
  BUILT_IN_SCALARS.has(name) || BUILT_IN_DIRECTIVES.has(name) || isIntrospectionType(name);

/** Without a `schema` block, the types with the usual names are the roots. */
function assembleRoot(allParts: Schema['parts'], definitions: Schema['definitions']): Definition {
  const parts = allParts.get('') ?? [];
  const written = parts.length > 0 ? mergeDefinitions(parts) : createDefinition('schema', 'schema', {});
  const blocks = parts.filter(({ isExtension }) => !isExtension);
  // A `schema` block turns the default root names off. The block of an introspection result (whose source has an empty
  // body) does so only for its own types, so a file beside it can still add `type Mutation`.
  const isRuledOut = (type: string): boolean =>
    blocks.some(({ source }) => source?.body !== '' || allParts.get(type)?.some((part) => part.source === source));
  const members = ROOT_OPERATIONS.toSorted().flatMap((operation) => {
    const type = DEFAULT_ROOT_NAMES[operation];
    const implied =
      definitions.get(type)?.kind === 'object' && !isRuledOut(type) ? createMember(operation, { type }) : [];
    return findNamed(written.members, operation) ?? implied;
  });
  return { ...written, members };
}

/**
 * An unknown type usually means that a file is missing or cut short, and comparing such a schema could hide a break.
 */
function unknownTypeError(schema: Schema, unknown: string, name: string): InputError {
  const definition =
    [schema.root, ...schema.definitions.values()].find((each) => referencedTypes(each).includes(unknown)) ??
    schema.root;
  const users = elementsOf(definition).filter((path) => namedType(memberAt(path)?.type ?? '') === unknown);
  const user = users.at(-1) ?? { definition };
  const location = locate(schema, user);
  return new InputError(
    `${location ? printLocation(location) : name}: ${coordinateOf(user)} refers to the unknown type ${unknown}.`,
    'Define it, or check that no file of the schema is left out or cut short.',
  );
}

const IMPLIED_SCALARS = new Map([...APPSYNC_SCALARS].map((name) => [name, createDefinition('scalar', name, {})]));

const mergedSingles = new WeakMap<Definition, Definition>();

function mergeCached(group: readonly SourceDefinition[]): Definition {
  const only = group.length === 1 ? group[0]?.definition : undefined;
  if (!only) return mergeDefinitions(group);
  const definition = getOrCreate(mergedSingles, only, () => mergeDefinitions(group));
  // The merged definition is passed in here again when a snapshot shares it (see `DefinitionStore.printedFrom`).
  if (definition !== only) mergedSingles.set(definition, definition);
  return definition;
}

function mergeSources(parts: Schema['parts'], sources: readonly ParsedSource[], name: string): Schema {
  const definitions = new Map<string, Definition>();
  for (const key of [...parts.keys()].sort()) if (key !== '') definitions.set(key, mergeCached(parts.get(key) ?? []));
  // An `extend directive` defines nothing by itself.
  for (const { kind, name: key, relatedNames } of definitions.values())
    if (kind === 'directive' && relatedNames.length === 0 && parts.get(key)?.every((part) => part.isExtension))
      definitions.delete(key);
  const { isForAudience = false, isSnapshot = false, isBeforeFormat3 } = (sources.length === 1 && sources[0]) || {};
  if (definitions.size === 0 && !isForAudience) {
    throw new InputError(`${name} is empty: it defines no types.`, 'Point to the schema, or restore its content.');
  }
  const missingFeatures = SCHEMA_FEATURES.filter((feature) =>
    sources.every((source) => source.missingFeatures.includes(feature)),
  );
  return {
    root: assembleRoot(parts, definitions),
    definitions,
    missingFeatures,
    missingByDefinition: new Map(
      sources
        .filter((source) => source.missingFeatures.length > missingFeatures.length)
        .flatMap((source) => source.parts.map(({ definition }) => [definitionKey(definition), source.missingFeatures])),
    ),
    isSnapshot,
    format3Details: isBeforeFormat3 ? 'unknown' : undefined,
    isForAudience,
    entities: undefined,
    parts,
  };
}

/** A server may provide a `__Name` type that its SDL does not define, and only format 3 of a snapshot holds it. */
function missingTypes({ root, definitions }: Schema): string[] {
  return [...mentionedTypes([root, ...definitions.values()])].filter(
    (type) => !definitions.has(type) && !isBuiltIn(type) && !type.startsWith('__'),
  );
}

/** Merges parsed sources into one schema, and checks that every type it mentions is defined. `name` is for errors. */
export function assembleSchema(sources: readonly ParsedSource[], name: string): Schema {
  const parts = new Map<string, SourceDefinition[]>();
  const add = (part: SourceDefinition): void => {
    if (!isBuiltIn(part.definition.name)) append(parts, definitionKey(part.definition), part);
  };
  for (const source of sources) source.parts.forEach(add);
  const assemble = (needed: readonly string[]): Schema => {
    const written = mergeSources(parts, sources, name);
    return isSupergraph(written) ? written : normalizeSubgraph(written, needed);
  };
  const firstAttempt = assemble([]);
  const needed = missingTypes(firstAttempt);
  if (needed.length === 0) return firstAttempt;

  // A missing type may be a scalar that AppSync provides, or one that `normalizeSubgraph` removed as federation's.
  for (const type of needed) {
    const definition = IMPLIED_SCALARS.get(type);
    if (definition && !parts.has(type)) add({ definition });
  }
  const schema = assemble(needed);
  const [unknown] = missingTypes(schema);
  if (unknown !== undefined) throw unknownTypeError(schema, unknown, name);
  return schema;
}
