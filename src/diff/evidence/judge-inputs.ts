import { memberAt, type Path } from '../../schema/model/coordinate';
import { literalFits } from '../../schema/model/literal-fits';
import { carriedTypes, isExecutableDirective, reachOf } from '../../schema/model/reach';
import { referencedTypes } from '../../schema/model/relations';
import { type Definition, findNamed, isRequired, type Member } from '../../schema/model/schema';
import { isList, isNarrowerOrEqual, isNonNull, itemType, namedType } from '../../schema/model/type-ref';
import { type Fields, fieldValue, type Value } from '../../schema/model/value';
import type { Finding } from '../compare/finding';
import { type Slot, takesOnlyLiterals } from './slots';
import { dangerousIf, type Evidence, GENERATED_CODE, refuses, SAFE, type Verdict } from './verdict';
import { TOO_LARGE_VALUE, type Witness } from './witness';
import { wrapInLists } from './witness-writer';

/** Generated code names types and their members, but no directives. */
function refusedOrUnreached(witness: Witness | undefined, { definition }: Path): Verdict {
  return refuses(witness) ?? (definition.kind === 'directive' ? SAFE : GENERATED_CODE);
}

/** Passes a value of a named type wherever that is shortest. */
export function passValue({ slots, writer }: Evidence, type: string, value: Value | undefined): Witness | undefined {
  const slot = slots.ofType(type);
  if (!slot || value === undefined) return undefined;
  return writer.pass(slot, wrapInLists(value, slot.input.type), slot.isRetyped);
}

/** Passes a variable of the slot's old type, with a value only if it needs one. */
export function passVariable({ samples, writer }: Evidence, slot: Slot): Witness | undefined {
  const needsValue = isNonNull(slot.input.type) || slot.outer?.owner.oneOf;
  return writer.pass(slot, needsValue ? samples.of(slot.input.type) : undefined, true);
}

export function inputRemoved(evidence: Evidence, { path }: Finding): Verdict {
  const slot = evidence.slots.at(path);
  const witness = slot && evidence.writer.pass(slot, evidence.samples.of(slot.input.type) ?? null);
  return refusedOrUnreached(witness, path);
}

export function requiredInputAdded(evidence: Evidence, { path }: Finding): Verdict {
  const { before, samples, slots, writer } = evidence;
  const definition = before.definitions.get(path.definition.name) as Definition;
  if (definition.kind === 'input')
    return refusedOrUnreached(passValue(evidence, definition.name, samples.of(definition.name)), path);
  const site = slots.siteAt({ definition, member: findNamed(definition.members, path.member?.name ?? '') });
  return refusedOrUnreached(site && writer.useSite(site), path);
}

/** A list with a `null` item where the old type allowed one and the new type does not. */
function withNullItem(was: string, now: string): Value | undefined {
  if (!isList(was) || !isList(now)) return undefined;
  const [oldItem, newItem] = [itemType(was), itemType(now)];
  const item = !isNonNull(oldItem) && isNonNull(newItem) ? null : withNullItem(oldItem, newItem);
  return item === undefined ? undefined : { kind: 'list', items: [item] };
}

function showRetyped(evidence: Evidence, slot: Slot, current: Member): Witness | undefined {
  const { writer } = evidence;
  const [was, now] = [slot.input.type, current.type];
  if (was.replaceAll('!', '') !== now.replaceAll('!', '')) return passVariable(evidence, slot);
  const list = withNullItem(was, now);
  if (list !== undefined) return writer.pass(slot, list);
  if (isRequired(current)) return writer.pass(slot, undefined);
  return slot.outer?.owner.oneOf ? undefined : writer.pass(slot, null);
}

export function inputRetyped(evidence: Evidence, { before, path, was = '', now = '' }: Finding): Verdict {
  if (isNarrowerOrEqual(was, now)) return SAFE;
  const slot = before && evidence.slots.at(before);
  const show = slot && takesOnlyLiterals(slot.site) ? showByLiteral : showRetyped;
  return refusedOrUnreached(slot && show(evidence, slot, memberAt(path) as Member), path);
}

function showByLiteral({ before, after, samples, writer }: Evidence, slot: Slot, current: Member): Witness | undefined {
  const { type } = slot.input;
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
  return refused === undefined ? undefined : writer.pass(slot, refused);
}

/** Whether anything relies on this input's default: a request, or a directive that is applied without a value for it. */
function isDefaultInUse({ before, applied }: Evidence, { definition, member }: Path): boolean {
  if (definition.kind === 'directive') {
    const uses = applied().get(definition.name) ?? [];
    return (
      isExecutableDirective(definition) || uses.some(({ args }) => fieldValue(args, member?.name ?? '') === undefined)
    );
  }
  const { selectable, accepted } = reachOf(before);
  if (selectable.has(definition.name) || accepted.has(definition.name)) return true;
  const directives = [...applied().keys()].flatMap((name) => before.definitions.get(name) ?? []);
  return carriedTypes(before, directives.flatMap(referencedTypes)).has(definition.name);
}

export function defaultChanged(evidence: Evidence, finding: Finding): Verdict {
  const before = finding.before as Path;
  if (isRequired(memberAt(before) as Member)) return SAFE;
  if (!isRequired(memberAt(finding.path) as Member)) return dangerousIf(isDefaultInUse(evidence, before));
  const slot = evidence.slots.at(before);
  return refusedOrUnreached(slot && evidence.writer.pass(slot, undefined), before);
}

export function enumValueRemoved(evidence: Evidence, { path }: Finding): Verdict {
  return refusedOrUnreached(
    passValue(evidence, path.definition.name, { kind: 'enum', text: path.member?.name ?? '' }),
    path,
  );
}

/** A lone required field was always set, but it took a nullable variable with a default, which `@oneOf` does not. */
function passDefaultedVariable({ slots, samples, writer }: Evidence, { before }: Finding): Witness | undefined {
  const { definition } = before as Path;
  const slot = slots.at({ definition, member: definition.members[0] });
  return slot && writer.pass(slot, samples.of(slot.input.type), 'with-default');
}

export function oneOfAdded(evidence: Evidence, finding: Finding): Verdict {
  const { name, members } = (finding.before as Path).definition;
  const { samples } = evidence;
  let fields: Fields | undefined = samples.required(members);
  if (fields?.length === 1) {
    const other = members.find((member) => !isRequired(member));
    if (!other) return refusedOrUnreached(passDefaultedVariable(evidence, finding), finding.path);
    fields = [...fields, [other.name, samples.of(other.type) ?? null]];
  }
  return refusedOrUnreached(passValue(evidence, name, fields && { kind: 'object', fields }), finding.path);
}

export function directiveRestricted({ slots, writer }: Evidence, { rule, before, item }: Finding): Verdict {
  const { definition } = before as Path;
  const site = slots.directiveSite(definition, item === undefined ? definition.links : [item]);
  return refuses(site && writer.useSite(site, rule === 'repeatable-removed' ? 2 : 1)) ?? SAFE;
}
