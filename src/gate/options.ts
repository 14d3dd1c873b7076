import type { Level } from '../diff/compare/difference';
import type { RuleId } from '../diff/compare/rules';
import { resolveUsage, type UsageOptions, type UsageSettings } from '../diff/usage/options';
import type { Audience } from '../schema/audience/audience';

/** Accepts one change. */
export interface Approval {
  /** The change's `id`, as the failed run prints it. */
  change: string;
  /** Stands beside the change in the changelog. */
  reason: string;
  /** The last day on which the approval holds, as YYYY-MM-DD in UTC. */
  until?: string | Date;
}

export interface DeprecationPolicy {
  /** Lets the removal of a deprecated element pass. The other settings each add a condition. */
  allowRemoval: boolean;
  /** Clients could see the deprecation for this many days. */
  minDays?: number;
  /** The day or version that the deprecation promised has come. */
  keepPromises?: boolean;
  /** No known operation and no traffic in the window uses the element. */
  whenUnused?: boolean;
}

/** The options that need no I/O. */
export interface PolicyOptions {
  /** A `client` uses an API that someone else changes, and hears only of what its operations meet. Default: `owner`. */
  role?: 'owner' | 'client';
  /**
   * What fails the run. `used` is a break that a known operation or traffic meets, and `broken` one that makes a known
   * operation invalid. Default: `breaking`, and `broken` for a client.
   */
  failOn?: 'breaking' | 'dangerous' | 'used' | 'broken' | 'never';
  /** Under `wire`, a change that breaks only generated code is safe. Default: `source`. */
  compatibility?: 'source' | 'wire';
  allow?: Approval[];
  /** Gives every change of a rule a level, or leaves it out. */
  rules?: Partial<Record<RuleId, Level | 'ignore'>>;
  /** Patterns such as `Beta*` or `Query.debug*`. */
  ignoreCoordinates?: string[];
  deprecation?: DeprecationPolicy;
  audience?: Audience;
}

/** The policy's options with their defaults. */
export interface Policy extends Readonly<Required<Omit<PolicyOptions, 'deprecation' | 'audience'>>> {
  readonly deprecation: DeprecationPolicy | undefined;
  readonly audience: Audience | undefined;
  /** Nothing if no traffic is given. */
  readonly usage: UsageSettings | undefined;
  /** The version that is being made, against which a promised one is compared. */
  readonly version: string | undefined;
}

export function resolvePolicy(options: PolicyOptions & { usage?: UsageOptions; version?: string } = {}): Policy {
  const { role = 'owner', failOn = role === 'client' ? 'broken' : 'breaking' } = options;
  const { compatibility = 'source', allow = [], rules = {}, ignoreCoordinates = [] } = options;
  const { deprecation, audience, usage, version } = options;
  return {
    role,
    failOn,
    compatibility,
    allow,
    rules,
    ignoreCoordinates,
    deprecation,
    audience,
    usage: usage && resolveUsage(usage),
    version,
  };
}

/** Whether some changes get no entry, so that the schema can move on without the changelog. */
export const ignoresChanges = ({ ignoreCoordinates, rules }: Policy): boolean =>
  ignoreCoordinates.length > 0 || Object.values(rules).includes('ignore');
