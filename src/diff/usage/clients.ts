import { isExecutableDirective } from '../../schema/model/reachable-types';
import { abstractTypesOf, overlappingTypes, referencedTypes } from '../../schema/model/relations';
import { findField, findNamed, isComposite, kindOf, type Member, type Schema } from '../../schema/model/schema';
import { namedType } from '../../schema/model/type-ref';
import { getOrCreate, memoized, unique } from '../../support/collections';
import { isMembershipChange, isRemoval } from '../compare/traits';
import type { ClassifiedChange, Evidence } from '../evidence/verdict';
import { type ExecutableUnit, isOperationUnit, withSpreadUnits } from '../operations/executable-unit';
import { groupByChange } from '../operations/group-by-change';
import { readImpliedMentions } from '../operations/implied-mentions';
import { linkOperations } from '../operations/link';
import { type ChangeGroup, changesByMention } from '../operations/lookups';
import { isUnknownValue, type Mention, type MentionKey, readOperations } from '../operations/mentions';
import { walkUnit } from '../operations/walk';
import { Coverage, type RecordedRequest } from './blind-spots';
import { parseRequest } from './mask';
import { meetsSentInputs, sentTypes } from './sent-inputs';
import type { LoggedOperation } from './tally';
import { type ClientUse, sumByClient, type Traffic, withRareClientsJoined } from './traffic';

// Matches recorded traffic to changes, to tell which clients each change affects.

/**
 * The operations of a request's document. All count as use, since a server validates them all. `ran` holds the one that
 * the request names, and is empty if the text lacks it.
 */
function unitsOf(sent: LoggedOperation, { persisted }: Traffic): Record<'units' | 'ran', ExecutableUnit[]> {
  const { query, id, operationName, fields } = sent;
  const document = query === undefined ? persisted.get(id ?? '') : parseRequest(query);
  const units = document ? linkOperations([{ document }], () => true).map(({ unit }) => unit) : [];
  const operations = units.filter(isOperationUnit);
  const named = operations.filter(({ node }) => node.name?.value === operationName);
  return { units, ran: named.length > 0 || (fields?.length && operationName) ? named : operations };
}

/**
 * Whether the query text uses every field and argument that Hive lists for the request. It may not: Hive keeps the text
 * of only the first operation of a document.
 */
function queryCoversFields(schema: Schema, units: readonly ExecutableUnit[], fields: readonly string[]): boolean {
  const seen = new Set<string>();
  for (const unit of withSpreadUnits(units)) {
    walkUnit(schema, unit, {
      field: (parent, { name }) => void seen.add(`${parent}.${name.value}`),
      argumentList: (holder, args) => args.forEach(([name]) => seen.add(`${holder}.${name}`)),
    });
  }
  const unseen = fields.filter((coordinate) => !seen.has(coordinate)).map((coordinate) => coordinate.split('.'));
  return !unseen.some(([type = '', field = '']) => findField(schema, type, field));
}

/** That an object type belongs to each of its unions and interfaces. */
const membershipKeys = (schema: Schema, object: string): MentionKey[] =>
  abstractTypesOf(schema, object).map((abstract): MentionKey => `belongs ${object} ${abstract}`);

/**
 * The mentions of a field that is known only by its coordinate. A coordinate does not show fragments or omitted
 * arguments, so every possible one is assumed.
 */
function keysOfField(schema: Schema, type: string, field: Member): MentionKey[] {
  const returned = namedType(field.type);
  const conditions = isComposite(kindOf(schema, returned)) ? [returned, ...overlappingTypes(schema, returned)] : [];
  return [
    `written ${type}.${field.name}`,
    `answer ${returned}`,
    ...conditions.flatMap((name): MentionKey[] => [`selects ${name}`, ...membershipKeys(schema, name)]),
    ...field.args.map(({ name }): MentionKey => `omitted ${type}.${field.name}(${name}:)`),
  ];
}

