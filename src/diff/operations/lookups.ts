import { coordinateOf, memberAt, parentOf, type SchemaElement } from '../../schema/model/coordinate';
import { roleOf } from '../../schema/model/nouns';
import { nestedInputTypes } from '../../schema/model/reachable-types';
import { abstractTypesOf } from '../../schema/model/relations';
import { isRequired, NONE, type Schema } from '../../schema/model/schema';
import { append, getOrCreate, unique } from '../../support/collections';
import type { RawChange } from '../compare/raw-change';
import { addsRequiredInput, isAbout, isDocumentationChange, isRetyping } from '../compare/traits';
import type { ClassifiedChange } from '../evidence/verdict';
import { isUnknownValue, type MentionKey, subjectOfKey } from './mentions';

// Maps a change to the mentions by which an operation meets it. To meet a change is less than to be harmed by it. When
// `Query.books(year:)` goes from `Int` to `Int!`, a client that passes `year: 2020` is told, by the key `written`, and
// keeps working. Only the keys `null` and `omitted` are harmed.

/**
 * How an operation meets an element, the most certain way first. It is `written` out in the text, can come in an
 * `answer`, applies through a `default`, or could be carried by a `variable`. `indirect` is any other effect.
 */
export const USE_KINDS = ['written', 'answer', 'default', 'variable', 'indirect'] as const;
export type UseKind = (typeof USE_KINDS)[number];

export interface Lookup {
  readonly key: MentionKey;
  readonly kind: UseKind;
  /** Whether most changes to the element can harm an operation with this mention. `harmedKeys` has the exceptions. */
  readonly harms: boolean;
}

const tells = (kind: UseKind, key: MentionKey): Lookup => ({ key, kind, harms: false });
const harms = (kind: UseKind, key: MentionKey): Lookup => ({ key, kind, harms: true });

const answerLookups = (type: string): Lookup[] => [
  harms('answer', `answer ${type}`),
  tells('answer', `possible ${type}`),
];

export function lookupsOfElement(path: SchemaElement): Lookup[] {
  const { name, kind } = path.definition;
  const coordinate = coordinateOf(path);
  const own = [
    harms('written', `written ${coordinate}`),
    tells('default', `default ${coordinate}`),
    harms('variable', `carried ${name}`),
  ];
  if (path.member) return kind === 'enum' ? [...own, ...answerLookups(name)] : own;
  return [
    ...own,
    tells('written', `named ${name}`),
    harms('written', `literal ${name}`),
    harms('indirect', `selects ${name}`),
    ...answerLookups(name),
  ];
}

/** The same field or argument on another type. */
const movedTo = (name: string, path: SchemaElement): SchemaElement => ({
  ...path,
  definition: { ...path.definition, name },
});

/** The mentions of the field, directive or input type that takes this input. */
function holderKeys(input: SchemaElement): MentionKey[] {
  const holder = coordinateOf(parentOf(input) ?? input);
  return [`written ${holder}`, `literal ${holder}`];
}

/** The ways in which a change reaches operations that do not meet its own element. */
function furtherLookups(change: RawChange, abstractTypes: readonly string[]): Lookup[] {
  const { rule, path, item = '' } = change;
  const { name, kind } = path.definition;
  const asPossibleTypeOf = (abstract: string): Lookup[] => [
    tells('written', `spread ${abstract} ${name}`),
    // A fragment on the abstract type matters only where this type can stand.
    ...[name, ...abstractTypes]
      .filter((parent) => parent !== abstract)
      .map((parent) => tells('written', `spread ${parent} ${abstract}`)),
    ...answerLookups(abstract),
  ];
  if (isAbout(change, 'implementation')) return asPossibleTypeOf(item);
  // No other change tells of the interfaces that a type gains or loses with its kind.
  if (rule === 'type-kind-changed') return abstractTypes.flatMap(asPossibleTypeOf);
  if (rule === 'union-member-removed') return [tells('written', `spread ${name} ${item}`)];
  // A field that is selected on an interface is answered by each object's own field.
  const interfaces = path.member && kind === 'object' && rule !== 'field-added' ? abstractTypes : [];
  return [
    tells('default', `defaulted ${change.coordinate}`),
    ...(addsRequiredInput(change) ? holderKeys(path).map((key) => tells('written', key)) : []),
    ...interfaces.map((owner) => tells('answer', `written ${coordinateOf(movedTo(owner, path))}`)),
  ];
}

