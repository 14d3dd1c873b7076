import { compareText } from '../../support/collections';
import { isDeletionDate } from './deletion-date';
import { mapDefinitions } from './map-schema';
import { type Definition, NONE, type Schema } from './schema';

// Snapshots of formats 1 and 2 leave out four details that format 3 stores: a server's own `__Name` types, the
// deprecation of an object type or a directive, the directives applied to a directive, and what an audience reaches only
// through an entity without a key. If such a snapshot lacks one of these, the schema may have had it all the same.

const isOwnType = ({ name }: Definition): boolean => name.startsWith('__');

const isAnnotated = ({ kind, deprecation, directives }: Definition): boolean =>
  deprecation !== undefined || (kind === 'directive' && directives.length > 0);

export const hasFormat3Detail = (definition: Definition): boolean => isOwnType(definition) || isAnnotated(definition);

export const hasFormat3Details = ({ definitions, behindKeylessEntities }: Schema): boolean =>
  Boolean(behindKeylessEntities?.size) || [...definitions.values()].some(hasFormat3Detail);

const isFormat3Type = ({ behindKeylessEntities }: Schema, definition: Definition): boolean =>
  isOwnType(definition) || Boolean(behindKeylessEntities?.has(definition.name));

const splitDirectives = ({ kind, directives }: Definition): Record<'early' | 'later', Definition['directives']> =>
  kind === 'directive'
    ? { early: NONE, later: directives }
    : { early: directives.filter((each) => !isDeletionDate(each)), later: directives.filter(isDeletionDate) };

/** The schema as a snapshot of format 2 has it, and as the markers beside that snapshot name it. */
export function withoutFormat3Details(schema: Schema): Schema {
  if (!hasFormat3Details(schema)) return schema;
  return mapDefinitions(schema, (definition) => {
    if (isFormat3Type(schema, definition)) return undefined;
    if (!isAnnotated(definition)) return definition;
    return { ...definition, deprecation: undefined, directives: splitDirectives(definition).early };
  });
}

/**
 * A snapshot of format 1 or 2 with the details of `source`. Its fingerprint stays that of what it stores, since markers
 * refer to it by that.
 */
export function withFormat3DetailsOf(source: Schema, snapshot: Schema): Schema {
  if (snapshot.format3Details !== 'unknown' || !hasFormat3Details(source)) return snapshot;
  const annotated = mapDefinitions(snapshot, (definition) => {
    const other = source.definitions.get(definition.name);
    if (other?.kind !== definition.kind || !isAnnotated(other)) return definition;
    const directives = [...splitDirectives(definition).early, ...splitDirectives(other).later];
    return { ...definition, deprecation: other.deprecation, directives };
  });
  // An endpoint names its deprecated directives only when asked, which it was not before format 3.
  const isIntrospected = snapshot.missingFeatures.includes('applied-directives');
  const isLeftOut = (definition: Definition): boolean =>
    isFormat3Type(source, definition) || (isIntrospected && definition.kind === 'directive' && isAnnotated(definition));
  const leftOut = [...source.definitions].filter(([name, each]) => isLeftOut(each) && !snapshot.definitions.has(name));
  const definitions = new Map([...annotated.definitions, ...leftOut].sort(([a], [b]) => compareText(a, b)));
  return { ...annotated, definitions, stored: snapshot };
}
