import { basename, dirname, extname, join } from 'node:path';
import type { LoadContext } from '../load/workspace';
import { schemaFingerprint } from '../model/fingerprint';
import { schemaFromInput } from '../model/from-input';
import { SNAPSHOT_COMMENT } from '../model/from-sdl';
import { printSnapshot } from '../model/print';
import type { Schema } from '../model/schema';
import { InputError } from '../support/errors';
import { type OutputFile, readStored } from './stored-files';

/** In a hidden folder, where the globs of a schema do not look. */
export function defaultSnapshotPath(changelog: string): string {
  return join(dirname(changelog), '.graphql-changelog', `${basename(changelog, extname(changelog))}.graphql`);
}

function holds(text: string, schema: Schema): boolean {
  try {
    const stored = schemaFromInput(text, 'the snapshot');
    return schemaFingerprint(stored) === schemaFingerprint(schema) && stored.lacks.join() === schema.lacks.join();
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/** A snapshot that a formatter has touched keeps its bytes for as long as it holds the same schema. */
export function snapshotFile(context: LoadContext, path: string, schema: Schema): OutputFile {
  const stored = readStored(context, path);
  const printed = printSnapshot(schema);
  const content = stored?.includes('\r\n') ? printed.replaceAll('\n', '\r\n') : printed;
  const isKept =
    stored !== undefined && stored !== content && stored.includes(SNAPSHOT_COMMENT) && holds(stored, schema);
  return { path, content: isKept ? stored : content };
}
