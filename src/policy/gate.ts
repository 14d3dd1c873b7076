import { causeChain, indexById } from '../diff/finding';
import type { Judged } from '../evidence/verdict';
import { NONE, type Schema } from '../model/schema';
import type { Impact } from '../operations/impact';
import { append } from '../support/collections';
import { listSome } from '../support/words';
import { SEVERITY } from './levels';
import type { PolicyOptions } from './options';
import type { Acceptance, Ruling } from './past';

export type Bump = 'none' | 'patch' | 'minor' | 'major';

/** A change with all that is known and decided about it. */
export interface Decided extends Judged {
  /** The known operations that meet it. */
  readonly hits: readonly Impact[];
  readonly accepted: Acceptance | undefined;
  readonly objection: string | undefined;
  readonly fails: boolean;
  /** During a merge: the other parent, if the change is one from that parent's schema. */
  readonly parent?: Schema;
}

function byChange(impacts: readonly Impact[]): Map<string, Impact[]> {
  const found = new Map<string, Impact[]>();
  for (const impact of impacts) for (const id of impact.changes) append(found, id, impact);
  return found;
}

/** Earlier rulings come first. `unnamed` impacts count for the gate, and only a failure names them. */
export function decide(
  findings: readonly Judged[],
  impacts: readonly Impact[],
  unnamed: readonly Impact[],
  rulings: readonly Ruling[],
  failOn: PolicyOptions['failOn'] = 'breaking',
): Decided[] {
  const byId = indexById(findings);
  const [hitsById, unnamedById] = [byChange(impacts), byChange(unnamed)];
  const threshold = failOn === 'dangerous' ? SEVERITY.dangerous : SEVERITY.breaking;

  return findings.map((finding) => {
    if (finding.level === 'safe')
      return Object.assign({ hits: NONE, accepted: undefined, objection: undefined, fails: false }, finding);
    const chain = causeChain(finding, byId);
    const hits = hitsById.get(finding.id) ?? [];
    const accepted = rulings.flatMap((ruling) => chain.flatMap(({ id }) => ruling.accepted.get(id) ?? []))[0];
    const objections = accepted
      ? []
      : rulings.flatMap((ruling) => chain.flatMap(({ id }) => ruling.objections.get(id) ?? []));
    const outsiders = failOn === 'used' ? (unnamedById.get(finding.id) ?? []) : [];
    const isGated =
      failOn !== 'never' &&
      SEVERITY[finding.level] >= threshold &&
      (failOn !== 'used' || hits.length + outsiders.length > 0);
    if (isGated && !accepted && outsiders.length > 0)
      objections.push(`It is used by ${listSome(outsiders.map(({ operation }) => operation.name))}.`);
    return Object.assign(
      { hits, accepted, objection: objections.join(' ') || undefined, fails: isGated && !accepted },
      finding,
    );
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
