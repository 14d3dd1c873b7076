import type { Changelog } from '../../changelog/parse';
import { fingerprintAfter, hasMarker, isEntry } from '../../changelog/text/blocks';
import { splitLines } from '../../changelog/text/lines';
import { looksLikeMarker } from '../../changelog/text/marker';
import { mapParents } from '../../gate/assess-merge';
import { visibleSchema } from '../../schema/audience/visible-schema';
import { schemaFingerprint } from '../../schema/model/fingerprint';
import { withoutLaterDetails } from '../../schema/model/later-details';
import type { Schema } from '../../schema/model/schema';
import { displayPath } from '../../sources/files/paths';
import { isRemote, type ParsedPointer } from '../../sources/load/pointers';
import { snapshotInSchemaError } from '../../sources/load/schema-file';
import type { SchemaLoader } from '../../sources/load/schema-loader';
import { InputError } from '../../support/errors';
import type { Warn } from '../../support/logging';
import { listWords } from '../../support/strings';
import { readCommitted } from '../store/stored-files';
import { type Baseline, commitOfBaseline, loadBaseline } from './baseline';
import { loadBranchBaseline } from './branch-baseline';
import { checkedBaseline, checkedSnapshot } from './checked-snapshot';
import type { BaselineConfig } from './config';
import { withRecoveredDetails } from './early-snapshot';
import { importedBaseline } from './imported-baseline';
import { sourceNames } from './schema-at-commit';
import { loadSnapshotBaseline } from './snapshot-baseline';

// Chooses where a project's baseline comes from: the `baseline` option, the snapshot, or the schema's own files in git.

/** Throws if the baseline is the current schema or a part of it, since no removal could then be seen. */
function assertBaselineIsSeparate(
  { settings, current, pointers }: BaselineConfig,
  baseline: Baseline,
  warn: Warn,
): void {
  const places = (list: readonly ParsedPointer[]): string =>
    JSON.stringify(list.map(({ text, options: { headers } }) => [text, headers]).sort());
  const isSameEndpoint = pointers.schema.every(isRemote) && places(pointers.schema) === places(settings.baseline);
  if (isSameEndpoint) {
    throw new InputError(
      `The baseline ${baseline.name} is the schema itself, so no change could ever be seen. Point it at the previous version, or use the preset without \`baseline\`.`,
    );
  }
  const isAllOnDisk = settings.baseline.every((pointer) => !isRemote(pointer) && !pointer.text.startsWith('git:'));
  if (!isAllOnDisk || !baseline.schema || baseline.files.length === 0) return;
  if (!baseline.files.every((file) => current.files.includes(file))) {
    const own = sourceNames(current.schema);
    const shared = [...sourceNames(baseline.schema)].filter((name) => own.has(name));
    if (shared.length > 0)
      warn(`The baseline and the schema both read ${listWords(shared)}, so no change there can be seen.`);
    return;
  }
  throw new InputError(
    baseline.files.length === current.files.length
      ? `The baseline ${baseline.name} is the schema itself, so no change could ever be seen. ` +
          `Point it at the previous version, such as git:origin/main...HEAD:${baseline.name}.`
      : `The baseline ${baseline.name} is loaded as a part of the schema, where it would hide every removal. ` +
          `Exclude it from \`schema\` with "!${baseline.name}", or move it.`,
  );
}

async function configuredBaseline(
  loader: SchemaLoader,
  project: BaselineConfig,
  changelog: Changelog,
): Promise<Baseline> {
  const { settings, output } = project;
  const baseline = await loadBaseline(loader, settings.baseline, settings.allowMissingBaseline);
  assertBaselineIsSeparate(project, baseline, loader.search.warn);
  if (baseline.schema) return baseline;
  const published = await readCommitted(commitOfBaseline(baseline), output);
  if (!changelog.blocks.some(isEntry) && !splitLines(published ?? '').some(looksLikeMarker)) return baseline;
  throw new InputError(
    `The baseline ${baseline.name} does not exist, yet ${changelog.file} has already been started, so this is no first run. ` +
      'If the schema has moved, point `baseline` at its old path until the move is merged.',
  );
}

/** The baseline has no schema only on a true first run, or where the changelog shows that nothing has changed. */
async function findUnfilteredBaseline(
  loader: SchemaLoader,
  project: BaselineConfig,
  changelog: Changelog,
  current: Schema,
): Promise<Baseline> {
  const { snapshot, settings } = project;
  if (snapshot && project.current.files.includes(snapshot))
    throw snapshotInSchemaError(displayPath(loader.search.base, snapshot));
  if (settings.baselineFrom === 'pointers' || !snapshot) return configuredBaseline(loader, project, changelog);

  if (settings.baselineFrom === 'release') {
    const schema = (await checkedSnapshot(loader, project, changelog, current))?.schema;
    return { name: displayPath(loader.search.base, snapshot), schema, files: [snapshot], commits: [] };
  }
  if (settings.baselineFrom === 'branch') return loadBranchBaseline(loader, snapshot, project, { changelog, current });
  const baseline = await loadSnapshotBaseline(loader, snapshot, project, { changelog, current });
  if (baseline.schema) return checkedBaseline(loader, project, changelog, baseline, current);
  return (await recoverSnapshot(loader, project, changelog, current)) ?? baseline;
}

/**
 * For a missing snapshot: loads from git the schema that the changelog ends at, or throws. Undefined if the changelog
 * has no markers or ends at the current schema.
 */
export async function recoverSnapshot(
  loader: SchemaLoader,
  { settings, snapshot = '' }: BaselineConfig,
  changelog: Changelog,
  current: Schema,
): Promise<Baseline | undefined> {
  const newest = changelog.blocks.find(hasMarker);
  const endsAt = (schema: Schema): boolean =>
    [schema, withoutLaterDetails(schema)].some(
      (form) => newest && fingerprintAfter(newest) === schemaFingerprint(form),
    );
  if (!newest || fingerprintAfter(newest) === schemaFingerprint(current)) return undefined;
  const name = displayPath(loader.search.base, snapshot);
  const { imported } = isEntry(newest) ? newest.marker : newest;
  const recovered = imported && (await importedBaseline(loader, imported));
  if (recovered?.schema && endsAt(visibleSchema(recovered.schema, settings.audience, name))) return recovered;
  throw new InputError(
    `The snapshot ${name} is missing, and the schema has changed since ${changelog.file} was last written. ` +
      'Restore the snapshot from git, or set `baseline` to the previous schema for one run. Nothing was written.',
  );
}

/**
 * The baseline, filtered for the project's audience as `current` already is. `whole` is its schema before filtering.
 */
export async function findBaseline(
  loader: SchemaLoader,
  project: BaselineConfig,
  changelog: Changelog,
  current: Schema,
): Promise<Baseline & { readonly whole?: Schema }> {
  const found = await findUnfilteredBaseline(loader, project, changelog, current);
  const baseline = await withRecoveredDetails(loader, project, found, current);
  const { schema, merge, name } = baseline;
  const view = (whole: Schema): Schema => visibleSchema(whole, project.settings.audience, `the baseline ${name}`);
  return {
    ...baseline,
    whole: schema,
    others: baseline.others?.map((other) => ({
      ...other,
      schema: view(other.schema),
      merge: other.merge && mapParents(other.merge, view),
    })),
    schema: schema && view(schema),
    merge: merge && mapParents(merge, view),
  };
}
