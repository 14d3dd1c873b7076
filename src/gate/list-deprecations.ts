import { linkOperations } from '../diff/operations/link';
import type { UseKind } from '../diff/operations/lookups';
import { UseIndex } from '../diff/operations/use-index';
import type { ClientUse } from '../diff/usage/traffic';
import { deprecatedElements } from '../schema/deprecation/deprecated-elements';
import { deprecationMessage, removalPromiseOf } from '../schema/deprecation/removal-promise';
import { compareVersions } from '../schema/deprecation/versions';
import { coordinateOf, elementAt, memberAt, type SchemaElement, selfAndAncestors } from '../schema/model/coordinate';
import { hideElements } from '../schema/model/hide-elements';
import type { Location } from '../schema/model/locate';
import { mapDefinitions } from '../schema/model/map-schema';
import { DEFAULT_DEPRECATION_REASON, type Member, type Schema } from '../schema/model/schema';
import { compareText, groupBy, unique } from '../support/collections';
import { shorten } from '../support/strings';
import { assess, type AssessContext, diff } from './assess';
import { tooEarly } from './deprecation-policy';
import type { GatedChange } from './gate';
import { NOTHING_PUBLISHED } from './policy-types';

export interface Deprecation {
  coordinate: string;
  reason?: string;
  since?: string;
  removalDay?: string;
  removalVersion?: string;
  /** What the gate would say to its removal today. */
  status: 'in-use' | 'waiting' | 'removable' | 'unknown';
  overdue: boolean;
  operations?: string[];
  /** How each known operation meets it, and where. */
  uses?: { operation: string; how: UseKind; locations: Location[] }[];
  clients?: ClientUse[];
  /** What the removal waits for, or what is wrong with its date. */
  note?: string;
  /** Its date can be read in more than one way, or may be no promise, which `note` explains. */
  hasAmbiguousDate: boolean;
}

function withoutMembers(schema: Schema, paths: readonly SchemaElement[]): Schema {
  const gone = new Set(paths.map(memberAt));
  const owners = new Set(paths.map(({ definition }) => definition));
  const kept = (members: readonly Member[]): Member[] =>
    members.filter((member) => !gone.has(member)).map((member) => ({ ...member, args: kept(member.args) }));
  return mapDefinitions(schema, (definition) =>
    owners.has(definition) ? { ...definition, members: kept(definition.members) } : definition,
  );
}

/** The schema without these types and directives. What cannot stay without them goes too. */
function withoutDefinitions(schema: Schema, paths: readonly SchemaElement[]): Schema {
  const gone = new Set(paths.map(coordinateOf));
  return hideElements(schema, (path) => !path.member && gone.has(path.definition.name));
}

function statusOf(removal: GatedChange | undefined, areUsesKnown: boolean): Deprecation['status'] {
  if (!removal?.fails) return 'removable';
  return removal.blocker ?? (removal.isUsed ? 'in-use' : areUsesKnown ? 'waiting' : 'unknown');
}

/** What the schema and the operations tell of each deprecated element, as if the gate had no say. */
function describeDeprecations(
  schema: Schema,
  context: AssessContext,
): { path: SchemaElement; facts: Omit<Deprecation, 'status'> }[] {
  const { options, documents, today, past = NOTHING_PUBLISHED } = context;
  const version = options.version ?? past.version;
  const index = new UseIndex(
    schema,
    schema,
    linkOperations(documents, (name) => schema.definitions.has(name)),
  );
  return deprecatedElements(schema).map((path) => {
    const [coordinate, member] = [coordinateOf(path), elementAt(path)];
    const { day, version: promised, ambiguousDate } = removalPromiseOf(member);
    const { list, locate } = index.ofElement(path);
    const uses = list
      .map((use) => ({ operation: use.operation.name, how: use.kind, locations: locate(use) }))
      .sort((a, b) => compareText(a.operation, b.operation));
    const facts = {
      coordinate,
      reason: deprecationMessage(member) === DEFAULT_DEPRECATION_REASON ? undefined : deprecationMessage(member),
      since: past.deprecations.get(coordinate),
      removalDay: day,
      removalVersion: promised,
      hasAmbiguousDate: ambiguousDate !== undefined,
      overdue:
        day === undefined
          ? promised !== undefined && version !== undefined && compareVersions(version, promised) > 0
          : day < today,
      operations: uses.length > 0 ? unique(uses.map(({ operation }) => operation)) : undefined,
      uses: uses.length > 0 ? uses : undefined,
      note: ambiguousDate && `Its date, ${shorten(ambiguousDate.text, 80)}, is ambiguous.`,
    };
    return { path, facts };
  });
}

