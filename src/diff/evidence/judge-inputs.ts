import { memberAt, type SchemaElement } from '../../schema/model/coordinate';
import { literalFits } from '../../schema/model/literal-fits';
import { isExecutableDirective, nestedInputTypes, reachableTypesOf } from '../../schema/model/reachable-types';
import { referencedTypes } from '../../schema/model/relations';
import { type Definition, findNamed, isRequired, type Member } from '../../schema/model/schema';
import {
  isList,
  isNarrowerOrEqual,
  isNonNull,
  itemType,
  namedType,
  withoutNonNulls,
} from '../../schema/model/type-ref';
import { type Fields, fieldValue, type Value } from '../../schema/model/value';
import type { RawChange } from '../compare/raw-change';
import { type InputPosition, takesOnlyLiterals } from './input-positions';
import { dangerousIf, type Evidence, GENERATED_CODE_BREAK, requestBreak, SAFE, type Verdict } from './verdict';
import { TOO_LARGE_VALUE, type Witness } from './witness';
import { wrapInLists } from './witness-writer';

// Verdicts for changes to what an operation sends: arguments, input fields, enum values and directives.

/**
 * A request break if there is a witness. Otherwise no request reaches the element, and only generated code can break,
 * which names types and their members but no directives.
 */
function verdictForInput(witness: Witness | undefined, { definition }: SchemaElement): Verdict {
  return requestBreak(witness) ?? (definition.kind === 'directive' ? SAFE : GENERATED_CODE_BREAK);
}

/** An operation that passes a value of a named type, at the cheapest position that takes the type. */
export function passValue(
  { inputPositions, writer }: Evidence,
  type: string,
  value: Value | undefined,
): Witness | undefined {
  const position = inputPositions.ofType(type);
  if (!position || value === undefined) return undefined;
  return writer.pass(position, wrapInLists(value, position.input.type), position.isRetyped);
}

/** An operation that passes a variable of the position's old type. The variable gets a value only if it needs one. */
export function passVariable({ samples, writer }: Evidence, position: InputPosition): Witness | undefined {
  const needsValue = isNonNull(position.input.type) || position.outer?.owner.oneOf;
  return writer.pass(position, needsValue ? samples.of(position.input.type) : undefined, true);
}

export function inputRemoved(evidence: Evidence, { path }: RawChange): Verdict {
  const position = evidence.inputPositions.at(path);
  const witness = position && evidence.writer.pass(position, evidence.samples.of(position.input.type) ?? null);
  return verdictForInput(witness, path);
}

export function requiredInputAdded(evidence: Evidence, { path }: RawChange): Verdict {
  const { before, samples, inputPositions, writer } = evidence;
  const definition = before.definitions.get(path.definition.name) as Definition;
  if (definition.kind === 'input')
    return verdictForInput(passValue(evidence, definition.name, samples.of(definition.name)), path);
  const argumentOwner = inputPositions.argumentOwnerAt({
    definition,
    member: findNamed(definition.members, path.member?.name ?? ''),
  });
  return verdictForInput(argumentOwner && writer.useArgumentOwner(argumentOwner), path);
}

/** A list with a `null` item where the old type allowed one and the new type does not. */
function withNullItem(was: string, now: string): Value | undefined {
  if (!isList(was) || !isList(now)) return undefined;
  const [oldItem, newItem] = [itemType(was), itemType(now)];
  const item = !isNonNull(oldItem) && isNonNull(newItem) ? null : withNullItem(oldItem, newItem);
  return item === undefined ? undefined : { kind: 'list', items: [item] };
}

function witnessForRetyped(evidence: Evidence, position: InputPosition, current: Member): Witness | undefined {
  const { writer } = evidence;
  const [was, now] = [position.input.type, current.type];
  if (withoutNonNulls(was) !== withoutNonNulls(now)) return passVariable(evidence, position);
  const list = withNullItem(was, now);
  if (list !== undefined) return writer.pass(position, list);
  if (isRequired(current)) return writer.pass(position, undefined);
  return position.outer?.owner.oneOf ? undefined : writer.pass(position, null);
}

