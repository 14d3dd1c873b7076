import { typesReachedOnlyThrough } from '../diff/compare/causes';
import { causeChain, indexById } from '../diff/compare/raw-change';
import type { ClassifiedChange } from '../diff/evidence/verdict';
import { deprecationMessage, futureDateIn, removalPromiseOf } from '../schema/deprecation/removal-promise';
import { compareVersions, versionNumbers } from '../schema/deprecation/versions';
import { childrenOf, coordinateOf, elementAt, type SchemaElement } from '../schema/model/coordinate';
import type { Schema } from '../schema/model/schema';
import { addDays } from '../support/dates';
import { pluralize, shorten } from '../support/strings';
import type { AffectedClients } from './affected-clients';
import type { DeprecationPolicy } from './options';
import type { Objection, PolicyResult, PublishedFacts } from './policy-types';

// The `deprecation` option: decides which removals pass because the element was deprecated first.

/**
 * The elements that must have been deprecated for this removal to pass: the element itself or, for a root operation,
 * every field of its type. Empty for any other change.
 */
function elementsToDeprecate({ rule, before, after, was = '' }: ClassifiedChange, schema: Schema): SchemaElement[] {
  if (!before || (after && rule !== 'inaccessible-added')) return [];
  if (rule !== 'root-removed') return [before];
  const definition = schema.definitions.get(was);
  return definition ? childrenOf({ definition }) : [];
}

/** When a removal happens. */
export interface RemovalTime {
  readonly today: string;
  /** The option `version`, or that of the newest release. */
  readonly version: string | undefined;
}

function objectionToMinDays(
  path: SchemaElement,
  minDays: number,
  past: PublishedFacts,
  today: string,
): Objection | undefined {
  if (minDays === 0) return undefined;
  const since = past.deprecations.get(coordinateOf(path));
  const wait = `\`minDays\` asks for ${pluralize(minDays, 'day')}`;
  if (since === undefined) {
    const text = `It was deprecated, but ${wait} and the date is not known: no changelog entry lists the deprecation. If it is old, \`graphql-changelog history\` can import it from git.`;
    return { text, blocker: 'unknown' };
  }
  const allowedFrom = addDays(since, minDays);
  const text = `It was deprecated on ${since} and ${wait}, so it may be removed from ${allowedFrom}.`;
  return today < allowedFrom ? { text, blocker: 'waiting' } : undefined;
}

function objectionToPromise(path: SchemaElement, { today, version: current }: RemovalTime): Objection | undefined {
  const { day, version, ambiguousDate } = removalPromiseOf(elementAt(path));
  if (day !== undefined && today < day)
    return { text: `Its deprecation promised that it stays until ${day}.`, blocker: 'waiting' };
  // An ambiguous date stops blocking the removal once the latest day that it can mean has come.
  if (ambiguousDate && (ambiguousDate.latest === undefined || today < ambiguousDate.latest))
    return {
      text: `The date in its deprecation, ${shorten(ambiguousDate.text, 80)}, is ambiguous. Write it as YYYY-MM-DD and publish that first.`,
      blocker: 'unknown',
    };
  if (version === undefined) return undefined;
  const promised = `Its deprecation promised that it stays until version ${version}`;
  if (current === undefined || versionNumbers(current).length === 0)
    return { text: `${promised}, and no version is known to compare with. Set \`version\`.`, blocker: 'unknown' };
  return compareVersions(current, version) < 0
    ? { text: `${promised}, and this is ${current}. If it is meant for that one, set \`version\`.`, blocker: 'waiting' }
    : undefined;
}

/** A list of words will miss some promises, so any other date that is still to come is worth a warning. */
function possiblePromise(path: SchemaElement, { today }: RemovalTime): Objection | undefined {
  const date = futureDateIn(elementAt(path), today);
  return date === undefined
    ? undefined
    : {
        text: `Its deprecation names ${date}, which is still to come. If that is a promise, write "Removal on YYYY-MM-DD".`,
      };
}

/**
 * Finds removals that take another element with them too early, as a field takes its arguments. The key is the id of
 * the outermost removal.
 */
function objectionsInside(
  changes: readonly ClassifiedChange[],
  objectionTo: (path: SchemaElement) => Objection | undefined,
): Map<string, Objection> {
  const byId = indexById(changes);
  const broken = new Map<string, Objection>();
  for (const change of changes) {
    const early = change.cause !== undefined && !change.after && objectionTo(change.path);
    const { id } = causeChain(change, byId).at(-1) ?? change;
    if (early && !broken.has(id))
      broken.set(id, { ...early, text: `${change.coordinate} goes with it. ${early.text}` });
  }
  return broken;
}

