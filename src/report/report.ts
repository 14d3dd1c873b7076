import type { Level } from '../diff/compare/difference';
import { messageOf } from '../diff/compare/rules';
import type { Breaks, ClassifiedChange } from '../diff/evidence/verdict';
import { OMITTED_WITNESS, type Witness } from '../diff/evidence/witness';
import type { Impact } from '../diff/operations/impact';
import type { Assessment } from '../gate/assess';
import { type Bump, bumpOf, type GatedChange } from '../gate/gate';
import type { Acceptance } from '../gate/policy-types';
import { schemaFingerprint } from '../schema/model/fingerprint';
import { locate, type Location } from '../schema/model/locate';
import { compareText, unique } from '../support/collections';
import { InputError } from '../support/errors';
import { plainText } from '../support/phrase';
import { escapeForTerminal } from '../support/strings';
import { type Relation, usersOf } from './users';

export interface Change {
  /** Stable, independent of wording, and different for a different change. */
  id: string;
  rule: string;
  level: Level;
  /** `User`, `User.name`, `Query.user(id:)`, `@auth(role:)`, `schema` or `schema.mutation`. */
  coordinate: string;
  message: string;
  breaks?: Breaks;
  witness?: Witness;
  /** Present in place of a witness that would be too large. */
  witnessLeftOut?: true;
  /** The id of the change that this one follows from. */
  cause?: string;
  /** For a removal, in the baseline. */
  location?: Location;
  /** Present if an approval or the deprecation policy lets the change pass. */
  accepted?: Acceptance;
  /** Under `role: client`, present if the change concerns the client: its operations, and how each meets the change. */
  usedBy?: { operation: string; how: Relation }[];
  /** Present if the change fails the gate. */
  fails?: true;
}

interface OperationReport {
  name: string;
  /** `broken` was valid and no longer is. `affected` is still valid, but meets a breaking or dangerous change. */
  status: 'broken' | 'affected';
  changes: string[];
  location?: Location;
}

export interface Report {
  formatVersion: 1;
  /**
   * The fingerprints of the two schemas, over the features that both of their sources can express. Equal when nothing
   * changed.
   */
  before: string;
  after: string;
  bump: Bump;
  changes: Change[];
  operations: OperationReport[];
  /** Present if operations are valid on neither schema, and so count only for what they can be seen to use. */
  warnings?: string[];
}

export function locateChange({ before, after }: Assessment, change: GatedChange): Location | undefined {
  return locate(change.after ? after : (change.parent ?? before), change.path);
}

/**
 * The location to publish for a change. A report for an audience gets none: line numbers move when hidden elements
 * change, and a file name can give one away.
 */
export function reportedLocation(assessment: Assessment, change: GatedChange): Location | undefined {
  return assessment.after.isForAudience ? undefined : locateChange(assessment, change);
}

function toChange(assessment: Assessment, decided: GatedChange): Change {
  const { id, rule, level, coordinate, breaks, witness, cause, accepted, fails } = decided;
  const { role, uses } = assessment;
  const location = reportedLocation(assessment, decided);
  const change: Change = { id, rule, level, coordinate, message: plainText(messageOf(decided)) };
  if (breaks) change.breaks = breaks;
  if (witness === OMITTED_WITNESS) change.witnessLeftOut = true;
  else if (witness) change.witness = witness;
  if (cause) change.cause = cause;
  if (location) change.location = location;
  if (accepted) change.accepted = accepted;
  if (role === 'client' && uses.users.has(id))
    change.usedBy = usersOf(uses, [decided]).map(({ name, relation }) => ({ operation: name, how: relation }));
  if (fails) change.fails = true;
  return change;
}

/** The ids of the changes that hit an operation. Those that make its request invalid come first. */
function idsOfAffectingChanges({ changeGroups }: Impact): string[] {
  const rank = ({ breaks, cause }: ClassifiedChange): number =>
    (breaks === 'request' ? 0 : 2) + (cause === undefined ? 0 : 1);
  const changes = changeGroups.flat().sort((a, b) => rank(a) - rank(b) || compareText(a.id, b.id));
  return unique(changes.map(({ id }) => id));
}

const MOST_PAIRS = 5_000_000;

function assertWithinPairLimit({ impacts, role, uses }: Assessment): void {
  let pairs = 0;
  if (role === 'client') for (const { list } of uses.users.values()) pairs += list.length;
  for (const { changeGroups } of impacts) for (const { length } of changeGroups) pairs += length;
  if (pairs <= MOST_PAIRS) return;
  throw new InputError(
    `The JSON report would list ${pairs} pairs of an operation and a change, and its limit is ${MOST_PAIRS}. Use another format, or name fewer operations.`,
  );
}

export function toReport(assessment: Assessment): Report {
  assertWithinPairLimit(assessment);
  return {
    formatVersion: 1,
    before: schemaFingerprint(assessment.before),
    after: schemaFingerprint(assessment.after),
    bump: bumpOf(assessment.changes),
    changes: assessment.changes.map((change) => toChange(assessment, change)),
    operations: assessment.impacts.map((impact) => ({
      name: impact.operation.name,
      status: impact.isBroken ? 'broken' : 'affected',
      changes: idsOfAffectingChanges(impact),
      ...(impact.operation.location && { location: impact.operation.location }),
    })),
    ...(assessment.warnings.length > 0 && !assessment.after.isForAudience && { warnings: [...assessment.warnings] }),
  };
}

/** JSON leaves C1 controls and bidirectional overrides as they are, and a terminal would act on them. */
export function renderJson(value: unknown): string {
  return `${escapeForTerminal(JSON.stringify(value, null, 2))}\n`;
}
