import { compareText, groupBy, unique } from '../../support/collections';
import { InputError } from '../../support/errors';
import { childElement, coordinateOf, type SchemaElement } from '../model/coordinate';
import { createDefinition, createMember } from '../model/create';
import { describePlace } from '../model/locate';
import { asWritten, printDefault } from '../model/normalize-value';
import type { Definition, ElementBase, Member, SourceDefinition } from '../model/schema';

interface Occurrence<T extends ElementBase> {
  readonly part: SourceDefinition;
  readonly element: T;
}

const WITHOUT_TYPES = asWritten({ definitions: new Map<string, Definition>() });

/** Throws if `describe` says different things of two occurrences. One of which it says nothing agrees with all. */
function assertAgreement<T extends ElementBase>(
  what: string,
  occurrences: readonly Occurrence<T>[],
  describe: (element: T) => string | undefined,
): void {
  const [first, ...rest] = occurrences.filter(({ element }) => describe(element) !== undefined);
  const other = first && rest.find(({ element }) => describe(element) !== describe(first.element));
  if (!other) return;
  const [was, now] = [first, other].map(
    ({ part, element }) => `${describe(element)} at ${describePlace(part, element)}`,
  );
  throw new InputError(
    `${what} is defined in two ways: ${was}, and ${now}.`,
    "Remove one, or make them agree. For a field, codegen's `onFieldTypeConflict` can choose.",
  );
}

const describeDefault = (input: Member): string | undefined =>
  input.defaultValue === undefined ? undefined : `with the default ${printDefault(WITHOUT_TYPES, input)}`;

function mergeAnnotations(elements: readonly ElementBase[]): Partial<ElementBase> {
  return {
    offset: elements[0]?.offset,
    description: elements.findLast(({ description }) => description)?.description,
    directives: elements.flatMap(({ directives }) => directives),
    deprecation: elements.findLast(({ deprecation }) => deprecation !== undefined)?.deprecation,
  };
}

/** Merges the members that are written inside `parent`, or the arguments if that is a field. */
function mergeMembers(parent: SchemaElement, written: readonly Occurrence<Member>[]): Member[] {
  const merged = [...groupBy(written, ({ element }) => element.name).values()].map((occurrences) => {
    const first = occurrences[0]?.element as Member;
    if (occurrences.length === 1 && isSorted(first.args)) return first;
    const path = childElement(parent, first);
    assertAgreement(coordinateOf(path), occurrences, ({ type }) => `as ${type}`);
    assertAgreement(coordinateOf(path), occurrences, describeDefault);
    const members = occurrences.map(({ element }) => element);
    const args = occurrences.flatMap(({ part, element }) => element.args.map((each) => ({ part, element: each })));
    return createMember(first.name, {
      ...mergeAnnotations(members),
      type: first.type,
      args: mergeMembers(path, args),
      defaultValue: members.find(({ defaultValue }) => defaultValue !== undefined)?.defaultValue,
    });
  });
  return merged.sort(byName);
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

/** Joins the definitions and extensions of one name. What they repeat must agree; the last description wins. */
export function mergeDefinitions(parts: readonly SourceDefinition[]): Definition {
  const { definition } = parts[0] as SourceDefinition;
  const members = parts.length === 1 ? sortedIfDistinct(definition.members) : undefined;
  const areNamesSorted = definition.relatedNames.every(
    (link, index, relatedNames) => index === 0 || (relatedNames[index - 1] ?? '') < link,
  );
  if (members === definition.members && areNamesSorted) return definition;
  if (members) return { ...definition, members, relatedNames: unique(definition.relatedNames).sort(compareText) };
  const blocks = parts.map((part) => ({ part, element: part.definition }));
  assertAgreement(definition.name, blocks, ({ kind }) => `as ${kind} type`);
  const definitions = parts.map((part) => part.definition);
  const occurrences = parts.flatMap((part) => part.definition.members.map((element) => ({ part, element })));
  return createDefinition(definition.kind, definition.name, {
    ...mergeAnnotations(definitions),
    members: mergeMembers({ definition }, occurrences),
    relatedNames: unique(definitions.flatMap(({ relatedNames }) => relatedNames)).sort(compareText),
    repeatable: definitions.some(({ repeatable }) => repeatable),
    oneOf: definitions.some(({ oneOf }) => oneOf),
    specifiedBy: definitions.findLast(({ specifiedBy }) => specifiedBy !== undefined)?.specifiedBy,
  });
}