export function inputRetyped(evidence: Evidence, { before, path, was = '', now = '' }: RawChange): Verdict {
  if (isNarrowerOrEqual(was, now)) return SAFE;
  const position = before && evidence.inputPositions.at(before);
  const findWitness =
    position && takesOnlyLiterals(position.argumentOwner) ? literalWitnessForRetyped : witnessForRetyped;
  return verdictForInput(position && findWitness(evidence, position, memberAt(path) as Member), path);
}

function literalWitnessForRetyped(
  { before, after, samples, writer }: Evidence,
  position: InputPosition,
  current: Member,
): Witness | undefined {
  const { type } = position.input;
  const item = samples.of(namedType(type));
  const others: Value[] = [
    { kind: 'number', text: '1.5' },
    { kind: 'number', text: '1' },
    { kind: 'string', text: 'a' },
  ];
  const candidates = [
    samples.of(type),
    item,
    item && wrapInLists(item, type),
    null,
    withNullItem(type, current.type),
    ...others,
  ];
  const refused = candidates.find(
    (value) =>
      value === TOO_LARGE_VALUE ||
      (value !== undefined && literalFits(before, value, type) && !literalFits(after, value, current.type)),
  );
  return refused === undefined ? undefined : writer.pass(position, refused);
}

/** Whether anything relies on this input's default: a request, or a directive that is applied without a value for it. */
function isDefaultInUse({ before, appliedDirectives }: Evidence, { definition, member }: SchemaElement): boolean {
  if (definition.kind === 'directive') {
    const uses = appliedDirectives().get(definition.name) ?? [];
    return (
      isExecutableDirective(definition) || uses.some(({ args }) => fieldValue(args, member?.name ?? '') === undefined)
    );
  }
  const { selectable, accepted } = reachableTypesOf(before);
  if (selectable.has(definition.name) || accepted.has(definition.name)) return true;
  const directives = [...appliedDirectives().keys()].flatMap((name) => before.definitions.get(name) ?? []);
  return nestedInputTypes(before, directives.flatMap(referencedTypes)).has(definition.name);
}

export function defaultChanged(evidence: Evidence, change: RawChange): Verdict {
  const before = change.before as SchemaElement;
  if (isRequired(memberAt(before) as Member)) return SAFE;
  if (!isRequired(memberAt(change.path) as Member)) return dangerousIf(isDefaultInUse(evidence, before));
  const position = evidence.inputPositions.at(before);
  return verdictForInput(position && evidence.writer.pass(position, undefined), before);
}

export function enumValueRemoved(evidence: Evidence, { path }: RawChange): Verdict {
  return verdictForInput(
    passValue(evidence, path.definition.name, { kind: 'enum', text: path.member?.name ?? '' }),
    path,
  );
}

/**
 * The witness for `@oneOf` on an input type whose only field is required. Every value already set exactly one field,
 * but that field accepted a nullable variable with a default, which `@oneOf` forbids.
 */
function passDefaultedVariable(
  { inputPositions, samples, writer }: Evidence,
  { before }: RawChange,
): Witness | undefined {
  const { definition } = before as SchemaElement;
  const position = inputPositions.at({ definition, member: definition.members[0] });
  return position && writer.pass(position, samples.of(position.input.type), 'with-default');
}

export function oneOfAdded(evidence: Evidence, change: RawChange): Verdict {
  const { name, members } = (change.before as SchemaElement).definition;
  const { samples } = evidence;
  let fields: Fields | undefined = samples.forRequired(members);
  if (fields?.length === 1) {
    const other = members.find((member) => !isRequired(member));
    if (!other) return verdictForInput(passDefaultedVariable(evidence, change), change.path);
    fields = [...fields, [other.name, samples.of(other.type) ?? null]];
  }
  return verdictForInput(passValue(evidence, name, fields && { kind: 'object', fields }), change.path);
}

export function directiveRestricted({ inputPositions, writer }: Evidence, { rule, before, item }: RawChange): Verdict {
  const { definition } = before as SchemaElement;
  const argumentOwner = inputPositions.directiveUse(definition, item === undefined ? definition.relatedNames : [item]);
  return (
    requestBreak(argumentOwner && writer.useArgumentOwner(argumentOwner, rule === 'repeatable-removed' ? 2 : 1)) ?? SAFE
  );
}
