import { removedOnlyWith } from '../diff/causes';
import type { Judged } from '../evidence/verdict';
import { childrenOf, coordinateOf, memberAt, type Path } from '../model/coordinate';
import type { Schema } from '../model/schema';
import { addDays } from '../support/dates';
import { count } from '../support/words';
import type { PolicyOptions } from './options';
import type { Past, Ruling } from './past';

/** What must have been deprecated for this removal to pass. A root goes with the last of its fields. */
function announcedBy({ rule, before, after, was = '' }: Judged, schema: Schema): Path[] {
  if (!before || (after && rule !== 'inaccessible-added')) return [];
  if (rule !== 'root-removed') return before.member ? [before] : [];
  const definition = schema.definitions.get(was);
  return definition ? childrenOf({ definition }) : [];
}

function objectionToTiming(path: Path, minDays: number, past: Past, today: string): string | undefined {
  if (minDays === 0) return undefined;
  const since = past.deprecations.get(coordinateOf(path));
  const wait = `\`minDays\` asks for ${count(minDays, 'day')}`;
  if (since === undefined) {
    return `It was deprecated, but ${wait} and the date is not known: no changelog entry lists the deprecation. \`graphql-changelog history\` can import it from git.`;
  }
  const allowedFrom = addDays(since, minDays);
  return today < allowedFrom
    ? `It was deprecated on ${since} and ${wait}, so it may be removed from ${allowedFrom}.`
    : undefined;
}

/** `findings` must be all of them, the ignored ones too: each is a way that a removed type was reached. */
export function applyDeprecationPolicy(
  findings: readonly Judged[],
  before: Schema,
  policy: PolicyOptions['deprecation'],
  past: Past,
  today: string,
): Ruling {
  const ruling: Ruling = { accepted: new Map(), objections: new Map() };
  if (!policy?.allowRemoval) return ruling;
  for (const finding of findings) {
    const paths = finding.cause === undefined ? announcedBy(finding, before) : [];
    if (paths.length === 0 || paths.some((path) => memberAt(path)?.deprecation === undefined)) continue;
    const objection = paths.map((path) => objectionToTiming(path, policy.minDays ?? 0, past, today)).find(Boolean);
    const since = past.deprecations.get(finding.coordinate);
    if (objection) ruling.objections.set(finding.id, objection);
    else
      ruling.accepted.set(finding.id, {
        by: 'deprecation',
        reason: since ? `It was deprecated on ${since}.` : 'It was deprecated.',
      });
  }

  for (const id of removedOnlyWith(findings, before, (entrance) => ruling.accepted.has(entrance))) {
    ruling.accepted.set(id, { by: 'deprecation', reason: 'Only deprecated elements led to it.' });
  }
  return ruling;
}
