import { removedOnlyWith } from '../diff/compare/causes';
import { causeChain, indexById } from '../diff/compare/finding';
import type { Judged } from '../diff/evidence/verdict';
import { announcement, compareVersions, promiseOf } from '../schema/deprecation/promise';
import { childrenOf, coordinateOf, memberAt, type Path } from '../schema/model/coordinate';
import type { Schema } from '../schema/model/schema';
import { addDays } from '../support/dates';
import { count, shorten } from '../support/words';
import type { DeprecationPolicy } from './options';
import type { Objection, Past, Ruling } from './past';
import type { Uses } from './uses';

/** What must have been deprecated for this removal to pass. A root goes with the last of its fields. */
function announcedBy({ rule, before, after, was = '' }: Judged, schema: Schema): Path[] {
  if (!before || (after && rule !== 'inaccessible-added')) return [];
  if (rule !== 'root-removed') return before.member ? [before] : [];
  const definition = schema.definitions.get(was);
  return definition ? childrenOf({ definition }) : [];
}

/** When a removal happens. */
export interface Moment {
  readonly today: string;
  /** The option `version`, or that of the newest release. */
  readonly version: string | undefined;
}

function objectionToTiming(path: Path, minDays: number, past: Past, today: string): Objection | undefined {
  if (minDays === 0) return undefined;
  const since = past.deprecations.get(coordinateOf(path));
  const wait = `\`minDays\` asks for ${count(minDays, 'day')}`;
  if (since === undefined) {
    const text = `It was deprecated, but ${wait} and the date is not known: no changelog entry lists the deprecation. If it is old, \`graphql-changelog history\` can import it from git.`;
    return { text, blocker: 'unknown' };
  }
  const allowedFrom = addDays(since, minDays);
  const text = `It was deprecated on ${since} and ${wait}, so it may be removed from ${allowedFrom}.`;
  return today < allowedFrom ? { text, blocker: 'waiting' } : undefined;
}

function objectionToPromise(path: Path, { today, version: current }: Moment): Objection | undefined {
  const { day, version, unclear } = promiseOf(memberAt(path));
  if (day !== undefined && today < day)
    return { text: `Its deprecation promised that it stays until ${day}.`, blocker: 'waiting' };
  // Once every reading is over, it no longer matters which was meant.
  if (unclear && (unclear.latest === undefined || today < unclear.latest))
    return {
      text: `The date in its deprecation, ${shorten(unclear.text, 80)}, is ambiguous. Write it as YYYY-MM-DD and publish that first.`,
      blocker: 'unknown',
    };
  if (version === undefined) return undefined;
  const promised = `Its deprecation promised that it stays until version ${version}`;
  if (current === undefined || !/\d/.test(current))
    return { text: `${promised}, and no version is known to compare with. Set \`version\`.`, blocker: 'unknown' };
  return compareVersions(current, version) < 0
    ? { text: `${promised}, and this is ${current}. If it is meant for that one, set \`version\`.`, blocker: 'waiting' }
    : undefined;
}

/** By the id of a removal: a promise of something that goes with it, such as an argument or a field of its type. */
function brokenPromisesInside(findings: readonly Judged[], moment: Moment): Map<string, Objection> {
  const byId = indexById(findings);
  const broken = new Map<string, Objection>();
  for (const finding of findings) {
    const early = finding.cause !== undefined && !finding.after && objectionToPromise(finding.path, moment);
    const { id } = causeChain(finding, byId).at(-1) ?? finding;
    if (early && !broken.has(id))
      broken.set(id, { ...early, text: `${finding.coordinate} goes with it. ${early.text}` });
  }
  return broken;
}

function objectionToUse(id: string, uses: Uses): Objection | undefined {
  if (uses.isUsed(id))
    return { text: 'It was deprecated, but is still in use, and `whenUnused` is set.', blocker: 'in-use' };
  return uses.areKnown
    ? undefined
    : { text: '`whenUnused` cannot tell who uses it. Set `usage` or `operations`.', blocker: 'unknown' };
}

export interface DeprecationRuling extends Ruling {
  /** Of removals that pass, though a stricter policy would stop them. */
  readonly notices: Map<string, string>;
}

/** `findings` must be all of them, the ignored ones too: each is a way that a removed type was reached. */
export function applyDeprecationPolicy(
  findings: readonly Judged[],
  before: Schema,
  policy: DeprecationPolicy | undefined,
  past: Past,
  moment: Moment,
  uses: Uses,
): DeprecationRuling {
  const ruling: DeprecationRuling = { accepted: new Map(), objections: new Map(), notices: new Map() };
  if (!policy?.allowRemoval) return ruling;
  const { minDays = 0, keepPromises, whenUnused } = policy;
  const earlyInside = brokenPromisesInside(findings, moment);
  const noteEarly = ({ id, coordinate }: Judged, { text }: Objection): void =>
    void ruling.notices.set(
      id,
      `${coordinate} may be removed too early. ${text} With \`keepPromises\` this would fail.`,
    );
  for (const finding of findings) {
    const { id, coordinate } = finding;
    const paths = finding.cause === undefined ? announcedBy(finding, before) : [];
    if (paths.length === 0 || paths.some((path) => announcement(memberAt(path)) === undefined)) continue;
    const early = paths.map((path) => objectionToPromise(path, moment)).find(Boolean) ?? earlyInside.get(id);
    const objections = [
      whenUnused ? objectionToUse(id, uses) : undefined,
      keepPromises ? early : undefined,
      paths.map((path) => objectionToTiming(path, minDays, past, moment.today)).find(Boolean),
    ].filter((objection) => objection !== undefined);
    if (objections.length > 0) {
      const text = objections.map((objection) => objection.text).join(' ');
      ruling.objections.set(id, {
        text,
        blocker: objections[0]?.blocker,
        isBinding: keepPromises && early !== undefined,
      });
      continue;
    }
    if (early) noteEarly(finding, early);
    else if (uses.isUsed(id))
      ruling.notices.set(
        id,
        `${coordinate} is still in use, and its removal passes as deprecated. With \`whenUnused\` this would fail.`,
      );
    const since = past.deprecations.get(coordinate);
    ruling.accepted.set(id, {
      by: 'deprecation',
      reason: since ? `It was deprecated on ${since}.` : 'It was deprecated.',
    });
  }

  const byId = indexById(findings);
  for (const id of removedOnlyWith(findings, before, (entrance) => ruling.accepted.has(entrance))) {
    const [type, early] = [byId.get(id) as Judged, earlyInside.get(id)];
    if (early && keepPromises) {
      ruling.objections.set(id, { ...early, isBinding: true });
      continue;
    }
    if (early) noteEarly(type, early);
    ruling.accepted.set(id, { by: 'deprecation', reason: 'Only deprecated elements led to it.' });
  }
  return ruling;
}
