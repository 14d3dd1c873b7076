import { applying, mapDefinitions, mapDirectives } from './map-schema';
import type { AppliedDirective, Member, Schema } from './schema';
import { fieldText } from './value';

// Linters ask for `@deprecated(deletionDate:)`. It stays among the applied directives, since introspection lacks both.

export const isDeletionDate = ({ name }: AppliedDirective): boolean => name === '@deprecated';

export function deletionDateOf({ directives }: Member): string | undefined {
  return directives.length === 0
    ? undefined
    : fieldText(directives.findLast(isDeletionDate)?.args ?? [], 'deletionDate');
}

/** As a snapshot of format 1 has the schema. */
export function withoutDeletionDates(schema: Schema): Schema {
  if (![...schema.definitions.values()].some(applying(isDeletionDate))) return schema;
  return mapDefinitions(schema, (definition) =>
    mapDirectives(definition, (directive) => (isDeletionDate(directive) ? undefined : directive)),
  );
}
