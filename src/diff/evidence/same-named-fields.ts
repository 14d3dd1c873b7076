import { reachableTypesOf } from '../../schema/model/reachable-types';
import { abstractTypesOf, fieldsOf, type OwnedField, possibleTypes } from '../../schema/model/relations';
import type { Schema } from '../../schema/model/schema';
import { namedType, wrappers } from '../../schema/model/type-ref';
import { append, reachableFrom } from '../../support/collections';

// An index of the same-named fields that a query could merge, so that `FieldMerging` need not try every pair. A
// "family" is a set of types connected by union membership or interface implementation. Nested fragments lead from any
// of them to any other, so one selection set can hold fields of them all. A "merge group" is a set of families whose
// fields can end up in the same object of a response.

interface SameNamedFields {
  /** The family of a field's owner. A family is identified by the name of one of its types. */
  readonly familyOf: (field: OwnedField) => string;
  /** The fields with this one's name in its merge group. Fields of different groups never have to merge. */
  readonly namesakesOf: (field: OwnedField) => readonly OwnedField[];
  /** Fields, keyed by the family that they return: both as `<family>` and as `<family>.<field name>`. */
  readonly byReturnedFamily: ReadonlyMap<string, OwnedField[]>;
}

interface MergeGroup {
  readonly families: string[];
  /** For each field name with its list and non-null wrappers, one family that such a field returns. */
  readonly returned: Map<string, string>;
}

/**
 * Maps each family to its merge group. If `A.owner: User` and `B.owner: Team` are in one group, a query can merge their
 * selections, so the groups of `User` and `Team` are joined. That repeats until no groups are left to join.
 */
function findMergeGroups(fields: readonly OwnedField[], families: ReadonlyMap<string, string>): Map<string, string> {
  const mergeGroups = new Map<string, MergeGroup>();
  for (const family of new Set(families.values())) mergeGroups.set(family, { families: [family], returned: new Map() });
  const toJoin: [string, string][] = [];
  const recordReturned = ({ returned }: MergeGroup, key: string, family: string): void => {
    const known = returned.get(key);
    if (known === undefined) returned.set(key, family);
    else if (known !== family) toJoin.push([known, family]);
  };
  for (const { owner, field } of fields) {
    const [mergeGroup, family] = [mergeGroups.get(families.get(owner) ?? ''), families.get(namedType(field.type))];
    if (mergeGroup && family !== undefined) recordReturned(mergeGroup, `${field.name} ${wrappers(field.type)}`, family);
  }
  const weight = (mergeGroup: MergeGroup): number => mergeGroup.families.length + mergeGroup.returned.size;
  for (const pair of toJoin) {
    const both = pair.map((family) => mergeGroups.get(family) as MergeGroup);
    const [small, large] = both.sort((a, b) => weight(a) - weight(b)) as [MergeGroup, MergeGroup];
    if (small === large) continue;
    for (const family of small.families) {
      large.families.push(family);
      mergeGroups.set(family, large);
    }
    for (const [key, family] of small.returned) recordReturned(large, key, family);
  }
  return new Map([...mergeGroups].map(([family, mergeGroup]) => [family, mergeGroup.families[0] ?? family]));
}

export function indexSameNamedFields(schema: Schema): SameNamedFields {
  const { selectable } = reachableTypesOf(schema);
  const families = new Map<string, string>();
  for (const type of selectable) {
    if (families.has(type)) continue;
    const family = reachableFrom([type], (name) => [...possibleTypes(schema, name), ...abstractTypesOf(schema, name)]);
    for (const member of family) families.set(member, type);
  }
  const fields = [...selectable].flatMap((owner) => fieldsOf(schema, owner).map((field) => ({ owner, field })));
  const mergeGroups = findMergeGroups(fields, families);
  const familyOf = ({ owner }: OwnedField): string => families.get(owner) ?? owner;
  const keyOf = (owned: OwnedField): string => `${mergeGroups.get(familyOf(owned))} ${owned.field.name}`;
  const byName = new Map<string, OwnedField[]>();
  const byReturnedFamily = new Map<string, OwnedField[]>();
  for (const owned of fields) {
    append(byName, keyOf(owned), owned);
    const family = families.get(namedType(owned.field.type));
    if (family === undefined) continue;
    append(byReturnedFamily, family, owned);
    append(byReturnedFamily, `${family}.${owned.field.name}`, owned);
  }
  return { familyOf, namesakesOf: (owned) => byName.get(keyOf(owned)) ?? [], byReturnedFamily };
}
