import { isEntry, isMarked, reachedBy } from '../changelog/blocks';
import type { Changelog } from '../changelog/parse';
import { type Baseline, loadBaseline, loadSnapshotBaseline } from '../load/baseline';
import { parsePointers } from '../load/pointers';
import { snapshotInSchema } from '../load/schema-loader';
import type { LoadContext } from '../load/workspace';
import { displayPath } from '../load/file-tree';
import { schemaFingerprint } from '../model/fingerprint';
import type { Schema } from '../model/schema';
import { viewOf } from '../model/view';
import { InputError } from '../support/errors';
import type { Project } from './project';

async function givenBaseline(
  context: LoadContext,
  { options, current }: Project,
  changelog: Changelog,
): Promise<Baseline> {
  const baseline = await loadBaseline(context, parsePointers(options.baseline), options.allowMissingBaseline ?? false);
  if (
    current.files.length > 0 &&
    current.files.every((file) => baseline.files.includes(file)) &&
    baseline.files.length === current.files.length
  ) {
    throw new InputError(
      `The baseline ${baseline.name} is the schema itself, so no change could ever be seen. ` +
        `Point it at the previous version, such as git:origin/main...HEAD:${baseline.name}.`,
    );
  }
  if (!baseline.schema && changelog.blocks.some(isEntry)) {
    throw new InputError(
      `The baseline ${baseline.name} does not exist, yet ${changelog.file} has entries, so this is no first run. ` +
        'If the schema has moved, point `baseline` at its old path until the move is merged.',
    );
  }
  return baseline;
}

/** The baseline has no schema only on a true first run, or where the changelog shows that nothing has changed. */
async function findWholeBaseline(
  context: LoadContext,
  project: Project,
  changelog: Changelog,
  current: Schema,
): Promise<Baseline> {
  const { snapshot, options } = project;
  if (snapshot && project.current.files.includes(snapshot)) throw snapshotInSchema(displayPath(context.base, snapshot));
  if (options.baseline !== undefined || !snapshot) return givenBaseline(context, project, changelog);

  const baseline = await loadSnapshotBaseline(context, snapshot);
  const newest = changelog.blocks.find(isMarked);
  if (baseline.schema || !newest || reachedBy(newest) === schemaFingerprint(current)) return baseline;
  if (isEntry(newest) && newest.marker.imported)
    return loadBaseline(context, parsePointers(newest.marker.imported), false);
  throw new InputError(
    `The snapshot ${baseline.name} is missing, and the schema has changed since ${changelog.file} was last written. ` +
      'Restore the snapshot from git, or set `baseline` to the previous schema for one run. Nothing was written.',
  );
}

/** The baseline as the project's audience sees it. `current` is already seen so. */
export async function findBaseline(
  context: LoadContext,
  project: Project,
  changelog: Changelog,
  current: Schema,
): Promise<Baseline> {
  const baseline = await findWholeBaseline(context, project, changelog, current);
  const { schema, merge, name } = baseline;
  const view = (whole: Schema): Schema => viewOf(whole, project.options.audience, `the baseline ${name}`);
  return {
    ...baseline,
    schema: schema && view(schema),
    merge: merge && { other: view(merge.other), ancestor: merge.ancestor && view(merge.ancestor) },
  };
}
