import { literalFits } from '../../schema/model/literal-fits';
import { BUILT_IN_SCALARS, findField, rootType, type Schema } from '../../schema/model/schema';
import { namedType, withoutNonNulls } from '../../schema/model/type-ref';
import { printValue } from '../../schema/model/value';
import { memoized } from '../../support/collections';
import type { ExecutableUnit } from './executable-unit';
import { fragmentArguments, type RelayAdditions, relayAdditions } from './relay';
import { isField, parentTypeOf, walkUnit } from './walk';

// graphql-js does not see what Relay's compiler adds to a request, so the checks of those additions are here.

function argumentErrors(schema: Schema, unit: ExecutableUnit): string[] {
  const declared = new Map(fragmentArguments(unit).map((argument) => [argument.name, argument]));
  const isKnown = (type: string): boolean =>
    BUILT_IN_SCALARS.has(namedType(type)) || schema.definitions.has(namedType(type));
  const errors = [...declared.values()].flatMap(({ name, type }) =>
    isKnown(type) ? [] : `The fragment argument "${name}" has the unknown type "${namedType(type)}".`,
  );
  if (declared.size === 0) return errors;
  walkUnit(schema, unit, {
    variable({ name, type: expected }) {
      const type = declared.get(name)?.type;
      // Whether it may be null depends on what each spread passes, so only the rest of the type is compared.
      if (type && expected && withoutNonNulls(type) !== withoutNonNulls(expected))
        errors.push(`The fragment argument "${name}" of type "${type}" is used where "${expected}" is expected.`);
    },
  });
  return errors;
}

function refetchErrors(schema: Schema, unit: ExecutableUnit, refetch: RelayAdditions['refetch']): string[] {
  const [root = '', type] = [rootType(schema, 'query'), parentTypeOf(schema, unit)];
  const [selection] = refetch?.selectionSet.selections ?? [];
  // A `@fetchable` type is fetched again through a field of its own.
  if (!selection || !isField(selection) || type === root || findField(schema, root, `fetch__${type}`)) return [];
  const { value: field } = selection.name;
  return findField(schema, root, field)
    ? []
    : [`A @refetchable fragment on ${type} needs the field "${root}.${field}".`];
}

function ownErrors(schema: Schema, unit: ExecutableUnit): string[] {
  const relay = relayAdditions(unit);
  if (!relay) return [];
  const unfit = relay.values.filter(([value, type]) => value !== null && !literalFits(schema, value, type));
  return [
    ...argumentErrors(schema, unit),
    ...unfit.map(([value, type]) => `The fragment argument ${printValue(value)} is no value of the type "${type}".`),
    ...refetchErrors(schema, unit, relay.refetch),
  ];
}

/** Gives a function that finds the first such error in a unit or its fragments. Each fragment is checked once. */
export function relayValidator(schema: Schema): (unit: ExecutableUnit) => string | undefined {
  const firstError: (unit: ExecutableUnit) => string | undefined = memoized((unit) =>
    unit.isRewritten
      ? (ownErrors(schema, unit)[0] ?? [...unit.fragments.values()].map(firstError).find(Boolean))
      : undefined,
  );
  return firstError;
}
