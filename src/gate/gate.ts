import { causeChain, indexById } from '../diff/compare/raw-change';
import { isAbout } from '../diff/compare/traits';
import type { ClassifiedChange } from '../diff/evidence/verdict';
import type { ChangeUses } from '../diff/operations/change-uses';
import type { Impact } from '../diff/operations/impact';
import type { ClientUse } from '../diff/usage/traffic';
import { NONE, type Schema } from '../schema/model/schema';
import { listFirstFew } from '../support/strings';
import type { AffectedClients } from './affected-clients';
import { SEVERITY } from './levels';
import type { Policy } from './options';
import type { Acceptance, Objection, PolicyResult } from './policy-types';

// The gate is the last step of an assessment: it decides for each change whether it fails the run.

export type Bump = 'none' | 'patch' | 'minor' | 'major';

/** A change with all that is known and decided about it. */
export interface GatedChange extends ClassifiedChange {
  /** For the removal of a deprecated element: the date of the entry that deprecated it, if there is one. */
  readonly deprecatedOn?: string;
  /** The known operations that the change breaks or affects. */
  readonly hits: readonly Impact[];
  /** The clients whose recorded requests the change affects. They are never written to a stored file. */
  readonly clients: readonly ClientUse[];
  readonly isUsed: boolean;
  readonly blocker: Objection['blocker'];
  readonly accepted: Acceptance | undefined;
  readonly objection: string | undefined;
  readonly fails: boolean;
  /** During a merge: the other parent's schema, if the change was found by comparing with that one. */
  readonly parent?: Schema;
}

type Decision = Omit<GatedChange, keyof ClassifiedChange>;

const SAFE_DECISION: Decision = {
  hits: NONE,
  clients: NONE,
  isUsed: false,
  blocker: undefined,
  accepted: undefined,
  objection: undefined,
  fails: false,
};

/** Lists every property, since spreading the two objects costs a twentieth of a large run. */
function withDecision(
  change: ClassifiedChange,
  { hits, clients, isUsed, blocker, accepted, objection, fails }: Decision,
): GatedChange {
  const { id, rule, coordinate, path, before, after, item, was, now, cause, level, breaks, witness } = change;
  // prettier-ignore
  return {
    id, rule, coordinate, path, before, after, item, was, now, cause, level, breaks, witness,
    hits, clients, isUsed, blocker, accepted, objection, fails,
  };
}

/** Decides which changes fail. If several policies accept a change, the first in `policyResults` gives the reason. */
export function applyGate(
  changes: readonly ClassifiedChange[],
  usage: AffectedClients,
  { broken }: ChangeUses,
  policyResults: readonly PolicyResult[],
  failOn: Policy['failOn'],
): GatedChange[] {
  const byId = indexById(changes);
  const threshold = failOn === 'dangerous' ? SEVERITY.dangerous : SEVERITY.breaking;

  return changes.map((change) => {
    const { id, level } = change;
    const clients = usage.clients(id);
    if (level === 'safe')
      return withDecision(change, clients.length === 0 ? SAFE_DECISION : { ...SAFE_DECISION, clients });
    const chain = causeChain(change, byId);
    const accepted = policyResults.flatMap((result) => chain.flatMap((link) => result.accepted.get(link.id) ?? []))[0];
    const objections = accepted
      ? []
      : policyResults.flatMap((result) => chain.flatMap((link) => result.objections.get(link.id) ?? []));
    const isUsed = usage.isUsed(id);
    const doubt = failOn === 'used' && level === 'breaking' && !accepted ? usage.doubt(id) : undefined;
    if (doubt && !objections.some(({ text }) => text.includes(doubt.text))) objections.push(doubt);
    const isMet = failOn === 'broken' ? broken.has(id) : failOn !== 'used' || isUsed || doubt !== undefined;
    const matters = isMet || objections.some(({ isBinding }) => isBinding);
    const fails = failOn !== 'never' && SEVERITY[level] >= threshold && matters && !accepted;
    const outsideNames = fails ? usage.hitsOutsideAudience(id).map(({ operation }) => operation.name) : [];
    const texts = [
      ...objections.map(({ text }) => text),
      ...(outsideNames.length > 0 ? [`It is used by ${listFirstFew(outsideNames)}.`] : []),
    ];
    const blocker = objections.find((objection) => objection.blocker)?.blocker;
    const objection = texts.join(' ') || undefined;
    return withDecision(change, {
      hits: usage.hits(id),
      clients,
      isUsed,
      blocker,
      accepted,
      objection,
      fails,
    });
  });
}

/** The breaks that pass only because no known operation or client uses them. */
export function breaksPassingAsUnused(changes: readonly GatedChange[], { failOn, deprecation }: Policy): GatedChange[] {
  const restsOnUse = ({ accepted }: GatedChange): boolean =>
    accepted
      ? accepted.by === 'deprecation' && deprecation?.whenUnused === true
      : failOn === 'used' || failOn === 'broken';
  return failOn === 'never'
    ? []
    : changes.filter((change) => change.level === 'breaking' && !change.fails && restsOnUse(change));
}

/** Semantic versioning: a new feature or a deprecation is minor, and a change of words alone is a patch. */
export function bumpOf(changes: readonly ClassifiedChange[]): Bump {
  if (changes.some(({ level }) => level === 'breaking')) return 'major';
  const isWording = (change: ClassifiedChange): boolean =>
    change.level === 'safe' && isAbout(change, 'description', 'deprecation reason');
  if (changes.length === 0) return 'none';
  return changes.every(isWording) ? 'patch' : 'minor';
}
