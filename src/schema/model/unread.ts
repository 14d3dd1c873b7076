import { once } from '../../support/collections';
import type { Schema, SourceText } from './schema';

// Most runs change nothing, and parsing a large schema is most of their cost. So SDL whose bytes an earlier run has
// seen is parsed only if something asks for its definitions. The rest of src goes through summary.ts.

/** What an earlier run worked out from the very same SDL. Under `writeOn: release` it is only that the SDL is sound. */
export interface Digest {
  readonly fingerprint?: string;
  readonly snapshotHash?: string;
}

/** All that is known of a schema without its model. Two that share a digest have equal definitions. */
export interface Known {
  readonly digest: Digest;
  readonly sources: readonly SourceText[];
}

// Not a property, which a changed copy of the schema would take along.
const knownBySchema = new WeakMap<Schema, Known>();

export const knownOf = (schema: Schema): Known | undefined => knownBySchema.get(schema);

/** A schema that lacks no detail and is no supergraph. It is read as soon as anything asks for its model. */
export function unreadSchema(known: Known, read: () => Schema, isSnapshot = false): Schema {
  const model = once(read);
  const schema: Schema = {
    lacks: [],
    lacksInPart: new Map(),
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
  knownBySchema.set(schema, known);
  return schema;
}
