import { findNamed, isRequired, type Member, type Schema } from './schema';
import { isList, isNonNull, itemType, nullable } from './type-ref';
import { type Fields, fieldValue, type Value } from './value';

const MAX_INT = 2 ** 31;

function fitsBuiltIn(value: NonNullable<Value>, name: string): boolean {
  const isInteger = value.kind === 'number' && /^-?\d+$/.test(value.text);
  switch (name) {
    case 'Int':
      return isInteger && Number(value.text) < MAX_INT && Number(value.text) >= -MAX_INT;
    case 'Float':
      return value.kind === 'number' && Number.isFinite(Number(value.text));
    case 'ID':
      return isInteger || value.kind === 'string';
    default:
      return value.kind === name.toLowerCase();
  }
}

export function hasRepeats(names: readonly string[]): boolean {
  return names.length > 1 && new Set(names).size < names.length;
}

/** Whether these arguments or input fields are all known, fit their types, and include the required ones. */
export function fieldsFit(schema: Schema, fields: Fields, inputs: readonly Member[]): boolean {
  return (
    !hasRepeats(fields.map(([name]) => name)) &&
    inputs.every((input) => !isRequired(input) || fieldValue(fields, input.name) !== undefined) &&
    fields.every(([name, value]) => {
      const input = findNamed(inputs, name);
      return input !== undefined && literalFits(schema, value, input.type);
    })
  );
}

/** Input coercion (spec 5.6.1). A variable fits anywhere: its type is checked where it is declared. */
export function literalFits(schema: Schema, value: Value, type: string): boolean {
  if (value === null) return !isNonNull(type);
  if (value.kind === 'variable') return true;
  if (isList(type)) {
    return (value.kind === 'list' ? value.items : [value]).every((item) => literalFits(schema, item, itemType(type)));
  }
  const definition = schema.definitions.get(nullable(type));
  if (!definition) return fitsBuiltIn(value, nullable(type));
  if (definition.kind === 'enum')
    return value.kind === 'enum' && findNamed(definition.members, value.text) !== undefined;
  if (definition.kind !== 'input') return definition.kind === 'scalar';
  if (value.kind !== 'object' || !fieldsFit(schema, value.fields, definition.members)) return false;
  return !definition.oneOf || (value.fields.length === 1 && value.fields[0]?.[1] !== null);
}
