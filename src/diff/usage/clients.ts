import { isExecutableDirective } from '../../schema/model/reachable-types';
import { abstractTypesOf, overlappingTypes, referencedTypes } from '../../schema/model/relations';
import { findField, findNamed, isComposite, kindOf, type Member, type Schema } from '../../schema/model/schema';
import { namedType } from '../../schema/model/type-ref';
import { getOrCreate, memoized, reachableFrom, unique } from '../../support/collections';
import { isMembershipChange, isRemoval } from '../compare/traits';
import type { ClassifiedChange, Evidence } from '../evidence/verdict';
import { AffectingChangesIndex, type ChangeGroup } from '../operations/affecting-changes';
import { type ExecutableUnit, isOperationUnit } from '../operations/executable-unit';
import { groupByChange } from '../operations/group-by-change';
import { linkOperations } from '../operations/link';
import { walkUnit } from '../operations/walk';
import { blindSpots, noteCoverage } from './blind-spots';
import { parseRequest } from './mask';
import { meetsSentInputs, sentTypes } from './sent-inputs';
import type { LoggedOperation } from './tally';
import { type ClientUse, sumByClient, type Traffic, withRareClientsJoined } from './traffic';

// Matches recorded traffic to changes, to tell which clients each change affects.

/**
 * The operations of a request's document. All count as use, since a server validates them all. `ran` holds the one that
 * the request names, and is empty if the text lacks it.
 */
function unitsOf(
  { query, id, operationName, fields }: LoggedOperation,
  { persisted }: Traffic,
): { units: ExecutableUnit[]; ran: ExecutableUnit[] } {
  const document = query === undefined ? persisted.get(id ?? '') : parseRequest(query);
  const units = document ? linkOperations([{ document }], () => true).map(({ unit }) => unit) : [];
  const operations = units.filter(isOperationUnit);
  const named = operations.filter(({ node }) => node.name?.value === operationName);
  return { units, ran: named.length > 0 || (fields?.length && operationName) ? named : operations };
}

/** Whether a coordinate is of a field that the schema has, or of its argument. */
function isField(schema: Schema, coordinate: string): boolean {
  const [type = '', field = ''] = coordinate.split('.');
  return findField(schema, type, field) !== undefined;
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
  return fields.every((coordinate) => seen.has(coordinate) || !isField(schema, coordinate));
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
  if (kind === 'input') return changesFor(`pass ${type} ${name}`);
  if (kind === 'enum' || kind === 'scalar') return changesFor(`call ${type}`, `pass ${type} ${name}`);
  const argument = argumentName === undefined ? undefined : findNamed(member?.args, argumentName);
  if (argument)
    return changesFor(
      `call ${namedType(argument.type)}`,
      ...['pass', 'null'].map((verb) => `${verb} ${type}.${name} ${argumentName}`),
    );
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

/** What the traffic tells of each change, by change id. */
export interface TrafficFindings {
  /** The clients that send requests which the change affects. */
  readonly clients: ReadonlyMap<string, readonly ClientUse[]>;
  /** Why the traffic cannot show that the change meets nobody. */
  readonly blindSpots: ReadonlyMap<string, string>;
}

/** @internal Reached through `lazy.ts`. */
export function matchTraffic(
  { before, after }: Evidence,
  changes: readonly ClassifiedChange[],
  traffic: Traffic,
): TrafficFindings {
  const index = new AffectingChangesIndex(before, after, changes);
  const byCoordinate = new Map<string, readonly ClassifiedChange[]>();
  const directives = [...before.definitions.values()].filter(isExecutableDirective);
  // Hive's coordinates show no directives, and no fragment that only spreads another. So these changes are assumed to
  // affect every request whose query text is incomplete.
  const unlisted = [
    ...changes.filter((change) => isMembershipChange(change) && isRemoval(change)),
    ...changes.filter(({ path }) => directives.some(({ name }) => name === path.definition.name)),
    ...directives.flatMap(referencedTypes).flatMap((type) => index.forVariableOfType(type)),
  ];

  /** The changes that a request meets by Hive's list, which also settles what its variables held. */
  function byHive(
    units: readonly ExecutableUnit[],
    fields: readonly string[],
    viaVariables: readonly ChangeGroup[],
    isQueryComplete: boolean,
  ): ChangeGroup[] {
    const [types, names] = [sentTypes(before, units, fields), new Set(fields)];
    const inputTypes = isQueryComplete ? [] : [...types].filter((type) => kindOf(before, type) === 'input');
    const carried = unique([...viaVariables, ...inputTypes.map((type) => index.forVariableOfType(type))].flat());
    const isValue = (coordinate: string): boolean =>
      ['enum', 'input'].includes(kindOf(before, coordinate.split('.')[0] ?? '') ?? '');
    return [
      carried.filter((change) => meetsSentInputs(before, change, types, names)),
      ...(isQueryComplete ? fields.filter(isValue) : fields).map((coordinate) =>
        getOrCreate(byCoordinate, coordinate, () => changesForCoordinate(before, index, coordinate)),
      ),
      isQueryComplete ? [] : unlisted,
    ];
  }

  const coverage = { hasFittingRequest: false, hasSubscription: false };
  const requests = traffic.operations.map(({ sent, clients }) => {
    const { units, ran } = unitsOf(sent, traffic);
    const { fields = [] } = sent;
    const met = units.map((unit) => index.of(unit));
    noteCoverage(coverage, [before, after], { ran, fields });
    if (fields.length === 0) return { changeGroups: met.flatMap(({ changeGroups }) => [...changeGroups]), clients };

    const inText = met.flatMap(({ changeGroups, viaVariables }) =>
      [...changeGroups].filter((changeGroup) => !viaVariables.has(changeGroup)),
    );
    const viaVariables = met.flatMap((each) => [...each.viaVariables]);
    const listed = byHive(units, fields, viaVariables, ran.length > 0 && queryCoversFields(before, units, fields));
    return { changeGroups: [...inText, ...listed.filter(({ length }) => length > 0)], clients };
  });
  const totals = memoized((some: readonly (typeof requests)[number][]) =>
    withRareClientsJoined(sumByClient(some.flatMap(({ clients }) => clients))),
  );
  return {
    clients: new Map([...groupByChange(requests)].map(([id, some]) => [id, totals(some)])),
    blindSpots: blindSpots(before, changes, coverage),
  };
}
