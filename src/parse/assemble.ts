import { plainSubgraph } from '../federation/subgraph';
import { isSupergraph } from '../federation/supergraph';
import { coordinateOf, forEachPath, memberAt } from '../model/coordinate';
import { APPSYNC_SCALARS } from '../model/engines';
import { locate, printLocation } from '../model/locate';
import { referencedTypes } from '../model/relations';
import {
  BUILT_IN_SCALARS,
  createDefinition,
  createMember,
  DEFAULT_ROOT_NAMES,
  type Definition,
  DETAILS,
  findNamed,
  type Part,
  partKey,
  type Parts,
  ROOT_OPERATIONS,
  type Schema,
} from '../model/schema';
import { namedType } from '../model/type-ref';
import { append, remember } from '../support/collections';
import { InputError } from '../support/errors';
import { BUILT_IN_DIRECTIVES } from './built-in-directives';
import { mergeParts } from './merge-parts';

function isBuiltIn(name: string): boolean {
  return BUILT_IN_SCALARS.has(name) || BUILT_IN_DIRECTIVES.has(name) || name.startsWith('__');
}

/** Without a `schema` block, the types with the usual names are the roots. */
function assembleRoot(allParts: Schema['parts'], definitions: Schema['definitions']): Definition {
  const parts = allParts.get('') ?? [];
  const written = parts.length > 0 ? mergeParts(parts) : createDefinition('schema', 'schema', {});
  const blocks = parts.filter(({ isExtension }) => !isExtension);
  // Introspection always lists its roots, but has no say about a type that another source adds.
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

/** A schema with a hole is usually a file that is missing or cut short, and comparing it could hide a break. */
function refuseUnknownTypes(schema: Schema, name: string): void {
  const isUnknown = (type: string): boolean => !schema.definitions.has(type) && !isBuiltIn(type);
  for (const definition of [schema.root, ...schema.definitions.values()]) {
    const unknown = referencedTypes(definition).find(isUnknown);
    if (unknown === undefined) continue;
    let user = { definition };
    forEachPath(definition, (path) => {
      if (namedType(memberAt(path)?.type ?? '') === unknown) user = path;
    });
    const location = locate(schema, user);
    throw new InputError(
      `${location ? printLocation(location) : name}: ${coordinateOf(user)} refers to the unknown type ${unknown}. ` +
        'Define it, or check that no file of the schema is left out or cut short.',
    );
  }
}

const IMPLIED_SCALARS = new Map([...APPSYNC_SCALARS].map((name) => [name, createDefinition('scalar', name, {})]));

const mergedAlone = new WeakMap<Definition, Definition>();

function merged(group: readonly Part[]): Definition {
  const only = group.length === 1 ? group[0]?.definition : undefined;
  if (!only) return mergeParts(group);
  const definition = remember(mergedAlone, only, () => mergeParts(group));
  // It comes back as a part when a snapshot has it unchanged.
  if (definition !== only) mergedAlone.set(definition, definition);
  return definition;
}

function mergeAll(parts: Map<string, Part[]>): Map<string, Definition> {
  const definitions = new Map<string, Definition>();
  for (const key of [...parts.keys()].sort()) if (key !== '') definitions.set(key, merged(parts.get(key) ?? []));
  const implied = [...IMPLIED_SCALARS.values()].filter(({ name }) => !parts.has(name));
  const used = new Set<string>();
  for (const definition of definitions.values())
    for (const type of referencedTypes(definition)) if (IMPLIED_SCALARS.has(type)) used.add(type);
  const missing = implied.filter(({ name }) => used.has(name));
  for (const definition of missing)
    parts.set(definition.name, [{ definition, isExtension: false, source: undefined, shift: 0 }]);
  return missing.length === 0 ? definitions : mergeAll(parts);
}

/** One schema from all that its sources hold. `name` stands for them in errors. */
export function assemble(sources: readonly Parts[], name: string): Schema {
  const parts = new Map<string, Part[]>();
  for (const source of sources) {
    for (const part of source.parts) {
      if (!isBuiltIn(part.definition.name)) append(parts, partKey(part.definition), part);
    }
  }
  const definitions = mergeAll(parts);
  const isForAudience = sources.length === 1 && sources[0]?.isForAudience === true;
  if (definitions.size === 0 && !isForAudience) {
    throw new InputError(`${name} is empty: it defines no types. Point to the schema, or restore its content.`);
  }
  const lacks = DETAILS.filter((detail) => sources.every((source) => source.lacks.includes(detail)));
  const written: Schema = {
    root: assembleRoot(parts, definitions),
    definitions,
    lacks,
    lacksInPart: new Map(
      sources
        .filter((source) => source.lacks.length > lacks.length)
        .flatMap((source) => source.parts.map(({ definition }) => [partKey(definition), source.lacks])),
    ),
    isSnapshot: sources.length === 1 && sources[0]?.isSnapshot === true,
    isForAudience,
    entities: undefined,
    parts,
  };
  const schema = isSupergraph(written) ? written : plainSubgraph(written);
  refuseUnknownTypes(schema, name);
  return schema;
}
