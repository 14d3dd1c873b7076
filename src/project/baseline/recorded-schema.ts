import { normalizeForComparison } from '../../diff/compare/normalize-for-comparison';
import { visibleSchema } from '../../schema/audience/visible-schema';
import { withoutDeletionDates } from '../../schema/model/deletion-date';
import { schemaFingerprint } from '../../schema/model/fingerprint';
import { type Schema, SCHEMA_FEATURES, type SchemaFeature } from '../../schema/model/schema';
import type { Settings } from '../options/settings';

// A marker's fingerprint need not be that of the snapshot which was written with it. This file knows the reasons.

/** Whether this is the schema that a marker names: whole, as the audience sees it, or as format 1 stored it. */
export function hasFingerprint(schema: Schema, fingerprint: string, { audience }: Settings): boolean {
  if (schemaFingerprint(schema) === fingerprint) return true;
  const visible = visibleSchema(schema, audience, 'the snapshot');
  return [visible, withoutDeletionDates(visible)].some((form) => schemaFingerprint(form) === fingerprint);
}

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
