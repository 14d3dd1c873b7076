import { memoized } from '../../support/collections';
import { hash } from '../../support/hash';
import type { Schema, SourceText } from './schema';
import { printSnapshot } from './snapshot';
import { knownOf, unreadSchema } from './unread';
// Questions about a whole schema that a run without changes asks. An unread schema (see unread.ts) answers them
// without being parsed, and code outside the model never has to know which kind it holds.

export const hasDefinitions = (schema: Schema): boolean => knownOf(schema) !== undefined || schema.definitions.size > 0;

export function sourceTextsOf(schema: Schema): readonly SourceText[] {
  return wholeFilesOf(schema) ?? [...schema.parts.values()].flat().flatMap(({ source }) => source ?? []);
}

/** The files of a schema, if it is known to be made of just these. */
export const wholeFilesOf = (schema: Schema): readonly SourceText[] | undefined => knownOf(schema)?.sources;

/** False if the schema is known to be no supergraph. */
export const mayBeSupergraph = (schema: Schema): boolean => knownOf(schema) === undefined;

/** A quick test: false says nothing. */
export function areKnownAlike(a: Schema, b: Schema): boolean {
  const digest = knownOf(a)?.digest;
  return digest !== undefined && digest === knownOf(b)?.digest;
}

export const snapshotOf = memoized(printSnapshot);

export const snapshotHash = (schema: Schema): string =>
  knownOf(schema)?.digest.snapshotHash ?? hash(snapshotOf(schema), 64);

/** Whether the text is the schema's snapshot, byte for byte. */
export function isSnapshotOf(text: string, schema: Schema): boolean {
  const known = knownOf(schema)?.digest.snapshotHash;
  return known === undefined ? text === snapshotOf(schema) : hash(text, 64) === known;
}

/** The schema as its own snapshot would give it back. */
export function asSnapshot(schema: Schema): Schema {
  const read = (): Schema => ({ ...schema, isSnapshot: true, lacksInPart: new Map(), parts: new Map() });
  const digest = knownOf(schema)?.digest;
  return digest ? unreadSchema({ digest, sources: [] }, read, true) : read();
}
