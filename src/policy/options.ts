import type { Audience } from '../audience/audience';
import type { Level } from '../diff/difference';
import type { RuleId } from '../diff/rules';

/** Accepts one change. */
export interface Approval {
  /** The change's `id`, as the failed run prints it. */
  change: string;
  /** Stands beside the change in the changelog. */
  reason: string;
  /** The last day on which the approval holds, as YYYY-MM-DD in UTC. */
  until?: string | Date;
}

/** The options that need no I/O. */
export interface PolicyOptions {
  /** What fails the run. `used` is a break that hits a known operation. Default: `breaking`. */
  failOn?: 'breaking' | 'dangerous' | 'used' | 'never';
  /** Under `wire`, a change that breaks only generated code is safe. Default: `source`. */
  compatibility?: 'source' | 'wire';
  allow?: Approval[];
  /** Gives every change of a rule a level, or leaves it out. */
  rules?: Partial<Record<RuleId, Level | 'ignore'>>;
  /** Patterns such as `Beta*` or `Query.debug*`. */
  ignoreCoordinates?: string[];
  /** Lets the removal of a deprecated element pass, at once or `minDays` after the changelog announced it. */
  deprecation?: { allowRemoval: boolean; minDays?: number };
  audience?: Audience;
}
