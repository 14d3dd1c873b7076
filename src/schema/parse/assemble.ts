import { append, remember } from '../../support/collections';
import { InputError } from '../../support/errors';
import { plainSubgraph } from '../federation/subgraph';
import { isSupergraph } from '../federation/supergraph';
import { coordinateOf, forEachPath, memberAt } from '../model/coordinate';
import { APPSYNC_SCALARS } from '../model/engines';
import { locate, printLocation } from '../model/locate';
import { mentionedTypes, referencedTypes } from '../model/relations';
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
  let user = { definition };
  forEachPath(definition, (path) => {
    if (namedType(memberAt(path)?.type ?? '') === unknown) user = path;
  });
  const location = locate(schema, user);
  return new InputError(
    `${location ? printLocation(location) : name}: ${coordinateOf(user)} refers to the unknown type ${unknown}.`,
    'Define it, or check that no file of the schema is left out or cut short.',
  );
}

const IMPLIED_SCALARS = new Map([...APPSYNC_SCALARS].map((name) => [name, createDefinition('scalar', name, {})]));

const mergedSingles = new WeakMap<Definition, Definition>();

function mergeCached(group: readonly Part[]): Definition {
  const only = group.length === 1 ? group[0]?.definition : undefined;
  if (!only) return mergeParts(group);
  const definition = remember(mergedSingles, only, () => mergeParts(group));
  // The merged definition is passed in here again when a snapshot shares it (see `DefinitionStore.printedFrom`).
  if (definition !== only) mergedSingles.set(definition, definition);
  return definition;
}

function mergeSources(
  parts: Schema['parts'],
  sources: readonly Parts[],
  name: string,
  needed: readonly string[],
): Schema {
  const definitions = new Map<string, Definition>();
  for (const key of [...parts.keys()].sort()) if (key !== '') definitions.set(key, mergeCached(parts.get(key) ?? []));
  const isForAudience = sources.length === 1 && sources[0]?.isForAudience === true;
  if (definitions.size === 0 && !isForAudience) {
    throw new InputError(`${name} is empty: it defines no types.`, 'Point to the schema, or restore its content.');
  }
  const missingFeatures = DETAILS.filter((feature) => sources.every((source) => source.lacks.includes(feature)));
  const written: Schema = {
    root: assembleRoot(parts, definitions),
    definitions,
    lacks: missingFeatures,
    lacksInPart: new Map(
      sources
        .filter((source) => source.lacks.length > missingFeatures.length)
        .flatMap((source) => source.parts.map(({ definition }) => [partKey(definition), source.lacks])),
    ),
    isSnapshot: sources.length === 1 && sources[0]?.isSnapshot === true,
    isForAudience,
    entities: undefined,
    parts,
  };
  return isSupergraph(written) ? written : plainSubgraph(written, needed);
}

function missingTypes({ root, definitions }: Schema): string[] {
  return [...mentionedTypes([root, ...definitions.values()])].filter(
    (type) => !definitions.has(type) && !isBuiltIn(type),
  );
}

/** Merges parsed sources into one schema, and checks that every type it mentions is defined. `name` is for errors. */
export function assemble(sources: readonly Parts[], name: string): Schema {
  const parts = new Map<string, Part[]>();
  const add = (part: Part): void => {
    if (!isBuiltIn(part.definition.name)) append(parts, partKey(part.definition), part);
  };
  for (const source of sources) source.parts.forEach(add);
  const firstAttempt = mergeSources(parts, sources, name, []);
  const needed = missingTypes(firstAttempt);
  if (needed.length === 0) return firstAttempt;

  // A missing type may be a scalar that AppSync provides, or one that `normalizeSubgraph` removed as federation's.
  for (const type of needed) {
    const definition = IMPLIED_SCALARS.get(type);
    if (definition && !parts.has(type)) add({ definition, isExtension: false, source: undefined, shift: 0 });
  }
  const schema = mergeSources(parts, sources, name, needed);
  const [unknown] = missingTypes(schema);
  if (unknown !== undefined) throw unknownTypeError(schema, unknown, name);
  return schema;
}
