import type { ClassifiedChange } from '../diff/evidence/verdict';
import { hash } from '../support/hash';
import { collapseWhitespace, listWords } from '../support/strings';
import type { Approval } from './options';
import type { PolicyResult } from './policy-types';

/** The `reason` in the `allow` entries that a failed run prints for the user to copy. */
export const REASON_PLACEHOLDER = 'Say why this is acceptable';

export const isPlaceholder = (reason: string): boolean =>
  [REASON_PLACEHOLDER.toLowerCase(), 'reason'].includes(
    collapseWhitespace(reason.replace(/\p{P}/gu, '')).toLowerCase(),
  );

/**
 * An approval works once. It is `open` on the branch that brings it, `waiting` for the release once the baseline's
 * commit holds its file, and `used` once a published entry has told its reason.
 */
export type ApprovalStatus = 'open' | 'waiting' | 'used';

/** An item of `allow`, or an approval from a file. */
export interface GivenApproval extends Approval {
  /** Set for a file. From 2 on, it tells the file from earlier ones with the same change and reason. */
  readonly serial?: number;
  /** Only an `open` approval accepts a change. Default: `open`. */
  readonly status?: ApprovalStatus;
  /** For a `used` approval: the date of its entry. */
  readonly usedOn?: string;
}

/**
 * Identifies an approval by its change and its reason, since the same element can be removed twice in a project's life.
 */
export function approvalKey({ change, reason, serial = 1 }: GivenApproval): string {
  return `${encodeURI(change)}~${hash(collapseWhitespace(reason) + (serial > 1 ? `\n${serial}` : ''), 6)}`;
}

export const changeOfKey = (key: string): string => decodeURI(key.replace(/~\w+$/, ''));

export function describeUnmatchedApprovals(ids: readonly string[]): string {
  const [subject, verb] = ids.length === 1 ? ['approval', 'matches'] : ['approvals', 'match'];
  return `The ${subject} of ${listWords(ids)} ${verb} no change and can be deleted from \`allow\`.`;
}

export interface ApprovalResult extends PolicyResult {
  readonly usedKeys: string[];
  /** The change ids in `allow` that match no change. */
  readonly unmatched: string[];
}

export function applyApprovals(
  changes: readonly ClassifiedChange[],
  approvals: readonly GivenApproval[],
  today: string,
): ApprovalResult {
  const ids = new Set(changes.map(({ id }) => id));
  const result: ApprovalResult = { accepted: new Map(), objections: new Map(), usedKeys: [], unmatched: [] };
  for (const approval of approvals) {
    const { change, reason, until, serial, status, usedOn } = approval;
    if (!ids.has(change)) result.unmatched.push(change);
    else if (status === 'used') {
      const remedy = serial === undefined ? 'To approve it again, give a new reason.' : 'Approve it again.';
      result.objections.set(change, { text: `Its approval was already used by the entry of ${usedOn}. ${remedy}` });
    } else if (status === 'waiting') {
      result.objections.set(change, {
        text: 'Its approval was already used by an earlier change, since the baseline holds that file. Approve it again.',
      });
    } else if (typeof until === 'string' && until < today) {
      result.objections.set(change, {
        text: `Its approval expired after ${until}. Move \`until\` to a later day, or undo the change.`,
      });
    } else if (!result.accepted.has(change)) {
      result.accepted.set(change, { by: 'approval', reason: collapseWhitespace(reason) });
      result.usedKeys.push(approvalKey(approval));
    }
  }
  return result;
}
