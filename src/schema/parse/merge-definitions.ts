import { append, compareText, unique } from '../../support/collections';
import { InputError } from '../../support/errors';
import { coordinateOf, type SchemaElement } from '../model/coordinate';
import { describePlace } from '../model/locate';
import { asWritten, printDefault } from '../model/normalize-value';
import {
  createDefinition,
  createMember,
  type Definition,
  type ElementBase,
  type Member,
  type SourceDefinition,
} from '../model/schema';

interface Occurrence<T extends ElementBase> {
  readonly part: SourceDefinition;
  readonly element: T;
}

const WITHOUT_TYPES = asWritten({ definitions: new Map<string, Definition>() });

function throwConflict(
  what: string,
  first: Occurrence<ElementBase>,
  was: string,
  second: Occurrence<ElementBase>,
  now: string,
): never {
  throw new InputError(
    `${what} is defined in two ways: ${was} at ${describePlace(first.part, first.element)}, ` +
      `and ${now} at ${describePlace(second.part, second.element)}.`,
    "Remove one, or make them agree. For a field, codegen's `onFieldTypeConflict` can choose.",
  );
}

function mergeMember(occurrences: readonly Occurrence<Member>[], pathOf: (member: Member) => SchemaElement): Member {
  const [first, ...rest] = occurrences as [Occurrence<Member>, ...Occurrence<Member>[]];
  const path = pathOf(first.element);
  const defaulted = occurrences.find(({ element }) => element.defaultValue !== undefined);
  for (const other of rest) {
    if (other.element.type !== first.element.type) {
      throwConflict(coordinateOf(path), first, `as ${first.element.type}`, other, `as ${other.element.type}`);
    }
    const [was, now] = [defaulted, other].map((side) => side && printDefault(WITHOUT_TYPES, side.element));
    if (defaulted && now !== undefined && now !== was) {
      throwConflict(coordinateOf(path), defaulted, `with the default ${was}`, other, `with the default ${now}`);
    }
  }
  const members = occurrences.map(({ element }) => element);
  const args = occurrences.flatMap(({ part, element }) =>
    element.args.map((argument) => ({ part, element: argument })),
  );
  return createMember(first.element.name, {
    ...first.element,
    description: members.findLast(({ description }) => description)?.description,
    directives: members.flatMap(({ directives }) => directives),
    args: mergeMembers(args, (argument) => ({ ...path, argument })),
    defaultValue: defaulted?.element.defaultValue,
    deprecation: members.findLast(({ deprecation }) => deprecation !== undefined)?.deprecation,
  });
}

const byName = (a: Member, b: Member): number => compareText(a.name, b.name);

function isSorted(members: readonly Member[]): boolean {
  for (let index = 0; index < members.length; index++) {
    const member = members[index] as Member;
    if (index > 0 && (members[index - 1] as Member).name >= member.name) return false;
    if (member.args.length > 1 && !isSorted(member.args)) return false;
  }
  return true;
}

/** The members and their arguments sorted, or `undefined` if a name repeats and they need merging, which is rare. */
function sortedIfDistinct(members: readonly Member[]): readonly Member[] | undefined {
  if (isSorted(members)) return members;
  const sorted = members
    .map((member) =>
      member.args.length < 2 || isSorted(member.args) ? member : { ...member, args: member.args.toSorted(byName) },
    )
    .sort(byName);
  return isSorted(sorted) ? sorted : undefined;
}

function mergeMembers(occurrences: readonly Occurrence<Member>[], pathOf: (member: Member) => SchemaElement): Member[] {
  const groups = new Map<string, Occurrence<Member>[]>();
  for (const item of occurrences) append(groups, item.element.name, item);
  return [...groups.values()]
    .map((group) => {
      const only = group.length === 1 ? group[0]?.element : undefined;
      return only && isSorted(only.args) ? only : mergeMember(group, pathOf);
    })
    .sort(byName);
}

/** Joins the definitions and extensions of one name. What they repeat must agree; the last description wins. */
export function mergeDefinitions(parts: readonly SourceDefinition[]): Definition {
  const first = parts[0] as SourceDefinition;
  const { definition } = first;
  const members = parts.length === 1 ? sortedIfDistinct(definition.members) : undefined;
  const areNamesSorted = definition.relatedNames.every(
    (link, index, relatedNames) => index === 0 || (relatedNames[index - 1] ?? '') < link,
  );
  if (members === definition.members && areNamesSorted) return definition;
  if (members) return { ...definition, members, relatedNames: unique(definition.relatedNames).sort(compareText) };
  for (const part of parts) {
    if (part.definition.kind === definition.kind) continue;
    const [was, now] = [
      { part: first, element: definition },
      { part, element: part.definition },
    ];
    throwConflict(definition.name, was, `as ${definition.kind} type`, now, `as ${part.definition.kind} type`);
  }
  const definitions = parts.map((part) => part.definition);
  const occurrences = parts.flatMap((part) => part.definition.members.map((element) => ({ part, element })));
  return createDefinition(definition.kind, definition.name, {
    offset: definition.offset,
    description: definitions.findLast(({ description }) => description)?.description,
    directives: definitions.flatMap(({ directives }) => directives),
    members: mergeMembers(occurrences, (member) => ({ definition, member })),
    relatedNames: unique(definitions.flatMap(({ relatedNames }) => relatedNames)).sort(compareText),
    deprecation: definitions.findLast(({ deprecation }) => deprecation !== undefined)?.deprecation,
    repeatable: definitions.some(({ repeatable }) => repeatable),
    oneOf: definitions.some(({ oneOf }) => oneOf),
    specifiedBy: definitions.findLast(({ specifiedBy }) => specifiedBy !== undefined)?.specifiedBy,
  });
}
