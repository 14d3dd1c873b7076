import type { ClientUse } from '../diff/usage/traffic';
import { announcement, compareVersions, promiseOf } from '../schema/deprecation/promise';
import { coordinateOf, forEachPath, memberAt, type Path } from '../schema/model/coordinate';
import { mapDefinitions } from '../schema/model/map-schema';
import { DEFAULT_DEPRECATION, type Member, type Schema } from '../schema/model/schema';
import { groupBy, unique } from '../support/collections';
import { shorten } from '../support/words';
import { assess, type Circumstances, diff } from './assess';
import type { Decided } from './gate';
import { NO_PAST } from './past';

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

export function deprecatedPaths(schema: Schema): Path[] {
  const paths: Path[] = [];
  for (const definition of schema.definitions.values()) {
    forEachPath(definition, (path) => void (announcement(memberAt(path)) !== undefined && paths.push(path)));
  }
  return paths;
}

function without(schema: Schema, paths: readonly Path[]): Schema {
  const gone = new Set(paths.map(memberAt));
  const owners = new Set(paths.map(({ definition }) => definition));
  const kept = (members: readonly Member[]): Member[] =>
    members.filter((member) => !gone.has(member)).map((member) => ({ ...member, args: kept(member.args) }));
  return mapDefinitions(schema, (definition) =>
    owners.has(definition) ? { ...definition, members: kept(definition.members) } : definition,
  );
}

function statusOf(removal: Decided | undefined, areUsesKnown: boolean): Deprecation['status'] {
  if (!removal?.fails) return 'removable';
  return removal.blocker ?? (removal.isUsed ? 'in-use' : areUsesKnown ? 'waiting' : 'unknown');
}

/** Asks the gate itself, by taking the deprecated elements out of the schema. So the two cannot disagree. */
export function listDeprecations(baseline: Schema, current: Schema, circumstances: Circumstances): Deprecation[] {
  const { options, documents, traffic, today, past = NO_PAST } = circumstances;
  const paths = deprecatedPaths(current);
  const removals = new Map<string, Decided>();
  // Apart, since an argument that goes with its field would only follow from that.
  for (const group of groupBy(paths, ({ argument }) => argument !== undefined).values()) {
    const asked = new Set(group.map(coordinateOf));
    const { changes } = assess(diff(baseline, without(current, group)), circumstances);
    for (const change of changes)
      if (!change.after && asked.has(change.coordinate)) removals.set(change.coordinate, change);
  }

  const version = options.version ?? past.version;
  return paths.map((path) => {
    const [coordinate, member] = [coordinateOf(path), memberAt(path)];
    const removal = removals.get(coordinate);
    const { day, version: promised, unclear } = promiseOf(member);
    const operations = unique(removal?.hits.map(({ operation }) => operation.name) ?? []).sort();
    const status = statusOf(removal, documents.length > 0 || traffic !== undefined);
    const policy = options.deprecation?.allowRemoval
      ? 'Its deprecation is not published yet.'
      : 'It needs an approval, or `deprecation.allowRemoval`.';
    const unclearDate = unclear && `Its date, ${shorten(unclear.text, 80)}, is ambiguous. Write it as YYYY-MM-DD.`;
    return {
      coordinate,
      reason: announcement(member) === DEFAULT_DEPRECATION ? undefined : announcement(member),
      since: past.deprecations.get(coordinate),
      removalDay: day,
      removalVersion: promised,
      status,
      hasAmbiguousDate: unclear !== undefined,
      overdue:
        day === undefined
          ? promised !== undefined && version !== undefined && compareVersions(version, promised) > 0
          : day < today,
      operations: operations.length > 0 ? operations : undefined,
      clients: removal?.clients.length ? [...removal.clients] : undefined,
      note:
        status === 'removable' || status === 'in-use'
          ? unclearDate
          : (removal?.objection ?? [policy, unclearDate].filter(Boolean).join(' ')),
    };
  });
}
