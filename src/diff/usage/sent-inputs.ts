import { findNamed, type Schema } from '../../schema/model/schema';
import { namedType } from '../../schema/model/type-ref';
import type { ClassifiedChange } from '../evidence/verdict';
import { harmsOmission } from '../operations/lookups';
import type { LooseEnds } from '../operations/mentions';

// Hive lists every input field that a request may have sent, and with `processVariables` just those that it did send.

/** The types of which a request may have sent a value: those of its variables, and of the inputs that Hive lists. */
export function sentTypes(schema: Schema, walks: Iterable<LooseEnds>, fields: readonly string[]): Set<string> {
  const types = new Set<string>();
  const add = (type: string | undefined): void => void (type && types.add(namedType(type)));
  for (const { variableTypes } of walks) for (const [, type] of variableTypes) add(type);
  for (const [type = '', name = '', argument] of fields.map((coordinate) => coordinate.split('.'))) {
    const { kind, members } = schema.definitions.get(type) ?? {};
    const member = findNamed(members, name);
    if (kind === 'input') [type, member?.type].forEach(add);
    else if (argument !== undefined) add(findNamed(member?.args, argument)?.type);
  }
  return types;
}

/** Whether a change to an input type meets a request that sent only these types and input fields. */
export function meetsSentInputs(change: ClassifiedChange, types: Set<string>, fields: Set<string>): boolean {
  const { definition, member } = change.path;
  if (!types.has(definition.name)) return false;
  if (definition.kind !== 'input' || !member || fields.has(`${definition.name}.${member.name}`)) return true;
  // A field that was not sent still matters if it is now required, or has another default.
  return harmsOmission(change);
}
