import { basename, dirname, extname, join, resolve } from 'node:path';
import { realPath } from '../files/paths';
import { schemaFingerprint } from '../model/fingerprint';
import type { Schema } from '../model/schema';
import { printSnapshot, SNAPSHOT_COMMENT } from '../model/snapshot';
import type { DefinitionStore } from '../parse/definition-store';
import { schemaFromInput } from '../parse/from-input';
import { InputError } from '../support/errors';
import { withSources } from './release-snapshot';
import { type OutputFile, readStored } from './stored-files';

/** By default in a hidden folder, where the globs of a schema do not look. */
export function snapshotPath(base: string, changelog: string, given: string | undefined): string {
  const usual = join(dirname(changelog), '.graphql-changelog', `${basename(changelog, extname(changelog))}.graphql`);
  return realPath(resolve(base, given ?? usual));
}

function holds(text: string, schema: Schema, definitions: DefinitionStore): boolean {
  try {
    const stored = schemaFromInput(text, 'the snapshot', definitions);
    const [was, now] = [stored, schema].map((side) => [schemaFingerprint(side), side.lacks, side.isForAudience].join());
    return was === now;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/** A snapshot that a formatter has touched keeps its bytes for as long as it holds the same schema. */
export function snapshotFile(base: string, path: string, schema: Schema, definitions: DefinitionStore): OutputFile {
  const onDisk = readStored(base, path);
  const stored = onDisk && withSources(onDisk, path, [], base);
  const printed = printSnapshot(schema);
  const content = stored?.includes('\r\n') ? printed.replaceAll('\n', '\r\n') : printed;
  const isKept =
    stored !== undefined &&
    stored !== content &&
    stored.includes(SNAPSHOT_COMMENT) &&
    holds(stored, schema, definitions);
  return { path, content: isKept ? stored : content };
}
