import { basename, dirname, extname, join, resolve } from 'node:path';
import { schemaFingerprint } from '../../schema/model/fingerprint';
import type { Definition, Schema } from '../../schema/model/schema';
import { SNAPSHOT_COMMENT } from '../../schema/model/snapshot';
import { asSnapshot, isSnapshotOf, snapshotOf } from '../../schema/model/summary';
import { assembleSchema } from '../../schema/parse/assemble';
import { DefinitionStore } from '../../schema/parse/definition-store';
import { displayPath, realPath } from '../../sources/files/paths';
import { sourceFromText } from '../../sources/load/schema-text';
import { memoized } from '../../support/collections';
import { InputError } from '../../support/errors';
import { withRecordedSources } from './release-snapshot';
import { layOutSnapshot } from './snapshot-layout';
import { markIfUnchanged, type OutputFile } from './stored-files';

/** In a hidden folder, where the globs of a schema do not look. */
export const usualSnapshotPath = (changelog: string): string =>
  join(dirname(changelog), '.graphql-changelog', `${basename(changelog, extname(changelog))}.graphql`);

export const snapshotPath = (base: string, changelog: string, given: string | undefined): string =>
  realPath(resolve(base, given ?? usualSnapshotPath(changelog)));

const printedFrom = memoized((schema: Schema) => DefinitionStore.printedFrom(schema));
const isSameRoot = (a: Definition, b: Definition): boolean =>
  a.members.map(({ type }) => type).join() === b.members.map(({ type }) => type).join();

/**
 * The last parsed snapshot. The same text is usually read at the merge base, on disk, and on each save under `--watch`.
 */
let lastParsed:
  | {
      readonly name: string;
      readonly text: string;
      readonly schema: Schema;
      readonly shared: Definition[];
      readonly root: Definition;
    }
  | undefined;

/** Parses a snapshot. Definitions that are the same as in `current` are reused, not parsed. */
export function schemaOfSnapshot(text: string, name: string, current: Schema): Schema {
  if (isSnapshotOf(text, current)) return asSnapshot(current);
  const read = (store?: DefinitionStore): Schema => assembleSchema([sourceFromText(text, name, store)], name);
  const isShared = (definition: Definition): boolean => current.definitions.get(definition.name) === definition;
  // Definitions reused from an earlier `current` have no position in the snapshot, so parse again if one of them has
  // changed.
  if (
    lastParsed?.name === name &&
    lastParsed.text === text &&
    lastParsed.shared.every(isShared) &&
    isSameRoot(lastParsed.root, current.root)
  )
    return lastParsed.schema;
  try {
    const schema = read(printedFrom(current));
    const shared = [...schema.parts.values()].flatMap((parts) => parts.map((part) => part.definition).filter(isShared));
    lastParsed = { name, text, schema, shared, root: current.root };
    return schema;
  } catch {
    // Parse again without reuse, so that the error has the right line number.
    return read();
  }
}

/**
 * A shortcut that avoids parsing `stored`: true if `printed` has a member name that `stored` lacks. False proves
 * nothing.
 */
function addsName(stored: string, printed: string): boolean {
  const STEP = 4096;
  let at = 0;
  while (at < printed.length && printed.slice(at, at + STEP) === stored.slice(at, at + STEP)) at += STEP;
  const around = (text: string): string => text.slice(Math.max(at - 200, 0), at + 2 * STEP);
  const near = around(stored);
  return [...around(printed).matchAll(/\n {2}(\w+)[:(]/g)]
    .filter(([, name = '']) => !near.includes(name))
    .slice(0, 3)
    .some(([, name = '']) => !stored.includes(name));
}

/** The schema in a snapshot's text, if that is sound and was printed for the same audience and kind of source. */
export function comparableSnapshot(text: string, name: string, current: Schema): Schema | undefined {
  if (!text.includes(SNAPSHOT_COMMENT)) return undefined;
  try {
    const stored = schemaOfSnapshot(text, name, current);
    return hasSameHeader(stored, current) ? stored : undefined;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

export const hasSameHeader = (a: Schema, b: Schema): boolean =>
  a.isForAudience === b.isForAudience && a.missingFeatures.join() === b.missingFeatures.join();

/** A snapshot that a formatter has touched keeps its bytes for as long as it holds the same schema. */
export function snapshotFile(base: string, path: string, onDisk: string | undefined, schema: Schema): OutputFile {
  const stored = onDisk && withRecordedSources(onDisk, path, [], base);
  if (stored && isSnapshotOf(stored, schema)) return markIfUnchanged(onDisk, { path, content: stored });
  const content = layOutSnapshot(snapshotOf(schema), stored);
  const described =
    stored && stored !== content && !addsName(stored, content)
      ? comparableSnapshot(stored, displayPath(base, path), schema)
      : undefined;
  const isKept = stored && described && schemaFingerprint(described) === schemaFingerprint(schema);
  return markIfUnchanged(onDisk, { path, content: isKept ? stored : content });
}
