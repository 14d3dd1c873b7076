import { causeChain, indexById } from '../diff/compare/finding';
import type { Judged } from '../diff/evidence/verdict';
import type { Impact } from '../diff/operations/impact';
import type { ClientUse } from '../diff/usage/traffic';
import { NONE, type Schema } from '../schema/model/schema';
import { listSome } from '../support/words';
import { SEVERITY } from './levels';
import type { Policy } from './options';
import type { Acceptance, Objection, Ruling } from './past';
import type { Uses } from './uses';

export type Bump = 'none' | 'patch' | 'minor' | 'major';

/** A change with all that is known and decided about it. */
export interface Decided extends Judged {
  /** The known operations that meet it. */
  readonly hits: readonly Impact[];
  /** Those whose requests meet it. They never stand in a stored file. */
  readonly clients: readonly ClientUse[];
  readonly isUsed: boolean;
  readonly blocker: Objection['blocker'];
  readonly accepted: Acceptance | undefined;
  readonly objection: string | undefined;
  readonly fails: boolean;
  /** During a merge: the other parent, if the change is one from that parent's schema. */
  readonly parent?: Schema;
}

type Decision = Omit<Decided, keyof Judged>;

const UNOPPOSED: Decision = {
  hits: NONE,
  clients: NONE,
  isUsed: false,
  blocker: undefined,
  accepted: undefined,
  objection: undefined,
  fails: false,
};

/** Spelled out, since joining two objects costs a twentieth of a large run. */
function decided(finding: Judged, { hits, clients, isUsed, blocker, accepted, objection, fails }: Decision): Decided {
  const { id, rule, coordinate, path, before, after, item, was, now, cause, level, breaks, witness } = finding;
  // prettier-ignore
  return {
    id, rule, coordinate, path, before, after, item, was, now, cause, level, breaks, witness,
    hits, clients, isUsed, blocker, accepted, objection, fails,
  };
}

/** Earlier rulings come first. */
export function decide(
  findings: readonly Judged[],
  uses: Uses,
  rulings: readonly Ruling[],
  failOn: Policy['failOn'],
): Decided[] {
  const byId = indexById(findings);
  const threshold = failOn === 'dangerous' ? SEVERITY.dangerous : SEVERITY.breaking;

  return findings.map((finding) => {
    const { id, level } = finding;
    if (level === 'safe') return decided(finding, UNOPPOSED);
    const chain = causeChain(finding, byId);
    const accepted = rulings.flatMap((ruling) => chain.flatMap((link) => ruling.accepted.get(link.id) ?? []))[0];
    const objections = accepted
      ? []
      : rulings.flatMap((ruling) => chain.flatMap((link) => ruling.objections.get(link.id) ?? []));
    const isUsed = uses.isUsed(id);
    const matters = failOn !== 'used' || isUsed || objections.some(({ isBinding }) => isBinding);
    const fails = failOn !== 'never' && SEVERITY[level] >= threshold && matters && !accepted;
    const outsiders = fails ? uses.outsiders(id).map(({ operation }) => operation.name) : [];
    const texts = [
      ...objections.map(({ text }) => text),
      ...(outsiders.length > 0 ? [`It is used by ${listSome(outsiders)}.`] : []),
    ];
    const blocker = objections.find((objection) => objection.blocker)?.blocker;
    const objection = texts.join(' ') || undefined;
    return decided(finding, {
      hits: uses.hits(id),
      clients: uses.clients(id),
      isUsed,
      blocker,
      accepted,
      objection,
      fails,
    });
  });
}

/** Semantic versioning: a new feature or a deprecation is minor, and a change of words alone is a patch. */
export function bumpOf(findings: readonly Judged[]): Bump {
  if (findings.some(({ level }) => level === 'breaking')) return 'major';
  const isWording = ({ rule, level }: Judged): boolean =>
    level === 'safe' && /^description-|^deprecation-reason/.test(rule);
  if (findings.length === 0) return 'none';
  return findings.every(isWording) ? 'patch' : 'minor';
}