/** How a warning about an early removal starts. */
export const tooEarly = (coordinate: string): string => `${coordinate} may be removed too early. `;

function objectionToUse(id: string, usage: AffectedClients): Objection | undefined {
  if (usage.isUsed(id))
    return { text: 'It was deprecated, but is still in use, and `whenUnused` is set.', blocker: 'in-use' };
  return usage.hasData
    ? usage.doubt(id)
    : { text: '`whenUnused` cannot tell who uses it. Set `usage` or `operations`.', blocker: 'unknown' };
}

export interface DeprecationResult extends PolicyResult {
  /** By change id: messages about removals that pass, though `keepPromises` or `whenUnused` would stop them. */
  readonly notices: Map<string, string>;
}

/** `changes` must include the ignored ones: any of them may show another way in which a removed type was reached. */
export function applyDeprecationPolicy(
  changes: readonly ClassifiedChange[],
  before: Schema,
  policy: DeprecationPolicy | undefined,
  past: PublishedFacts,
  removalTime: RemovalTime,
  usage: AffectedClients,
): DeprecationResult {
  const result: DeprecationResult = { accepted: new Map(), objections: new Map(), notices: new Map() };
  if (!policy?.allowRemoval) return result;
  const { minDays = 0, keepPromises, whenUnused } = policy;
  const earlyInside = objectionsInside(changes, (path) => objectionToPromise(path, removalTime));
  const noteEarly = ({ id, coordinate }: ClassifiedChange, { text }: Objection): void =>
    void result.notices.set(id, `${tooEarly(coordinate)}${text} With \`keepPromises\` this would fail.`);
  const doubtInside = objectionsInside(keepPromises ? changes : [], (path) => possiblePromise(path, removalTime));
  function notePossiblePromise({ id, coordinate }: ClassifiedChange, paths: readonly SchemaElement[]): void {
    const doubt = paths.map((path) => possiblePromise(path, removalTime)).find(Boolean) ?? doubtInside.get(id);
    if (doubt) result.notices.set(id, tooEarly(coordinate) + doubt.text);
  }
  for (const change of changes) {
    const { id, coordinate } = change;
    const paths = change.cause === undefined ? elementsToDeprecate(change, before) : [];
    if (paths.length === 0 || paths.some((path) => deprecationMessage(elementAt(path)) === undefined)) continue;
    const early = paths.map((path) => objectionToPromise(path, removalTime)).find(Boolean) ?? earlyInside.get(id);
    if (keepPromises && !early) notePossiblePromise(change, paths);
    const objections = [
      whenUnused ? objectionToUse(id, usage) : undefined,
      keepPromises ? early : undefined,
      paths.map((path) => objectionToMinDays(path, minDays, past, removalTime.today)).find(Boolean),
    ].filter((objection) => objection !== undefined);
    if (objections.length > 0) {
      const text = objections.map((objection) => objection.text).join(' ');
      result.objections.set(id, {
        text,
        blocker: objections[0]?.blocker,
        isBinding: keepPromises && early !== undefined,
      });
      continue;
    }
    if (early) noteEarly(change, early);
    else if (usage.isUsed(id) && !result.notices.has(id))
      result.notices.set(
        id,
        `${coordinate} is still in use, and its removal passes as deprecated. With \`whenUnused\` this would fail.`,
      );
    const since = past.deprecations.get(coordinate);
    result.accepted.set(id, {
      by: 'deprecation',
      reason: since ? `It was deprecated on ${since}.` : 'It was deprecated.',
    });
  }

  const byId = indexById(changes);
  for (const id of typesReachedOnlyThrough(changes, before, 'before', (cause) => result.accepted.has(cause))) {
    const [type, early] = [byId.get(id) as ClassifiedChange, earlyInside.get(id)];
    if (early && keepPromises) {
      result.objections.set(id, { ...early, isBinding: true });
      continue;
    }
    if (early) noteEarly(type, early);
    else if (keepPromises) notePossiblePromise(type, [type.path]);
    result.accepted.set(id, { by: 'deprecation', reason: 'Only deprecated elements led to it.' });
  }
  return result;
}
