import { isExecutableDirective } from '../../schema/model/reach';
import { abstractTypesOf, overlappingTypes, referencedTypes } from '../../schema/model/relations';
import { findField, findNamed, isComposite, kindOf, type Member, type Schema } from '../../schema/model/schema';
import { namedType } from '../../schema/model/type-ref';
import { closure, memoized, remember } from '../../support/collections';
import type { Evidence, Judged } from '../evidence/verdict';
import { byChange } from '../operations/by-change';
import { EncounterIndex } from '../operations/encounters';
import { linkOperations } from '../operations/link';
import { isOperationUnit, type Unit } from '../operations/unit';
import { walk } from '../operations/walk';
import { parseRequest } from './mask';
import type { Sent } from './tally';
import { addUp, type ClientUse, type Traffic } from './traffic';

// Matches recorded traffic to changes, to tell which clients each change affects.

/** The operations that a request ran: the one that it names, or all of its document. */
function unitsOf({ query, id, operationName }: Sent, { persisted }: Traffic): { units: Unit[]; isNamedOne: boolean } {
  const document = query === undefined ? persisted.get(id ?? '') : parseRequest(query);
  const all = document ? linkOperations([{ document }], () => true) : [];
  const named = all.filter(({ name, unit }) => name === operationName && isOperationUnit(unit));
  return {
    units: (named.length > 0 ? named : all).map(({ unit }) => unit),
    isNamedOne: named.length > 0 || operationName === undefined,
  };
}

/**
 * Whether the query text uses every field and argument that Hive lists for the request. It may not: Hive keeps the text
 * of only the first operation of a document.
 */
function queryCoversFields(schema: Schema, units: readonly Unit[], fields: readonly string[]): boolean {
  const seen = new Set<string>();
  for (const unit of closure(units, ({ fragments }) => fragments.values())) {
    walk(schema, unit, {
      field: (parent, { name }) => void seen.add(`${parent}.${name.value}`),
      call: (holder, args) => args.forEach(([name]) => seen.add(`${holder}.${name}`)),
    });
  }
  return fields.every((coordinate) => {
    const [type = '', field = ''] = coordinate.split('.');
    return seen.has(coordinate) || !findField(schema, type, field);
  });
}

/**
 * The usage keys of a field that is known only by its coordinate. A coordinate does not show fragments or omitted
 * arguments, so every possible one is assumed.
 */
function usageKeysOfField(schema: Schema, type: string, field: Member): string[] {
  const returned = namedType(field.type);
  const conditions = isComposite(kindOf(schema, returned)) ? [returned, ...overlappingTypes(schema, returned)] : [];
  const spreads = conditions.flatMap((object) =>
    abstractTypesOf(schema, object).map((abstract) => `spread ${object} ${abstract}`),
  );
  return [
    `call ${type}.${field.name}`,
    `receive ${returned}`,
    ...conditions.map((name) => `name ${name}`),
    ...spreads,
    ...field.args.map(({ name }) => `omit ${type}.${field.name} ${name}`),
  ];
}

function changesForCoordinate(schema: Schema, index: EncounterIndex, coordinate: string): readonly Judged[] {
  const [type = '', name, argumentName] = coordinate.split('.');
  const changesFor = (...usageKeys: string[]): Judged[] => usageKeys.flatMap((usageKey) => index.filedUnder(usageKey));
  const { kind, members } = schema.definitions.get(type) ?? {};
  const member = name === undefined ? undefined : findNamed(members, name);
  if (kind === 'input') return index.carriedBy(type);
  if (kind === 'enum' || kind === 'scalar') return changesFor(`call ${type}`, `pass ${type} ${name}`);
  const argument = argumentName === undefined ? undefined : findNamed(member?.args, argumentName);
  if (argument) {
    const carried =
      kindOf(schema, namedType(argument.type)) === 'input' ? index.carriedBy(namedType(argument.type)) : [];
    return [
      ...carried,
      ...changesFor(
        `call ${namedType(argument.type)}`,
        ...['pass', 'null'].map((verb) => `${verb} ${type}.${name} ${argumentName}`),
      ),
    ];
  }
  const roots = schema.root.members.filter((root) => root.type === type).map((root) => `operation ${root.name}`);
  const spreads = abstractTypesOf(schema, type).map((abstract) => `spread ${type} ${abstract}`);
  return changesFor(
    'operation',
    ...roots,
    `name ${type}`,
    ...spreads,
    ...(member ? usageKeysOfField(schema, type, member) : []),
  );
}

/**
 * @internal Reached through `lazy.ts`.
 * For each change id, the clients that send requests which the change affects.
 */
export function clientsByChange(
  { before, after }: Evidence,
  changes: readonly Judged[],
  traffic: Traffic,
): Map<string, ClientUse[]> {
  const index = new EncounterIndex(before, after, changes);
  const byCoordinate = new Map<string, readonly Judged[]>();
  const directives = [...before.definitions.values()].filter(isExecutableDirective);
  // Hive's coordinates show no directives, and no fragment that only spreads another. So these changes are assumed to
  // affect every request whose query text is incomplete.
  const unlisted = [
    ...changes.filter(({ rule }) => rule === 'implementation-removed' || rule === 'union-member-removed'),
    ...changes.filter(({ path }) => directives.some(({ name }) => name === path.definition.name)),
    ...directives.flatMap(referencedTypes).flatMap((type) => index.carriedBy(type)),
  ];
  const requests = traffic.operations.map(({ sent, clients }) => {
    const { units, isNamedOne: isOperationIdentified } = unitsOf(sent, traffic);
    const { fields = [] } = sent;
    const isQueryComplete =
      fields.length === 0 || (units.length > 0 && isOperationIdentified && queryCoversFields(before, units, fields));
    const listed = isQueryComplete
      ? fields.filter((coordinate) => kindOf(before, coordinate.split('.')[0] ?? '') === 'enum')
      : fields;
    const changeGroups = [
      ...units.flatMap((unit) => [...index.of(unit).bundles]),
      ...listed.map((coordinate) =>
        remember(byCoordinate, coordinate, () => changesForCoordinate(before, index, coordinate)),
      ),
      ...(isQueryComplete ? [] : [unlisted]),
    ];
    return { bundles: changeGroups, clients };
  });
  const totals = memoized((some: readonly (typeof requests)[number][]) =>
    addUp(some.flatMap(({ clients }) => clients)),
  );
  return new Map([...byChange(requests)].map(([id, some]) => [id, totals(some)]));
}
