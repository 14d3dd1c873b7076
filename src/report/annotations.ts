import { describeChange } from '../diff/compare/rules';
import type { Assessment } from '../gate/assess';
import type { GatedChange } from '../gate/gate';
import { SEVERITY } from '../gate/levels';
import { coordinateOf, resolveCoordinate, selfAndAncestors } from '../schema/model/coordinate';
import { locate, type Location } from '../schema/model/locate';
import { plainText } from '../support/phrase';
import { shellQuote, shorten } from '../support/strings';
import { approveCommand } from './abort';
import { type ClientFinding, clientFindings, clientRemedy, MOST_PLACES, placesOf, userLines } from './client/findings';
import { locateChange } from './report';
import { groupByCause } from './sections';
import { evidenceLines } from './text';

// What to show beside the code in a pull request, on GitHub and GitLab alike.

const LONGEST_REASON = 500;

/** A file, and the position in it if that is known. */
export type Place = Pick<Location, 'file'> & Partial<Location>;

/**
 * Where to annotate a change in a pull request. Annotations go on the new files, where a removed element has no line,
 * so its nearest remaining parent is used. Without one, only the file that held it is known.
 */
function annotationLocation(assessment: Assessment, change: GatedChange): Place | undefined {
  const { after } = assessment;
  const [holder] = selfAndAncestors(change.path).flatMap((path) => resolveCoordinate(after, coordinateOf(path)) ?? []);
  const location = holder && locate(after, holder);
  if (location) return location;
  const fallback = locateChange(assessment, change);
  return fallback && (change.after ? fallback : { file: fallback.file });
}

/** The breaking and dangerous changes with those that follow from them. What fails comes first. */
export function worstFirst({ changes }: Assessment): [GatedChange, GatedChange[]][] {
  const leads = [...groupByCause(changes)].filter(([{ level }]) => level !== 'safe');
  return leads.sort(([a], [b]) => Number(b.fails) - Number(a.fails) || SEVERITY[b.level] - SEVERITY[a.level]);
}

/** The flag that accepts a change under `diff`, which reads no approval files. */
export const allowFlag = ({ id }: GatedChange): string => `--allow ${shellQuote(`${id}=REASON`)}`;

/**
 * Why a change was accepted, or how to accept a failing one. `approveFlags` make `approve` reproduce the failure, and
 * are undefined under `diff`.
 */
function acceptanceHint(change: GatedChange, approveFlags: readonly string[] | undefined): string | undefined {
  if (change.accepted) return `Accepted: ${shorten(change.accepted.reason, LONGEST_REASON)}`;
  if (!change.fails) return undefined;
  const command = approveCommand([change], approveFlags ?? []);
  return approveFlags
    ? `To accept it, run: ${command}`
    : `To accept it, give diff ${allowFlag(change)}. Under check, run: ${command}`;
}

export interface Annotation {
  /** Tells annotations apart, and stays the same when lines move. */
  readonly key: string;
  readonly change: GatedChange;
  readonly place: Place | undefined;
  readonly message: string;
  readonly evidence: readonly string[];
  /** What to do. It is never cut, so that a command stays whole. */
  readonly advice: readonly string[];
}

function isWorthAnnotating({ section, change, users: [closest] }: ClientFinding): boolean {
  if (change.fails) return true;
  if (section === 'Deprecated') return closest?.relation === 'written';
  return (section === 'Breaking' || section === 'Dangerous') && closest?.relation !== 'previous';
}

/** A client cannot edit the schema, so its annotations stand in its operations. */
function clientAnnotations(assessment: Assessment): Annotation[] {
  return clientFindings(assessment).flatMap((finding) => {
    const { change } = finding;
    if (!isWorthAnnotating(finding)) return [];
    const places = placesOf(finding).slice(0, MOST_PLACES);
    return (places.length > 0 ? places : [undefined]).map((place, index) => ({
      key: `${change.id} ${index}`,
      change,
      place: place?.location,
      message: plainText(finding.phrase),
      evidence: userLines(finding),
      advice: change.fails ? [clientRemedy([finding])] : [],
    }));
  });
}

/** An annotation for each breaking or dangerous change, and for a client each deprecation that it writes out. */
export function annotationsOf(assessment: Assessment, approveFlags?: readonly string[]): Annotation[] {
  if (assessment.role === 'client') return clientAnnotations(assessment);
  return worstFirst(assessment).map(([change, followers]) => ({
    key: change.id,
    change,
    place: annotationLocation(assessment, change),
    message: plainText(describeChange(change)),
    evidence: evidenceLines(change, followers),
    advice: [change.objection, acceptanceHint(change, approveFlags)].flatMap((text) => text || []),
  }));
}
