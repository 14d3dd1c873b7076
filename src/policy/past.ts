/** What the published entries of the changelog say. */
export interface Past {
  /** The day of the entry that used each approval, by `approvalKey`. */
  readonly approvals: ReadonlyMap<string, string>;
  /** The day of the newest entry that deprecated each coordinate. */
  readonly deprecations: ReadonlyMap<string, string>;
}

export const NO_PAST: Past = { approvals: new Map(), deprecations: new Map() };

/** Why a change that would fail the run passes. */
export interface Acceptance {
  by: 'approval' | 'deprecation';
  reason: string;
}

/** What a policy says about changes, by their ids. */
export interface Ruling {
  readonly accepted: Map<string, Acceptance>;
  /** Why a change that the policy might have accepted is not accepted. */
  readonly objections: Map<string, string>;
}
