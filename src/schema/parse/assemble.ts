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
    `${location ? printLocation(location) : name}: ${coordinateOf(user)} refers to the unknown type ${unknown}. ` +
      'Define it, or check that no file of the schema is left out or cut short.',
  );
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

function schemaOf(parts: Schema['parts'], sources: readonly Parts[], name: string, needed: readonly string[]): Schema {
  const definitions = new Map<string, Definition>();
  for (const key of [...parts.keys()].sort()) if (key !== '') definitions.set(key, merged(parts.get(key) ?? []));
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
  return isSupergraph(written) ? written : plainSubgraph(written, needed);
}

function missingTypes({ root, definitions }: Schema): string[] {
  return [...mentionedTypes([root, ...definitions.values()])].filter(
    (type) => !definitions.has(type) && !isBuiltIn(type),
  );
}

/** One schema from all that its sources hold. `name` stands for them in errors. */
export function assemble(sources: readonly Parts[], name: string): Schema {
  const parts = new Map<string, Part[]>();
  const add = (part: Part): void => {
    if (!isBuiltIn(part.definition.name)) append(parts, partKey(part.definition), part);
  };
  for (const source of sources) source.parts.forEach(add);
  const usual = schemaOf(parts, sources, name, []);
  const needed = missingTypes(usual);
  if (needed.length === 0) return usual;

  // What is missing may be one of AppSync's scalars, or a type that was taken for federation's own.
  for (const type of needed) {
    const definition = IMPLIED_SCALARS.get(type);
    if (definition && !parts.has(type)) add({ definition, isExtension: false, source: undefined, shift: 0 });
  }
  const schema = schemaOf(parts, sources, name, needed);
  const [unknown] = missingTypes(schema);
  if (unknown !== undefined) throw unknownTypeError(schema, unknown, name);
  return schema;
}
