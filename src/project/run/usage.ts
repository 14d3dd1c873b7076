import { isNewDeprecation } from '../../diff/compare/traits';
import { type Traffic, trafficFromTally } from '../../diff/usage/traffic';
import type { Assessment } from '../../gate/assess';
import { breaksPassingAsUnused, type GatedChange } from '../../gate/gate';
import type { Policy } from '../../gate/options';
import { showPointers } from '../../sources/load/pointers';
import type { TrafficCache } from '../../sources/traffic/sources';
import { once } from '../../support/collections';
import { addDays } from '../../support/dates';
import { InputError } from '../../support/errors';
import type { Warn } from '../../support/logging';
import { listFirstFew } from '../../support/strings';
import type { Revisions } from '../revision/revisions';

/** Reads the traffic, at most once and only when asked. */
export type TrafficSource = () => Promise<Traffic>;

export function trafficSource(
  { project, access, workTree }: Revisions,
  memory?: TrafficCache,
): TrafficSource | undefined {
  const { settings, today } = project;
  const { usage } = settings;
  if (!usage) return undefined;
  return once(async () => {
    const { readTraffic } = await import('../../sources/traffic/sources');
    const tally = await readTraffic(access, usage.from, addDays(today, -usage.days), memory);
    return trafficFromTally(tally, showPointers(usage.from), usage, await workTree.operations(), today, access.warn);
  });
}

/** Reads traffic that cannot change the verdict, so unreadable input is only a warning. */
export function readTrafficOrWarn(source: TrafficSource, warn: Warn): Promise<Traffic | undefined> {
  return source().catch((error: unknown) => {
    if (!(error instanceof InputError)) throw error;
    warn(error.message);
    return undefined;
  });
}

/** Assesses again with traffic, if that can change the verdict or name the clients that a reported break affects. */
export async function withTraffic(
  provisional: Assessment,
  assessWith: (traffic: Traffic) => Assessment,
  options: Policy,
  source: TrafficSource | undefined,
  showsEveryBreak: boolean,
  warn: Warn,
): Promise<Assessment> {
  if (!source) return provisional;
  // Under `failOn: broken`, only known operations count.
  const passingForWantOfTraffic = ({ changes }: Assessment): GatedChange[] =>
    breaksPassingAsUnused(changes, options).filter(({ accepted }) => accepted ?? options.failOn === 'used');
  const decides = passingForWantOfTraffic(provisional).length > 0;
  const informs = provisional.changes.some(
    (change) => change.fails || (showsEveryBreak && change.level === 'breaking') || isNewDeprecation(change),
  );
  const traffic = decides ? await source() : informs ? await readTrafficOrWarn(source, warn) : undefined;
  if (!traffic) return provisional;

  const assessment = assessWith(traffic);
  const unused = passingForWantOfTraffic(assessment).filter(({ cause }) => cause === undefined);
  if (unused.length > 0) {
    const floor =
      options.usage && options.usage.minRequests > 1
        ? `, where fewer than ${options.usage.minRequests} count as none`
        : '';
    warn(
      `Passed as unused: ${listFirstFew(unused.map(({ coordinate }) => coordinate))}. That rests on ${traffic.basis}${floor}.`,
    );
  }
  return assessment;
}
