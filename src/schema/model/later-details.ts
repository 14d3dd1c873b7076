import { compareText } from '../../support/collections';
import { isDeletionDate } from './deletion-date';
import { mapDefinitions } from './map-schema';
import { type Definition, NONE, type Schema } from './schema';

// Early snapshots left out a server's own `__Name` types, the deprecation of an object type or a directive, the
// directives applied to a directive, and what an audience reaches only through an entity without a key. That such a
// snapshot lacks one of these later details says nothing.

const isOwnType = ({ name }: Definition): boolean => name.startsWith('__');

const isAnnotated = ({ kind, deprecation, directives }: Definition): boolean =>
  deprecation !== undefined || (kind === 'directive' && directives.length > 0);

export const hasLaterDetail = (definition: Definition): boolean => isOwnType(definition) || isAnnotated(definition);

export const hasLaterDetails = ({ definitions, behindKeylessEntities }: Schema): boolean =>
  Boolean(behindKeylessEntities?.size) || [...definitions.values()].some(hasLaterDetail);

const isLaterType = ({ behindKeylessEntities }: Schema, definition: Definition): boolean =>
  isOwnType(definition) || Boolean(behindKeylessEntities?.has(definition.name));

const splitDirectives = ({ kind, directives }: Definition): Record<'early' | 'later', Definition['directives']> =>
  kind === 'directive'
    ? { early: NONE, later: directives }
    : { early: directives.filter((each) => !isDeletionDate(each)), later: directives.filter(isDeletionDate) };

/** The schema as an early snapshot, and the fingerprint in a marker of that time, had it. */
export function withoutLaterDetails(schema: Schema): Schema {
  if (!hasLaterDetails(schema)) return schema;
  return mapDefinitions(schema, (definition) => {
    if (isLaterType(schema, definition)) return undefined;
    if (!isAnnotated(definition)) return definition;
    return { ...definition, deprecation: undefined, directives: splitDirectives(definition).early };
  });
}

/**
 * An early snapshot with the later details of `source`. Its fingerprint stays that of what it stores, since markers
 * refer to it by that.
 */
export function withLaterDetailsOf(source: Schema, snapshot: Schema): Schema {
  if (snapshot.laterDetails !== 'unknown' || !hasLaterDetails(source)) return snapshot;
  const annotated = mapDefinitions(snapshot, (definition) => {
    const other = source.definitions.get(definition.name);
    if (other?.kind !== definition.kind || !isAnnotated(other)) return definition;
    const directives = [...splitDirectives(definition).early, ...splitDirectives(other).later];
    return { ...definition, deprecation: other.deprecation, directives };
  });
  // An endpoint names its deprecated directives only when asked, which it was not for an early snapshot.
  const isIntrospected = snapshot.missingFeatures.includes('applied-directives');
  const isLeftOut = (definition: Definition): boolean =>
    isLaterType(source, definition) || (isIntrospected && definition.kind === 'directive' && isAnnotated(definition));
  const leftOut = [...source.definitions].filter(([name, each]) => isLeftOut(each) && !snapshot.definitions.has(name));
  const definitions = new Map([...annotated.definitions, ...leftOut].sort(([a], [b]) => compareText(a, b)));
  return { ...annotated, definitions, stored: snapshot };
}