/**
 * Lists each deprecated element and whether it could be removed today. It finds out by removing the elements and
 * running the gate on the result, so the list and the gate cannot disagree.
 */
export function listDeprecations(baseline: Schema, current: Schema, context: AssessContext): Deprecation[] {
  const { options, documents, traffic } = context;
  const described = describeDeprecations(current, context);
  const removals = new Map<string, GatedChange>();
  const warnings: string[] = [];
  // Definitions, members and arguments each have a pass. Removed along with its owner, an element would share its result.
  for (const group of groupBy(
    described.map(({ path }) => path),
    (path) => selfAndAncestors(path).length,
  ).values()) {
    const asked = new Set(group.map(coordinateOf));
    const without = group[0]?.member ? withoutMembers : withoutDefinitions;
    const { changes, notices } = assess(diff(baseline, without(current, group)), context);
    if (options.deprecation?.keepPromises) warnings.push(...notices);
    for (const change of changes)
      if (!change.after && asked.has(change.coordinate)) removals.set(change.coordinate, change);
  }

  return described.map(({ facts }) => {
    const removal = removals.get(facts.coordinate);
    const operations = unique(removal?.hits.map(({ operation }) => operation.name) ?? []).sort();
    const uses = facts.uses?.filter(({ operation }) => operations.includes(operation));
    const status = statusOf(removal, documents.length > 0 || traffic !== undefined);
    const policy = options.deprecation?.allowRemoval
      ? 'Its deprecation is not published yet.'
      : 'It needs an approval, or `deprecation.allowRemoval`.';
    const start = tooEarly(facts.coordinate);
    const warning = status === 'removable' ? warnings.find((text) => text.startsWith(start)) : undefined;
    const ambiguityNote = warning?.slice(start.length) ?? (facts.note && `${facts.note} Write it as YYYY-MM-DD.`);
    return {
      ...facts,
      hasAmbiguousDate: facts.hasAmbiguousDate || warning !== undefined,
      status,
      operations: operations.length > 0 ? operations : undefined,
      uses: uses?.length ? uses : undefined,
      clients: removal?.clients.length ? [...removal.clients] : undefined,
      note:
        status === 'removable' || status === 'in-use'
          ? ambiguityNote
          : (removal?.objection ?? [policy, ambiguityNote].filter(Boolean).join(' ')),
    };
  });
}

export interface UsedDeprecation extends Deprecation {
  /** The first day on which it may go: the promised one, or the earliest that an ambiguous date can mean. */
  readonly earliestDay: string | undefined;
}

/** For a client: the deprecated elements that its operations meet, those with the nearest removal first. */
export function listUsedDeprecations(schema: Schema, context: AssessContext): UsedDeprecation[] {
  // This stops at missing operations, with which the list would be empty and seem fine.
  assess(diff(schema, schema), context);
  const used = describeDeprecations(schema, context).flatMap(({ path, facts }) => {
    const earliestDay = facts.removalDay ?? removalPromiseOf(elementAt(path)).ambiguousDate?.earliest;
    return facts.uses ? { ...facts, status: 'in-use' as const, earliestDay } : [];
  });
  const rank = ({ earliestDay, removalVersion }: UsedDeprecation): number => (earliestDay ? 0 : removalVersion ? 1 : 2);
  return used.sort(
    (a, b) =>
      rank(a) - rank(b) ||
      compareText(a.earliestDay ?? '', b.earliestDay ?? '') ||
      compareVersions(a.removalVersion ?? '', b.removalVersion ?? ''),
  );
}