export function lookupsOfChange(change: RawChange, schemas: readonly Schema[]): Lookup[] {
  // That a type joins or leaves an interface shows only to an operation that meets the interface.
  const own = isAbout(change, 'implementation') ? [] : lookupsOfElement(change.path);
  if (isDocumentationChange(change)) return own;
  const abstractTypes = schemas.flatMap((schema) => abstractTypesOf(schema, change.path.definition.name));
  return [...own, ...furtherLookups(change, unique(abstractTypes))];
}

/** Whether a change to an argument or input field can harm a request that leaves it out. */
export function harmsOmission(change: RawChange): boolean {
  const input = memberAt(change.path);
  const isNowRequired = isRetyping(change) && input !== undefined && isRequired(input);
  return isNowRequired || addsRequiredInput(change) || isAbout(change, 'default');
}

function harmedInputKeys(change: RawChange, input: SchemaElement): MentionKey[] {
  const coordinate = coordinateOf(input);
  if (addsRequiredInput(change)) return holderKeys(input);
  if (isAbout(change, 'default')) return [`omitted ${coordinate}`];
  // If `T` only became `T!`, a request that passes a non-null value is not affected.
  const verb = isRetyping(change) && change.now === `${change.was}!` ? 'null' : 'written';
  return harmsOmission(change) ? [`${verb} ${coordinate}`, `omitted ${coordinate}`] : [`${verb} ${coordinate}`];
}

/** The mentions on the old schema that a change can harm. */
function harmedKeys(change: RawChange, before: Schema): MentionKey[] {
  const { rule, path, item } = change;
  const { name, kind } = path.definition;
  const role = roleOf(path);
  if (kind === 'schema' && !role) return ['operation'];
  if (rule === 'directive-location-removed') return [`applied ${name} ${item}`];
  if (rule === 'repeatable-removed') return [`repeated ${name}`];
  if (rule === 'union-member-added' || rule === 'enum-value-added') return [`answer ${name}`];
  if (rule === 'implementation-added') return [`answer ${item}`];
  if (rule === 'union-member-removed') return [`belongs ${item} ${name}`];
  if (rule === 'implementation-removed') return [`belongs ${name} ${item}`];
  // A request that selects an interface's field runs that field on each implementing object, so their changes affect it
  // too. A type change is the exception: the request relies only on the type that the interface declares.
  const interfaces = rule === 'field-type-changed' ? [] : abstractTypesOf(before, name);
  const places = [path, ...interfaces.map((owner) => movedTo(owner, path))];
  if (role === 'field') return places.map((field): MentionKey => `written ${coordinateOf(field)}`);
  if (role === 'argument' || role === 'input field')
    return [`carried ${name}`, ...places.flatMap((input) => harmedInputKeys(change, input))];
  return lookupsOfElement(path).flatMap((lookup) => (lookup.harms ? lookup.key : []));
}

/** Changes that affect an operation together. Operations share groups, so the cost is not operations times changes. */
export type ChangeGroup = readonly ClassifiedChange[];

/** Gives a function that lists the changes which harm a mention. */
export function changesByMention(changes: ChangeGroup, before: Schema): (key: MentionKey) => ChangeGroup {
  const byKey = new Map<MentionKey, ClassifiedChange[]>();
  for (const change of changes) for (const key of harmedKeys(change, before)) append(byKey, key, change);
  // The value of a variable may use any input field or enum value, at any depth.
  const byType = new Map<string, ChangeGroup>();
  const carriedBy = (type: string): ChangeGroup =>
    getOrCreate(byType, type, () =>
      [...nestedInputTypes(before, [type])].flatMap((inner) => byKey.get(`carried ${inner}`) ?? []),
    );
  // Traffic asks for the same keys in each request, so every answer is kept.
  const answers = new Map<MentionKey, ChangeGroup>(byKey);
  function answer(key: MentionKey): ChangeGroup {
    const changeGroup = isUnknownValue(key) || key.startsWith('mistyped ') ? carriedBy(subjectOfKey(key)) : NONE;
    answers.set(key, changeGroup);
    return changeGroup;
  }
  return (key) => answers.get(key) ?? answer(key);
}
