import { hasAppliedDirective, mapDefinitions, mapDirectives } from './map-schema';
import type { AppliedDirective, ElementBase, Schema } from './schema';
import { fieldText } from './value';

// Some linters ask for `@deprecated(deletionDate:)`. The model keeps that one argument as an applied directive, because
// introspection shows neither it nor applied directives, and so a comparison drops both together.

export const isDeletionDate = ({ name }: AppliedDirective): boolean => name === '@deprecated';

export function deletionDateOf({ directives }: ElementBase): string | undefined {
  const applied = directives.findLast(isDeletionDate);
  return applied && fieldText(applied.args, 'deletionDate');
}

/** The schema as a snapshot of format 1 stored it: that format had no `deletionDate`. */
export function withoutDeletionDates(schema: Schema): Schema {
  if (![...schema.definitions.values()].some(hasAppliedDirective(isDeletionDate))) return schema;
  return mapDefinitions(schema, (definition) =>
    mapDirectives(definition, (directive) => (isDeletionDate(directive) ? undefined : directive)),
  );
}
