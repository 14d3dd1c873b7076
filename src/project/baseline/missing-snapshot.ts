import { fingerprintAfter, hasMarker, isEntry } from '../../changelog/text/blocks';
import { schemaFingerprint } from '../../schema/model/fingerprint';
import { displayPath } from '../../sources/files/paths';
import { isAtRef } from '../../sources/load/find-files';
import { parsePointers } from '../../sources/load/pointers';
import { InputError } from '../../support/errors';
import { endsAtSchema } from '../ledger/recorded-fingerprint';
import type { Revisions } from '../revision/revisions';
import type { Baseline } from './baseline';
import { baselineOfPointers } from './configured-baseline';

/**
 * Loads the schema at which a changelog made by the `history` command ends. Pointers that match no file at their commit
 * are skipped.
 */
export async function importedBaseline(revisions: Revisions, pointers: readonly string[]): Promise<Baseline> {
  const present = await Promise.all(parsePointers(pointers).map((pointer) => isAtRef(revisions.access, pointer, [])));
  return baselineOfPointers(revisions, parsePointers(pointers.filter((_, index) => present[index])), false);
}

/**
 * For a missing snapshot: loads from git the schema that the changelog ends at, or throws. Undefined if the changelog
 * has no markers or ends at the current schema.
 */
export async function recoverSnapshot(revisions: Revisions): Promise<Baseline | undefined> {
  const { project, changelog, current } = revisions;
  const newest = changelog.blocks.find(hasMarker);
  if (!newest || fingerprintAfter(newest) === schemaFingerprint(current)) return undefined;
  const { imported } = isEntry(newest) ? newest.marker : newest;
  const recovered = imported && (await importedBaseline(revisions, imported));
  if (recovered?.schema && endsAtSchema(changelog.blocks, recovered.schema, project.settings.audience))
    return recovered;
  throw new InputError(
    `The snapshot ${displayPath(project.base, project.snapshot ?? '')} is missing, and the schema has changed since ${changelog.file} was last written. ` +
      'Restore the snapshot from git, or set `baseline` to the previous schema for one run. Nothing was written.',
  );
}