/** The mentions that one of Hive's coordinates stands for. */
function keysOfCoordinate(schema: Schema, coordinate: string): MentionKey[] {
  const [type = '', name, argumentName] = coordinate.split('.');
  const { kind, members } = schema.definitions.get(type) ?? {};
  const member = name === undefined ? undefined : findNamed(members, name);
  if (kind === 'input') return [`written ${type}.${name}`];
  if (kind === 'enum' || kind === 'scalar') return [`literal ${type}`, `written ${type}.${name}`];
  const argument = argumentName === undefined ? undefined : findNamed(member?.args, argumentName);
  const passed = `${type}.${name}(${argumentName}:)`;
  if (argument) return [`literal ${namedType(argument.type)}`, `written ${passed}`, `null ${passed}`];
  const roots = schema.root.members.filter((root) => root.type === type);
  return [
    'operation',
    ...roots.map((root): MentionKey => `written schema.${root.name}`),
    `selects ${type}`,
    ...membershipKeys(schema, type),
    ...(member ? keysOfField(schema, type, member) : []),
  ];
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
  const changesFor = changesByMention(changes, before);
  const byCoordinate = new Map<string, readonly ClassifiedChange[]>();
  const directives = [...before.definitions.values()].filter(isExecutableDirective);
  // Hive's coordinates show no directives, and no fragment that only spreads another. So these changes are assumed to
  // affect every request whose query text is incomplete.
  const unlisted = [
    ...changes.filter((change) => isMembershipChange(change) && isRemoval(change)),
    ...changes.filter(({ path }) => directives.some(({ name }) => name === path.definition.name)),
    ...directives.flatMap(referencedTypes).flatMap((type) => changesFor(`unknown ${type}`)),
  ];

  /**
   * The changes that a request meets. A log can hold too many requests for an index, so each is read once and
   * forgotten. `fields` is Hive's list, which also settles what the request's variables held.
   */
  function changesMetBy(units: ExecutableUnit[], { ran, fields }: RecordedRequest): ChangeGroup[] {
    const [all, viaVariables] = [new Set<ChangeGroup>(), new Set<ChangeGroup>()];
    const found = ({ key }: Mention): void => {
      const changeGroup = changesFor(key);
      if (changeGroup.length === 0) return;
      all.add(changeGroup);
      if (isUnknownValue(key)) viaVariables.add(changeGroup);
    };
    const distinct = new Set(units);
    const looseEnds = readOperations(before, distinct, found);
    readImpliedMentions(before, after, distinct, looseEnds, found);
    if (fields.length === 0) return [...all];

    const isQueryComplete = ran.length > 0 && queryCoversFields(before, units, fields);
    const [types, names] = [sentTypes(before, looseEnds.values(), fields), new Set(fields)];
    const inputTypes = isQueryComplete ? [] : [...types].filter((type) => kindOf(before, type) === 'input');
    const carried = unique([...viaVariables, ...inputTypes.map((type) => changesFor(`unknown ${type}`))].flat());
    const isValue = (coordinate: string): boolean =>
      ['enum', 'input'].includes(kindOf(before, coordinate.split('.')[0] ?? '') ?? '');
    return [
      ...[...all].filter((changeGroup) => !viaVariables.has(changeGroup)),
      carried.filter((change) => meetsSentInputs(change, types, names)),
      ...(isQueryComplete ? fields.filter(isValue) : fields).map((coordinate) =>
        getOrCreate(byCoordinate, coordinate, () => keysOfCoordinate(before, coordinate).flatMap(changesFor)),
      ),
      isQueryComplete ? [] : unlisted,
    ].filter(({ length }) => length > 0);
  }

  const coverage = new Coverage([before, after]);
  const requests = traffic.operations.map(({ sent, clients }) => {
    const { units, ran } = unitsOf(sent, traffic);
    const request = { ran, fields: sent.fields ?? [] };
    coverage.note(request);
    return { changeGroups: changesMetBy(units, request), clients };
  });
  const totals = memoized((some: readonly (typeof requests)[number][]) =>
    withRareClientsJoined(sumByClient(some.flatMap(({ clients }) => clients))),
  );
  return {
    clients: new Map([...groupByChange(requests)].map(([id, some]) => [id, totals(some)])),
    blindSpots: coverage.blindSpots(changes),
  };
}
