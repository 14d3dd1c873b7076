import type { Assessment } from '../assess/assess';
import type { Level } from '../diff/difference';
import { describe } from '../diff/rules';
import type { Breaks } from '../evidence/verdict';
import type { Witness } from '../evidence/witness-writer';
import { schemaFingerprint } from '../model/fingerprint';
import { locate, type Location } from '../model/locate';
import { type Bump, bumpOf, type Decided } from '../policy/gate';
import type { Acceptance } from '../policy/past';
import { plainText } from '../support/phrase';
import { printable } from '../support/words';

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
  /** The id of the change that this one follows from. */
  cause?: string;
  /** For a removal, in the baseline. */
  location?: Location;
  /** Present if an approval or the deprecation policy lets the change pass. */
  accepted?: Acceptance;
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
  /** Fingerprints of what both sides can carry: equal when nothing changed. */
  before: string;
  after: string;
  bump: Bump;
  changes: Change[];
  operations: OperationReport[];
  /** Present if operations are valid on neither schema, and so count only for what they can be seen to use. */
  warnings?: string[];
}

export function locateChange({ before, after }: Assessment, change: Decided): Location | undefined {
  return locate(change.after ? after : (change.parent ?? before), change.path);
}

/** An audience gets none: lines move when hidden elements change, and a file's name can give one away. */
export function reportedLocation(assessment: Assessment, change: Decided): Location | undefined {
  return assessment.after.isForAudience ? undefined : locateChange(assessment, change);
}

function toChange(assessment: Assessment, decided: Decided): Change {
  const { id, rule, level, coordinate, breaks, witness, cause, accepted, fails } = decided;
  const location = reportedLocation(assessment, decided);
  const change: Change = { id, rule, level, coordinate, message: plainText(describe(decided)) };
  if (breaks) change.breaks = breaks;
  if (witness) change.witness = witness;
  if (cause) change.cause = cause;
  if (location) change.location = location;
  if (accepted) change.accepted = accepted;
  if (fails) change.fails = true;
  return change;
}

export function toReport(assessment: Assessment): Report {
  return {
    formatVersion: 1,
    before: schemaFingerprint(assessment.before),
    after: schemaFingerprint(assessment.after),
    bump: bumpOf(assessment.changes),
    changes: assessment.changes.map((change) => toChange(assessment, change)),
    operations: assessment.impacts.map(({ operation: { name, location }, isBroken, changes }) => ({
      name,
      status: isBroken ? 'broken' : 'affected',
      changes: [...changes],
      ...(location && { location }),
    })),
    ...(assessment.warnings.length > 0 && !assessment.after.isForAudience && { warnings: [...assessment.warnings] }),
  };
}

/** JSON leaves C1 controls and bidirectional overrides as they are, and a terminal would act on them. */
export function renderJson(value: unknown): string {
  return `${printable(JSON.stringify(value, null, 2))}\n`;
}
