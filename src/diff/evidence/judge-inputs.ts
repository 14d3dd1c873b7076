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
import { type Fields, fieldValue, type Value, valueFromJson } from '../../schema/model/value';
import type { RawChange } from '../compare/raw-change';
import { type InputPosition, takesOnlyLiterals } from './input-positions';
import { dangerousIf, type Evidence, requestBreak, SAFE, type Verdict } from './verdict';
import { TOO_LARGE_VALUE, type Witness } from './witness';
import { wrapInLists } from './witness-writer';

// Verdicts for changes to what an operation sends: arguments, input fields, enum values and directives.

/** An operation that passes a value of a named type, at the cheapest position that takes the type. */
export function passValue(evidence: Evidence, type: string, value: Value | undefined): Witness | undefined {
  const position = evidence.inputPositions.ofType(type);
  if (!position || value === undefined) return undefined;
  return evidence.writer.pass(position, wrapInLists(value, position.input.type), position.isRetyped);
}

/** An operation that passes a variable of the position's old type. The variable gets a value only if it needs one. */
export function passVariable({ samples, writer }: Evidence, position: InputPosition): Witness | undefined {
  const needsValue = isNonNull(position.input.type) || position.outer?.owner.oneOf;
  return writer.pass(position, needsValue ? samples.of(position.input.type) : undefined, true);
}

export function inputRemoved(evidence: Evidence, { path }: RawChange): Verdict | undefined {
  const position = evidence.inputPositions.at(path);
  return requestBreak(position && evidence.writer.pass(position, evidence.samples.of(position.input.type) ?? null));
}

export function requiredInputAdded(evidence: Evidence, { path }: RawChange): Verdict | undefined {
  const { before, samples, inputPositions, writer } = evidence;
  const definition = before.definitions.get(path.definition.name) as Definition;
  if (definition.kind === 'input')
    return requestBreak(passValue(evidence, definition.name, samples.of(definition.name)));
  const member = findNamed(definition.members, path.member?.name ?? '');
  const argumentOwner = inputPositions.argumentOwnerAt({ definition, member });
  return requestBreak(argumentOwner && writer.useArgumentOwner(argumentOwner));
}

/** A list with a `null` item where the old type allowed one and the new type does not. */
function withNullItem(was: string, now: string): Value | undefined {
  if (!isList(was) || !isList(now)) return undefined;
  const [oldItem, newItem] = [itemType(was), itemType(now)];
  const item = !isNonNull(oldItem) && isNonNull(newItem) ? null : withNullItem(oldItem, newItem);
  return item === undefined ? undefined : { kind: 'list', items: [item] };
}

const LITERALS = [1.5, 1, 'a'].map(valueFromJson);

/** A literal that the old type of an input accepts, and its new type refuses. */
function refusedLiteral({ before, after, samples }: Evidence, was: string, now: string): Value | undefined {
  const item = samples.of(namedType(was));
  return [samples.of(was), item, item && wrapInLists(item, was), null, withNullItem(was, now), ...LITERALS].find(
    (value) =>
      value === TOO_LARGE_VALUE ||
      (value !== undefined && literalFits(before, value, was) && !literalFits(after, value, now)),
  );
}

function witnessForRetyped(evidence: Evidence, position: InputPosition, current: Member): Witness | undefined {
  const { writer } = evidence;
  const [was, now] = [position.input.type, current.type];
  if (takesOnlyLiterals(position.argumentOwner)) {
    const literal = refusedLiteral(evidence, was, now);
    return literal === undefined ? undefined : writer.pass(position, literal);
  }
  if (withoutNonNulls(was) !== withoutNonNulls(now)) return passVariable(evidence, position);
  const list = withNullItem(was, now);
  if (list !== undefined) return writer.pass(position, list);
  if (isRequired(current)) return writer.pass(position, undefined);
  return position.outer?.owner.oneOf ? undefined : writer.pass(position, null);
}

export function inputRetyped(evidence: Evidence, change: RawChange): Verdict | undefined {
  const { before, path, was = '', now = '' } = change;
  if (isNarrowerOrEqual(was, now)) return SAFE;
  const position = before && evidence.inputPositions.at(before);
  return requestBreak(position && witnessForRetyped(evidence, position, memberAt(path) as Member));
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

export function defaultChanged(evidence: Evidence, change: RawChange): Verdict | undefined {
  const before = change.before as SchemaElement;
  if (isRequired(memberAt(before) as Member)) return SAFE;
  if (!isRequired(memberAt(change.path) as Member)) return dangerousIf(isDefaultInUse(evidence, before));
  const position = evidence.inputPositions.at(before);
  return requestBreak(position && evidence.writer.pass(position, undefined));
}

export function enumValueRemoved(evidence: Evidence, { path }: RawChange): Verdict | undefined {
  return requestBreak(passValue(evidence, path.definition.name, { kind: 'enum', text: path.member?.name ?? '' }));
}

export function oneOfAdded(evidence: Evidence, { before }: RawChange): Verdict | undefined {
  const { inputPositions, samples, writer } = evidence;
  const { definition } = before as SchemaElement;
  const passFields = (fields: Fields | undefined): Verdict | undefined =>
    requestBreak(passValue(evidence, definition.name, fields && { kind: 'object', fields }));
  const required = samples.forRequired(definition.members);
  if (required?.length !== 1) return passFields(required);
  const optional = definition.members.find((member) => !isRequired(member));
  if (optional) return passFields([...required, [optional.name, samples.of(optional.type) ?? null]]);
  // The only field is required, so every value already set exactly one. But that field accepted a nullable variable
  // with a default, which `@oneOf` forbids.
  const position = inputPositions.at({ definition, member: definition.members[0] });
  return requestBreak(position && writer.pass(position, samples.of(position.input.type), 'with-default'));
}

export function directiveRestricted(evidence: Evidence, { rule, before, item }: RawChange): Verdict | undefined {
  const { definition } = before as SchemaElement;
  const use = evidence.inputPositions.directiveUse(definition, item === undefined ? definition.relatedNames : [item]);
  return requestBreak(use && evidence.writer.useArgumentOwner(use, rule === 'repeatable-removed' ? 2 : 1));
}
