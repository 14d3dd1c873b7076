import { memoized } from '../../support/collections';
import { hash } from '../../support/hash';
import { cachedInfoOf, lazySchema } from './lazy-schema';
import type { Schema, SourceText } from './schema';
import { printSnapshot, SNAPSHOT_PRETTIER_IGNORE } from './snapshot';
// What a run without changes asks about a whole schema. A lazy schema (see lazy-schema.ts) answers from its cached info
// without being parsed, so callers need not know whether a schema is lazy.

export const hasDefinitions = (schema: Schema): boolean =>
  cachedInfoOf(schema) !== undefined || schema.definitions.size > 0;

export function sourceTextsOf(schema: Schema): readonly SourceText[] {
  return wholeFilesOf(schema) ?? [...schema.parts.values()].flat().flatMap(({ source }) => source ?? []);
}

/** The files that a lazy schema consists of. Undefined for any other schema. */
export const wholeFilesOf = (schema: Schema): readonly SourceText[] | undefined => cachedInfoOf(schema)?.sources;

/** A lazy schema is never a supergraph. Any other may be. */
export const mayBeSupergraph = (schema: Schema): boolean => cachedInfoOf(schema) === undefined;

/** True proves that two schemas are equal, without parsing them. False proves nothing. */
export function areKnownAlike(a: Schema, b: Schema): boolean {
  const digest = cachedInfoOf(a)?.digest;
  return digest !== undefined && digest === cachedInfoOf(b)?.digest;
}

export const snapshotOf = memoized(printSnapshot);

export const snapshotHash = (schema: Schema): string =>
  cachedInfoOf(schema)?.digest.snapshotHash ?? hash(snapshotOf(schema), 64);

/** Whether the text is the schema's snapshot, byte for byte but for the comments to Prettier. */
export function isSnapshotOf(stored: string, schema: Schema): boolean {
  const text = stored.replaceAll(`\n${SNAPSHOT_PRETTIER_IGNORE}`, '\n');
  const cached = cachedInfoOf(schema)?.digest.snapshotHash;
  return cached === undefined ? text === snapshotOf(schema) : hash(text, 64) === cached;
}

/** The schema that printing its snapshot and parsing that would give, without doing either. */
export function asSnapshot(schema: Schema): Schema {
  const read = (): Schema => ({ ...schema, isSnapshot: true, missingByDefinition: new Map(), parts: new Map() });
  const digest = cachedInfoOf(schema)?.digest;
  return digest ? lazySchema({ digest, sources: [] }, read, true) : read();
}
