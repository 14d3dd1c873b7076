import { isExecutableDirective } from '../../schema/model/reachable-types';
import { abstractTypesOf, overlappingTypes, referencedTypes } from '../../schema/model/relations';
import { findField, findNamed, isComposite, kindOf, type Member, type Schema } from '../../schema/model/schema';
import { namedType } from '../../schema/model/type-ref';
import { getOrCreate, memoized, reachableFrom } from '../../support/collections';
import type { ClassifiedChange, Evidence } from '../evidence/verdict';
import { AffectingChangesIndex } from '../operations/affecting-changes';
import { type ExecutableUnit, isOperationUnit } from '../operations/executable-unit';
import { groupByChange } from '../operations/group-by-change';
import { linkOperations } from '../operations/link';
import { walkUnit } from '../operations/walk';
import { parseRequest } from './mask';
import type { LoggedOperation } from './tally';
import { type ClientUse, sumByClient, type Traffic } from './traffic';

// Matches recorded traffic to changes, to tell which clients each change affects.

/** The operations that a request ran: the one that it names, or all of its document. */
function unitsOf(
  { query, id, operationName }: LoggedOperation,
  { persisted }: Traffic,
): { units: ExecutableUnit[]; isNamedOne: boolean } {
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
function queryCoversFields(schema: Schema, units: readonly ExecutableUnit[], fields: readonly string[]): boolean {
  const seen = new Set<string>();
  for (const unit of reachableFrom(units, ({ fragments }) => fragments.values())) {
    walkUnit(schema, unit, {
      field: (parent, { name }) => void seen.add(`${parent}.${name.value}`),
      argumentList: (holder, args) => args.forEach(([name]) => seen.add(`${holder}.${name}`)),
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

function changesForCoordinate(
  schema: Schema,
  index: AffectingChangesIndex,
  coordinate: string,
): readonly ClassifiedChange[] {
  const [type = '', name, argumentName] = coordinate.split('.');
  const changesFor = (...usageKeys: string[]): ClassifiedChange[] =>
    usageKeys.flatMap((usageKey) => index.forUsageKey(usageKey));
  const { kind, members } = schema.definitions.get(type) ?? {};
  const member = name === undefined ? undefined : findNamed(members, name);
  if (kind === 'input') return index.forVariableOfType(type);
  if (kind === 'enum' || kind === 'scalar') return changesFor(`call ${type}`, `pass ${type} ${name}`);
  const argument = argumentName === undefined ? undefined : findNamed(member?.args, argumentName);
  if (argument) {
    const carried =
      kindOf(schema, namedType(argument.type)) === 'input' ? index.forVariableOfType(namedType(argument.type)) : [];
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
  changes: readonly ClassifiedChange[],
  traffic: Traffic,
): Map<string, ClientUse[]> {
  const index = new AffectingChangesIndex(before, after, changes);
  const byCoordinate = new Map<string, readonly ClassifiedChange[]>();
  const directives = [...before.definitions.values()].filter(isExecutableDirective);
  // Hive's coordinates show no directives, and no fragment that only spreads another. So these changes are assumed to
  // affect every request whose query text is incomplete.
  const unlisted = [
    ...changes.filter(({ rule }) => rule === 'implementation-removed' || rule === 'union-member-removed'),
    ...changes.filter(({ path }) => directives.some(({ name }) => name === path.definition.name)),
    ...directives.flatMap(referencedTypes).flatMap((type) => index.forVariableOfType(type)),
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
      ...units.flatMap((unit) => [...index.of(unit).changeGroups]),
      ...listed.map((coordinate) =>
        getOrCreate(byCoordinate, coordinate, () => changesForCoordinate(before, index, coordinate)),
      ),
      ...(isQueryComplete ? [] : [unlisted]),
    ];
    return { changeGroups, clients };
  });
  const totals = memoized((some: readonly (typeof requests)[number][]) =>
    sumByClient(some.flatMap(({ clients }) => clients)),
  );
  return new Map([...groupByChange(requests)].map(([id, some]) => [id, totals(some)]));
}
