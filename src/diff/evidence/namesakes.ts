import { reachOf } from '../../schema/model/reach';
import { abstractTypesOf, fieldsOf, type OwnedField, possibleTypes } from '../../schema/model/relations';
import type { Schema } from '../../schema/model/schema';
import { namedType, wrappers } from '../../schema/model/type-ref';
import { append, closure } from '../../support/collections';

interface Namesakes {
  /** Fragments can lead from any type to any other of its family, so one selection can hold fields of them all. */
  readonly families: ReadonlyMap<string, string>;
  /** By family. Fields of different circles never come to one place in a response. */
  readonly circles: ReadonlyMap<string, string>;
  /** By circle and name. */
  readonly byName: ReadonlyMap<string, OwnedField[]>;
  /** By that family alone, and with the field's name. */
  readonly byReturnedFamily: ReadonlyMap<string, OwnedField[]>;
}

interface Circle {
  readonly families: string[];
  /** For each name and shape of a field, a family that it returns. */
  readonly returned: Map<string, string>;
}

/** Joins the families that namesakes in one circle return, until nothing is left to join. */
function findCircles(fields: readonly OwnedField[], families: ReadonlyMap<string, string>): Map<string, string> {
  const circles = new Map<string, Circle>();
  for (const family of new Set(families.values())) circles.set(family, { families: [family], returned: new Map() });
  const toJoin: [string, string][] = [];
  const note = ({ returned }: Circle, key: string, family: string): void => {
    const known = returned.get(key);
    if (known === undefined) returned.set(key, family);
    else if (known !== family) toJoin.push([known, family]);
  };
  for (const { owner, field } of fields) {
    const [circle, family] = [circles.get(families.get(owner) ?? ''), families.get(namedType(field.type))];
    if (circle && family !== undefined) note(circle, `${field.name} ${wrappers(field.type)}`, family);
  }
  const weight = (circle: Circle): number => circle.families.length + circle.returned.size;
  for (const pair of toJoin) {
    const both = pair.map((family) => circles.get(family) as Circle);
    const [small, large] = both.sort((a, b) => weight(a) - weight(b)) as [Circle, Circle];
    if (small === large) continue;
    for (const family of small.families) {
      large.families.push(family);
      circles.set(family, large);
    }
    for (const [key, family] of small.returned) note(large, key, family);
  }
  return new Map([...circles].map(([family, circle]) => [family, circle.families[0] ?? family]));
}

export function indexNamesakes(schema: Schema): Namesakes {
  const { selectable } = reachOf(schema);
  const families = new Map<string, string>();
  for (const type of selectable) {
    if (families.has(type)) continue;
    const family = closure([type], (name) => [...possibleTypes(schema, name), ...abstractTypesOf(schema, name)]);
    for (const member of family) families.set(member, type);
  }
  const fields = [...selectable].flatMap((owner) => fieldsOf(schema, owner).map((field) => ({ owner, field })));
  const circles = findCircles(fields, families);
  const byName = new Map<string, OwnedField[]>();
  const byReturnedFamily = new Map<string, OwnedField[]>();
  for (const owned of fields) {
    const { owner, field } = owned;
    append(byName, `${circles.get(families.get(owner) ?? '')} ${field.name}`, owned);
    const family = families.get(namedType(field.type));
    if (family === undefined) continue;
    append(byReturnedFamily, family, owned);
    append(byReturnedFamily, `${family}.${field.name}`, owned);
  }
  return { families, circles, byName, byReturnedFamily };
}
