import { once } from '../../support/collections';
import type { Schema, SourceText } from './schema';

// Most runs change nothing, and parsing a large schema is most of their cost. So SDL whose bytes an earlier run has
// seen is parsed only if something asks for its definitions. The rest of src goes through summary.ts.

/**
 * What an earlier run computed from identical SDL. Under `writeOn: release` it is empty, and only shows that the SDL is
 * valid.
 */
export interface SchemaDigest {
  readonly fingerprint?: string;
  readonly snapshotHash?: string;
}

/** What is known of a schema without parsing it. Two schemas that share a digest have equal definitions. */
export interface CachedSchemaInfo {
  readonly digest: SchemaDigest;
  readonly sources: readonly SourceText[];
}

// A WeakMap, not a property: `{ ...schema }` would copy a property to a schema with other definitions.
const infoBySchema = new WeakMap<Schema, CachedSchemaInfo>();

export const cachedInfoOf = (schema: Schema): CachedSchemaInfo | undefined => infoBySchema.get(schema);

/**
 * A schema that is parsed on first access to its definitions. It must have no missing features and be no supergraph.
 */
export function lazySchema(info: CachedSchemaInfo, read: () => Schema, isSnapshot = false): Schema {
  const model = once(read);
  const schema: Schema = {
    missingFeatures: [],
    missingByDefinition: new Map(),
    isSnapshot,
    isForAudience: false,
    get root() {
      return model().root;
    },
    get definitions() {
      return model().definitions;
    },
    get entities() {
      return model().entities;
    },
    get parts() {
      return model().parts;
    },
  };
  infoBySchema.set(schema, info);
  return schema;
}
