import { basename, dirname, extname, join, resolve } from 'node:path';
import { displayPath, realPath } from '../files/paths';
import { partsFromText } from '../load/schema-text';
import { schemaFingerprint } from '../model/fingerprint';
import type { Schema } from '../model/schema';
import { printSnapshot, SNAPSHOT_COMMENT } from '../model/snapshot';
import { assemble } from '../parse/assemble';
import { DefinitionStore } from '../parse/definition-store';
import { memoized } from '../support/collections';
import { InputError } from '../support/errors';
import { withSources } from './release-snapshot';
import { comparedWith, type OutputFile, readStored } from './stored-files';

/** By default in a hidden folder, where the globs of a schema do not look. */
export function snapshotPath(base: string, changelog: string, given: string | undefined): string {
  const usual = join(dirname(changelog), '.graphql-changelog', `${basename(changelog, extname(changelog))}.graphql`);
  return realPath(resolve(base, given ?? usual));
}

const printedFrom = memoized((schema: Schema) => DefinitionStore.printedFrom(schema));
/** A run mostly meets the same text twice: at the merge base, and on disk. */
const readBeside = memoized<Schema, Map<string, { text: string; schema: Schema }>>(() => new Map());

const printedSnapshot = memoized(printSnapshot);

/** Reads only the definitions that differ from those of `current`. */
export function schemaOfSnapshot(text: string, name: string, current: Schema): Schema {
  if (text === printedSnapshot(current))
    return { ...current, isSnapshot: true, lacksInPart: new Map(), parts: new Map() };
  const read = (store?: DefinitionStore): Schema => assemble([partsFromText(text, name, store)], name);
  const known = readBeside(current).get(name);
  if (known?.text === text) return known.schema;
  try {
    const schema = read(printedFrom(current));
    readBeside(current).set(name, { text, schema });
    return schema;
  } catch {
    // For an error with the right line.
    return read();
  }
}

function holds(text: string, name: string, schema: Schema): boolean {
  try {
    const stored = schemaOfSnapshot(text, name, schema);
    const [was, now] = [stored, schema].map((side) => [schemaFingerprint(side), side.lacks, side.isForAudience].join());
    return was === now;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/** A snapshot that a formatter has touched keeps its bytes for as long as it holds the same schema. */
export function snapshotFile(base: string, path: string, schema: Schema): OutputFile {
  const onDisk = readStored(base, path);
  const stored = onDisk && withSources(onDisk, path, [], base);
  const printed = printedSnapshot(schema);
  const content = stored?.includes('\r\n') ? printed.replaceAll('\n', '\r\n') : printed;
  const isKept =
    stored !== undefined &&
    stored !== content &&
    stored.includes(SNAPSHOT_COMMENT) &&
    holds(stored, displayPath(base, path), schema);
  return comparedWith(onDisk, { path, content: isKept ? stored : content });
}
