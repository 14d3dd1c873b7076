import { compareText, unique } from '../../support/collections';
import { type DefinitionLookup, memoizeByDefinitions } from './memoize-by-definitions';
import { sameValue } from './same';
import { type AppliedDirective, BUILT_IN_SCALARS, findNamed, type Member } from './schema';
import { isList, itemType, nullable } from './type-ref';
import { type Fields, printArguments, printValue, sortFields, type Value } from './value';

// Prints defaults and directive arguments in a canonical form, so that another spelling of a value is no change.

/**
 * How to normalize values: `definitions` gives their types, and `dropsDefaults` leaves out each input field or argument
 * whose value equals its default.
 */
export interface ValueContext {
  readonly definitions: DefinitionLookup;
  readonly dropsDefaults: boolean;
}

/**
 * The canonical form of a value: `1` and `1.0` are the same Float, `1` and `"1"` the same ID, `1` and `[1]` the same
 * list.
 */
function normalize(context: ValueContext, value: Value, type: string, expanding: readonly Member[]): Value {
  if (value === null) return null;
  if (isList(type)) {
    const items = value.kind === 'list' ? value.items : [value];
    return { kind: 'list', items: items.map((item) => normalize(context, item, itemType(type), expanding)) };
  }
  const name = nullable(type);
  const definition = BUILT_IN_SCALARS.has(name) ? undefined : context.definitions.get(name);
  switch (value.kind) {
    case 'list':
      return { kind: 'list', items: value.items.map((item) => normalize(context, item, name, expanding)) };
    case 'object':
      return { kind: 'object', fields: normalizeFields(context, value.fields, name, expanding) };
    case 'number':
      return name === 'ID'
        ? { kind: 'string', text: value.text }
        : { kind: 'number', text: normalizeNumber(value.text, name) };
    case 'enum':
      // A custom scalar receives a bare name as a string.
      return definition?.kind === 'scalar' ? { kind: 'string', text: value.text } : value;
    case 'string':
      // Schemas built in code hold enum values as strings.
      return definition?.kind === 'enum' && findNamed(definition.members, value.text)
        ? { kind: 'enum', text: value.text }
        : value;
    default:
      return value;
  }
}

function normalizeNumber(text: string, type: string): string {
  // Integers keep their digits, which a double would round.
  const isExact = type !== 'Float' && /^-?[1-9]\d*$/.test(text);
  return isExact || !Number.isFinite(Number(text)) ? text : String(Number(text));
}

/** `owner` names an input type or a directive. Inside a custom scalar, each value is of that scalar again. */
function normalizeFields(context: ValueContext, fields: Fields, owner: string, expanding: readonly Member[]): Fields {
  const definition = BUILT_IN_SCALARS.has(owner) ? undefined : context.definitions.get(owner);
  const inputs = definition?.kind === 'input' || definition?.kind === 'directive' ? definition.members : undefined;
  const result: Fields[number][] = [];
  fields.forEach(({ 0: name, 1: written }) => {
    const member = findNamed(inputs, name);
    const value = normalize(context, written, inputs ? (member?.type ?? '') : owner, expanding);
    // `expanding` lists the inputs whose defaults are being normalized. It stops a default that contains itself.
    const mayDrop = context.dropsDefaults && member?.defaultValue !== undefined && !expanding.includes(member);
    const dropped = mayDrop ? normalize(context, member.defaultValue, member.type, [...expanding, member]) : undefined;
    if (!sameValue(value, dropped)) result.push([name, value]);
  });
  return sortFields(result);
}

export function printDefault(context: ValueContext, input: Member): string | undefined {
  if (input.defaultValue === undefined) return undefined;
  return printValue(normalize(context, input.defaultValue, input.type, [input]));
}

function directivePrinter(
  dropsDefaults: boolean,
): (definitions: DefinitionLookup, directive: AppliedDirective) => string {
  return memoizeByDefinitions(
    (definitions, { name, args }: AppliedDirective) =>
      name + printArguments(normalizeFields({ definitions, dropsDefaults }, args, name, [])),
  );
}

const [printAsReceived, printAsWritten] = [directivePrinter(true), directivePrinter(false)];

/** Prints each applied directive in canonical form, sorted and without repeats. */
export function printAppliedDirectives(context: ValueContext, directives: readonly AppliedDirective[]): string[] {
  const print = context.dropsDefaults ? printAsReceived : printAsWritten;
  const printed = directives.map((directive) => print(context.definitions, directive));
  return printed.length < 2 ? printed : unique(printed).sort(compareText);
}

/** Normalizes values, but keeps every field that their author wrote. For text that people read. */
export function asWritten(schema: Pick<ValueContext, 'definitions'>): ValueContext {
  return { definitions: schema.definitions, dropsDefaults: false };
}

/** Normalizes values so that two are equal whenever a resolver receives the same. For comparing and hashing. */
export function asReceived(schema: Pick<ValueContext, 'definitions'>): ValueContext {
  return { definitions: schema.definitions, dropsDefaults: true };
}
