import type { Types } from '@graphql-codegen/plugin-helpers';
import type { GraphQLSchema } from 'graphql';
import { isSupergraph } from '../schema/federation/supergraph';
import { schemaFingerprint } from '../schema/model/fingerprint';
import { lazySchema, type SchemaDigest } from '../schema/model/lazy-schema';
import type { ParsedSource, Schema, SourceText } from '../schema/model/schema';
import { snapshotHash } from '../schema/model/summary';
import { sourceOf } from '../schema/parse/from-document';
import { digestEntry, type DigestLocation } from '../sources/cache/digest';
import type { TextFile } from '../sources/files/found-file';
import { SDL_FILE } from '../sources/files/kinds';
import { hasImports } from '../sources/load/imports';

/** The text of a source, if codegen has parsed one whole file of SDL and nothing else. */
export function plainSdl(
  { schema, document }: Types.DocumentFile,
  found: TextFile | undefined,
): SourceText | undefined {
  const parsed = sourceOf(document?.definitions[0]);
  if (schema || !found || parsed?.body !== found.text || !SDL_FILE.test(found.path) || hasImports(found.text))
    return undefined;
  const isAlone = document?.definitions.every((node) => node.loc?.source === document.definitions[0]?.loc?.source);
  return isAlone ? { file: found.name, body: parsed.body } : undefined;
}

/**
 * The type and field names of codegen's schema. A digest covers them, since a loader or another output may remove
 * elements although the files are unchanged.
 */
function typeAndFieldNames(schema: GraphQLSchema): string {
  return Object.values(schema.getTypeMap())
    .map((type) => ('getFields' in type ? `${type.name} ${Object.keys(type.getFields()).join()}` : type.name))
    .join('\n');
}

/**
 * The schema of these files. If an earlier run found the same bytes valid and unchanged, it is parsed only on demand.
 * Otherwise it is parsed now, and `onUnchanged` stores the digest for the next run.
 */
export function lazySchemaIfCached(
  location: DigestLocation,
  host: GraphQLSchema,
  sources: readonly SourceText[],
  read: () => { schema: Schema; parts: readonly ParsedSource[] | undefined },
): { schema: Schema; onUnchanged?: () => Promise<void> } {
  const entry = digestEntry(location, sources, () => typeAndFieldNames(host));
  const digest = entry?.read();
  if (digest) return { schema: lazySchema({ digest, sources }, () => read().schema) };
  const { schema, parts } = read();
  const isPlain = (part: ParsedSource): boolean =>
    part.parts.length > 0 && part.missingFeatures.length === 0 && !part.isForAudience;
  if (!entry || !parts?.every(isPlain) || isSupergraph(schema)) return { schema };
  const digestOf = (): SchemaDigest =>
    location.comparesSnapshots ? { fingerprint: schemaFingerprint(schema), snapshotHash: snapshotHash(schema) } : {};
  return { schema, onUnchanged: () => entry.write(digestOf()) };
}
