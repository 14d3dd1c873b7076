import { hasFormat3Details, withFormat3DetailsOf } from '../../schema/model/format-3-details';
import { mentionedTypes } from '../../schema/model/relations';
import type { Schema } from '../../schema/model/schema';
import type { Revisions } from '../revision/revisions';
import { type Baseline, revisionOf } from './baseline';

/** Whether what the snapshot left out can change the result. Reading the sources from git takes time. */
function mayMatter(snapshot: Schema, { project, current }: Revisions): boolean {
  const definitions = [...snapshot.definitions.values()];
  return (
    hasFormat3Details(current) ||
    (snapshot.isForAudience && snapshot.entities !== undefined) ||
    [...mentionedTypes(definitions)].some((type) => type.startsWith('__')) ||
    (project.settings.deprecation?.allowRemoval === true &&
      definitions.some(({ name }) => !current.definitions.has(name)))
  );
}

/** Gives a snapshot of format 1 or 2 the details that it leaves out, from the schema's own files at the snapshot's commit. */
export async function withRecoveredDetails(revisions: Revisions, baseline: Baseline): Promise<Baseline> {
  const { schema, name } = baseline;
  if (schema?.format3Details !== 'unknown' || !mayMatter(schema, revisions)) return baseline;
  const found = await (await revisionOf(revisions, baseline))?.schema();
  if (!found) return baseline;
  const source = schema.isForAudience ? revisions.visible(found, name) : found;
  return { ...baseline, schema: { ...withFormat3DetailsOf(source, schema), format3Details: 'recovered' } };
}
