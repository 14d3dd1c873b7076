/** What the published entries of the changelog say. */
export interface PublishedFacts {
  /** The day on which the newest entry that deprecated each coordinate was published. */
  readonly deprecations: ReadonlyMap<string, string>;
  /**
   * The same by the entries' own dates, which no merge moves. Stored text uses these, so that it is the same in every
   * clone.
   */
  readonly deprecationsAsDated?: ReadonlyMap<string, string>;
  /** The version of the newest release. */
  readonly version?: string;
}

export const NOTHING_PUBLISHED: PublishedFacts = { deprecations: new Map() };

/** Why a change that would fail the run passes. */
export interface Acceptance {
  by: 'approval' | 'deprecation';
  reason: string;
}

/** Why a policy does not let a change pass. */
export interface Objection {
  readonly text: string;
  /** What a removal waits for. */
  readonly blocker?: 'in-use' | 'waiting' | 'unknown';
  /** Whether the change fails even under `failOn: used` when no known operation or client uses it. */
  readonly isBinding?: boolean;
}

/** What one policy, the approvals or the deprecation policy, says about changes, by change id. */
export interface PolicyResult {
  readonly accepted: Map<string, Acceptance>;
  /** Why a change that the policy might have accepted is not accepted. */
  readonly objections: Map<string, Objection>;
}
