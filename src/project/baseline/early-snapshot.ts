import { visibleSchema } from '../../schema/audience/visible-schema';
import { hasLaterDetails, withLaterDetailsOf } from '../../schema/model/later-details';
import { mentionedTypes } from '../../schema/model/relations';
import type { Schema } from '../../schema/model/schema';
import type { SchemaLoader } from '../../sources/load/schema-loader';
import { type Baseline, commitOfBaseline } from './baseline';
import type { BaselineConfig } from './config';
import { lastCommitOf } from './last-commit';
import { tryLoadSchemaAtCommit } from './schema-at-commit';

/** Whether what the snapshot left out can change the result. Reading the sources from git takes time. */
function mayMatter(snapshot: Schema, current: Schema, { settings }: BaselineConfig): boolean {
  const definitions = [...snapshot.definitions.values()];
  return (
    hasLaterDetails(current) ||
    (snapshot.isForAudience && snapshot.entities !== undefined) ||
    [...mentionedTypes(definitions)].some((type) => type.startsWith('__')) ||
    (settings.deprecation?.allowRemoval === true && definitions.some(({ name }) => !current.definitions.has(name)))
  );
}

/** Gives an early snapshot the details that it left out, from the schema's own files at the snapshot's commit. */
export async function withRecoveredDetails(
  loader: SchemaLoader,
  project: BaselineConfig,
  baseline: Baseline,
  current: Schema,
): Promise<Baseline> {
  const { schema, name, files } = baseline;
  const { settings, pointers } = project;
  if (schema?.laterDetails !== 'unknown' || settings.baselineFrom === 'pointers') return baseline;
  if (!mayMatter(schema, current, project)) return baseline;
  const commit = commitOfBaseline(baseline) ?? (await lastCommitOf(loader.search, files));
  const found = commit && (await tryLoadSchemaAtCommit(loader, pointers.schema, commit, project.current.schema));
  if (!found) return baseline;
  const source = schema.isForAudience ? visibleSchema(found.schema, settings.audience, name) : found.schema;
  return { ...baseline, schema: { ...withLaterDetailsOf(source, schema), laterDetails: 'recovered' } };
}
