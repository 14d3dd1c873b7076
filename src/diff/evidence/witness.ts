import type { Value } from '../../schema/model/value';

/** An operation that the old schema accepts and that shows a break on the new one. */
export interface Witness {
  operation: string;
  variables?: Record<string, unknown>;
}

// Nobody reads a longer witness, and without a bound one can be exponential in the size of the schema.
export const MAX_WITNESS_STEPS = 50;
export const MAX_WITNESS_VALUES = 500;
const MAX_CHARACTERS = 10_000;

/**
 * Marks the part of a witness that exceeds a limit. NUL is safe as a marker: no GraphQL name contains it, and a printed
 * string escapes it.
 */
export const TOO_LARGE = '\0';
export const TOO_LARGE_VALUE: Value = { kind: 'enum', text: TOO_LARGE };

export const OMITTED_WITNESS_TEXT = 'The example is left out, since it would be too large.';
/**
 * Takes the place of a witness that is too large to show, so the verdict still stands. Its text is a GraphQL comment.
 */
export const OMITTED_WITNESS: Witness = { operation: `# ${OMITTED_WITNESS_TEXT}` };

export function omitIfTooLarge(witness: Witness): Witness {
  const variables = witness.variables ? JSON.stringify(witness.variables) : '';
  const isCut = witness.operation.includes(TOO_LARGE) || variables.includes(JSON.stringify(TOO_LARGE));
  return isCut || witness.operation.length + variables.length > MAX_CHARACTERS ? OMITTED_WITNESS : witness;
}
