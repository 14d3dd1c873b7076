import type { ClientUse } from '../diff/usage/traffic';
import { compareVersions, deprecationMessage, removalPromiseOf } from '../schema/deprecation/removal-promise';
import { coordinateOf, forEachElement, memberAt, type SchemaElement } from '../schema/model/coordinate';
import { mapDefinitions } from '../schema/model/map-schema';
import { DEFAULT_DEPRECATION_REASON, type Member, type Schema } from '../schema/model/schema';
import { groupBy, unique } from '../support/collections';
import { shorten } from '../support/strings';
import { assess, type AssessContext, diff } from './assess';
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
  clients?: ClientUse[];
  /** What the removal waits for, or what is wrong with its date. */
  note?: string;
  /** Its promised date can be read in more than one way, which `note` explains. */
  hasAmbiguousDate: boolean;
}

export function deprecatedElements(schema: Schema): SchemaElement[] {
  const paths: SchemaElement[] = [];
  for (const definition of schema.definitions.values()) {
    forEachElement(definition, (path) => void (deprecationMessage(memberAt(path)) !== undefined && paths.push(path)));
  }
  return paths;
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

function statusOf(removal: GatedChange | undefined, areUsesKnown: boolean): Deprecation['status'] {
  if (!removal?.fails) return 'removable';
  return removal.blocker ?? (removal.isUsed ? 'in-use' : areUsesKnown ? 'waiting' : 'unknown');
}

/**
 * Lists each deprecated element and whether it could be removed today. It finds out by removing the elements and
 * running the gate on the result, so the list and the gate cannot disagree.
 */
export function listDeprecations(baseline: Schema, current: Schema, context: AssessContext): Deprecation[] {
  const { options, documents, traffic, today, past = NOTHING_PUBLISHED } = context;
  const paths = deprecatedElements(current);
  const removals = new Map<string, GatedChange>();
  // Arguments are removed in a separate pass. Removed along with its field, an argument would share the field's result.
  for (const group of groupBy(paths, ({ argument }) => argument !== undefined).values()) {
    const asked = new Set(group.map(coordinateOf));
    const { changes } = assess(diff(baseline, withoutMembers(current, group)), context);
    for (const change of changes)
      if (!change.after && asked.has(change.coordinate)) removals.set(change.coordinate, change);
  }

  const version = options.version ?? past.version;
  return paths.map((path) => {
    const [coordinate, member] = [coordinateOf(path), memberAt(path)];
    const removal = removals.get(coordinate);
    const { day, version: promised, ambiguousDate } = removalPromiseOf(member);
    const operations = unique(removal?.hits.map(({ operation }) => operation.name) ?? []).sort();
    const status = statusOf(removal, documents.length > 0 || traffic !== undefined);
    const policy = options.deprecation?.allowRemoval
      ? 'Its deprecation is not published yet.'
      : 'It needs an approval, or `deprecation.allowRemoval`.';
    const ambiguityNote =
      ambiguousDate && `Its date, ${shorten(ambiguousDate.text, 80)}, is ambiguous. Write it as YYYY-MM-DD.`;
    return {
      coordinate,
      reason: deprecationMessage(member) === DEFAULT_DEPRECATION_REASON ? undefined : deprecationMessage(member),
      since: past.deprecations.get(coordinate),
      removalDay: day,
      removalVersion: promised,
      status,
      hasAmbiguousDate: ambiguousDate !== undefined,
      overdue:
        day === undefined
          ? promised !== undefined && version !== undefined && compareVersions(version, promised) > 0
          : day < today,
      operations: operations.length > 0 ? operations : undefined,
      clients: removal?.clients.length ? [...removal.clients] : undefined,
      note:
        status === 'removable' || status === 'in-use'
          ? ambiguityNote
          : (removal?.objection ?? [policy, ambiguityNote].filter(Boolean).join(' ')),
    };
  });
}
