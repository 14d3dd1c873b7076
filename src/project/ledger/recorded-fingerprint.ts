import { type Block, fingerprintAfter, hasMarker } from '../../changelog/text/blocks';
import { normalizeForComparison } from '../../diff/compare/normalize-for-comparison';
import type { Audience } from '../../schema/audience/audience';
import { visibleSchema } from '../../schema/audience/visible-schema';
import { withoutDeletionDates } from '../../schema/model/deletion-date';
import { schemaFingerprint } from '../../schema/model/fingerprint';
import { withoutFormat3Details } from '../../schema/model/format-3-details';
import { type Schema, SCHEMA_FEATURES, type SchemaFeature } from '../../schema/model/schema';

// A marker's fingerprint need not be that of the snapshot which was written with it. This file knows the reasons.

/** The forms in which a marker may have recorded a schema, the cheapest first. */
function* recordedForms(schema: Schema, audience: Audience | undefined): Generator<Schema> {
  // A marker from before `audience` was set has the whole schema, and one from after it the visible part.
  yield schema;
  const visible = visibleSchema(schema, audience, 'the snapshot');
  for (const form of [visible, withoutFormat3Details(visible)]) yield* [form, withoutDeletionDates(form)];
}

/** The fingerprint by which markers know the schema, if any of its forms `isRecorded`. */
export function recordedFingerprint(
  schema: Schema,
  audience: Audience | undefined,
  isRecorded: (fingerprint: string) => boolean,
): string | undefined {
  for (const form of recordedForms(schema, audience))
    if (isRecorded(schemaFingerprint(form))) return schemaFingerprint(form);
  return undefined;
}

/** Whether the changelog's newest marker names this schema. */
export function endsAtSchema(blocks: readonly Block[], schema: Schema, audience: Audience | undefined): boolean {
  const newest = blocks.find(hasMarker);
  return newest !== undefined && hasFingerprint(schema, fingerprintAfter(newest), audience);
}

export const hasFingerprint = (schema: Schema, fingerprint: string, audience: Audience | undefined): boolean =>
  recordedFingerprint(schema, audience, (own) => own === fingerprint) !== undefined;

/** An entry between two kinds of source, such as SDL and introspection, names only what both can express. */
export function hasFingerprintBeside(schema: Schema, other: Schema, fingerprint: string): boolean {
  return schemaFingerprint(normalizeForComparison(other, schema)[1]) === fingerprint;
}

/** The same where the other side is not at hand: tries each set of features that it may have lacked. */
export function hasThinFingerprint(schema: Schema, fingerprint: string): boolean {
  const own = schemaFingerprint(schema);
  const sets = SCHEMA_FEATURES.filter(
    (feature) => !hasFingerprintBeside(schema, { ...schema, missingFeatures: [feature] }, own),
  ).reduce<SchemaFeature[][]>((found, feature) => found.flatMap((set) => [set, [...set, feature]]), [[]]);
  // The other side may have lacked deprecated inputs and a server's own additions too.
  return sets.some((missingFeatures) =>
    [schema.definitions, new Map()].some((definitions) =>
      hasFingerprintBeside(schema, { ...schema, definitions, missingFeatures }, fingerprint),
    ),
  );
}
