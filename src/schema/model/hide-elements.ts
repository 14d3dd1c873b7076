import { append } from '../../support/collections';
import { coordinateOf, elementsOf, memberAt, parentOf, type SchemaElement } from './coordinate';
import { mapDefinitions, mapDirectives } from './map-schema';
import { isInputRole, roleOf } from './nouns';
import { type AppliedDirective, type Definition, findNamed, isRequired, type Member, type Schema } from './schema';
import { namedType } from './type-ref';
import { type Fields, fieldText, type Value } from './value';

/** Replaces a default that is a hidden enum value, so that the input stays optional without naming the value. */
const UNDISCLOSED: Value = { kind: 'enum', text: '_UNDISCLOSED' };

/**
 * The coordinates that `isHidden` picks, and all that cannot stay without them, such as a field of a hidden type, or a
 * type with no visible field left.
 */
function hiddenCoordinates(schema: Schema, isHidden: (path: SchemaElement) => boolean): Set<string> {
  const users = new Map<string, SchemaElement[]>();
  const unions = new Map<string, Definition[]>();
  const pending: SchemaElement[] = [];
  for (const definition of schema.definitions.values()) {
    if (definition.kind === 'union') for (const member of definition.relatedNames) append(unions, member, definition);
    for (const path of elementsOf(definition)) {
      append(users, namedType(memberAt(path)?.type ?? ''), path);
      if (isHidden(path)) pending.push(path);
    }
  }

  const hidden = new Set<string>();
  const remaining = new Map<Definition, number>();
  const countHiddenMember = (definition: Definition, total: number): void => {
    remaining.set(definition, (remaining.get(definition) ?? total) - 1);
    if (remaining.get(definition) === 0 && definition.kind !== 'directive') pending.push({ definition });
  };
  for (const path of pending) {
    const { definition, member, argument } = path;
    if (hidden.has(coordinateOf(path))) continue;
    hidden.add(coordinateOf(path));
    if (!member) {
      for (const user of users.get(definition.name) ?? []) pending.push(user);
      for (const union of unions.get(definition.name) ?? []) countHiddenMember(union, union.relatedNames.length);
    } else if (!argument) countHiddenMember(definition, definition.members.length);
    // Hiding a required argument or input field hides its owner too, since no client could use that any more.
    if (isInputRole(roleOf(path)) && isRequired(memberAt(path) as Member))
      pending.push(parentOf(path) as SchemaElement);
  }
  return hidden;
}

interface ValueScrubber {
  /** `undefined` if the whole value is hidden. */
  readonly scrub: (value: Value, type: string) => Value | undefined;
  readonly scrubFields: (fields: Fields, owner: Definition | undefined) => Fields;
}

/** Takes hidden enum values and input fields out of values. */
function valueScrubber(schema: Schema, hidden: Set<string>): ValueScrubber {
  function scrub(value: Value, type: string): Value | undefined {
    const definition = schema.definitions.get(namedType(type));
    if (value === null || !definition || definition.kind === 'scalar') return value;
    if (value.kind === 'object') return { kind: 'object', fields: scrubFields(value.fields, definition) };
    if (value.kind !== 'list') return hidden.has(`${definition.name}.${value.text}`) ? undefined : value;
    return { kind: 'list', items: value.items.map((item) => scrub(item, type)).filter((item) => item !== undefined) };
  }

  // The arguments of an undeclared directive have no types, so an enum value in them is looked up in every enum.
  const enums = [...schema.definitions.values()].filter(({ kind }) => kind === 'enum');
  const isVisible = ({ name }: Definition, value: string): boolean =>
    !hidden.has(name) && !hidden.has(`${name}.${value}`);
  function namesHiddenValue(value: Value): boolean {
    if (value?.kind === 'list') return value.items.some(namesHiddenValue);
    if (value?.kind === 'object') return value.fields.some(([, item]) => namesHiddenValue(item));
    if (value?.kind !== 'enum') return false;
    const owners = enums.filter(({ members }) => findNamed(members, value.text));
    return owners.length > 0 && !owners.some((owner) => isVisible(owner, value.text));
  }

  function scrubFields(fields: Fields, owner: Definition | undefined): Fields {
    return fields.flatMap(([name, value]): Fields => {
      const member = findNamed(owner?.members, name);
      if (!owner || !member) return namesHiddenValue(value) ? [] : [[name, value]];
      const kept = hidden.has(coordinateOf({ definition: owner, member })) ? undefined : scrub(value, member.type);
      return kept === undefined ? [] : [[name, kept]];
    });
  }
  return { scrub, scrubFields };
}

/** Whether a field set such as `id owner { id }` selects a hidden field. */
function selectsHidden(schema: Schema, hidden: Set<string>, fieldSet: string, starts: readonly string[]): boolean {
  const types = new Set(starts);
  return (fieldSet.match(/\w+/g) ?? []).some((name) => {
    for (const type of [...types])
      types.add(namedType(findNamed(schema.definitions.get(type)?.members, name)?.type ?? name));
    return hidden.has(name) || [...types].some((type) => hidden.has(`${type}.${name}`));
  });
}

/** Removes the hidden elements, and what depends on them. No default or applied directive that remains names them. */
export function hideElements(schema: Schema, isHidden: (path: SchemaElement) => boolean): Schema {
  const hidden = hiddenCoordinates(schema, isHidden);
  if (hidden.size === 0) return schema;
  const { scrub, scrubFields } = valueScrubber(schema, hidden);

  function keep(path: SchemaElement, member: Member): Member[] {
    if (hidden.has(coordinateOf(path)) || hidden.has(namedType(member.type))) return [];
    const args = member.args.flatMap((argument) => keep({ ...path, argument }, argument));
    if (member.defaultValue === undefined) return [{ ...member, args }];
    const defaultValue = scrub(member.defaultValue, member.type);
    return [{ ...member, defaultValue: defaultValue === undefined ? UNDISCLOSED : defaultValue }];
  }

  return mapDefinitions(schema, (definition) => {
    if (definition.kind !== 'schema' && hidden.has(definition.name)) return undefined;
    const members = definition.members.flatMap((member) => keep({ definition, member }, member));
    const relatedNames = definition.relatedNames.filter((name) => definition.kind === 'directive' || !hidden.has(name));
    return mapDirectives({ ...definition, members, relatedNames }, ({ name, args }): AppliedDirective | undefined => {
      const fieldSet = fieldText(args, 'fields');
      const starts = name === '@provides' ? definition.members.map(({ type }) => namedType(type)) : [definition.name];
      if (hidden.has(name) || (fieldSet && selectsHidden(schema, hidden, fieldSet, starts))) return undefined;
      return { name, args: scrubFields(args, schema.definitions.get(name)) };
    });
  });
}
