import type { Judged } from '../diff/evidence/verdict';
import { hash } from '../support/hash';
import { flatten, listWords } from '../support/words';
import type { Approval } from './options';
import type { Past, Ruling } from './past';

/** Stands in the reason of the lines that a failed run prints. */
export const REASON_PLACEHOLDER = 'Say why this is acceptable';

/** The same element can be removed twice in a project's life, so an approval is its change and its reason. */
export function approvalKey({ change, reason }: Pick<Approval, 'change' | 'reason'>): string {
  return `${encodeURI(change)}~${hash(flatten(reason), 6)}`;
}

export const changeOfKey = (key: string): string => decodeURI(key.replace(/~\w+$/, ''));

export function describeIdle(ids: readonly string[]): string {
  const [subject, verb] = ids.length === 1 ? ['approval', 'matches'] : ['approvals', 'match'];
  return `The ${subject} of ${listWords(ids)} ${verb} no change and can be deleted from \`allow\`.`;
}

export interface ApprovalRuling extends Ruling {
  readonly usedKeys: string[];
  /** The changes that are approved, but not made. */
  readonly idle: string[];
}

export function applyApprovals(
  findings: readonly Judged[],
  approvals: readonly Approval[],
  past: Past,
  today: string,
): ApprovalRuling {
  const ids = new Set(findings.map(({ id }) => id));
  const ruling: ApprovalRuling = { accepted: new Map(), objections: new Map(), usedKeys: [], idle: [] };
  for (const approval of approvals) {
    const { change, reason, until } = approval;
    const usedOn = past.approvals.get(approvalKey(approval));
    if (!ids.has(change)) ruling.idle.push(change);
    else if (usedOn !== undefined) {
      ruling.objections.set(change, {
        text: `Its approval was already used by the entry of ${usedOn}. To approve it again, give a new reason.`,
      });
    } else if (typeof until === 'string' && until < today) {
      ruling.objections.set(change, {
        text: `Its approval expired after ${until}. Move \`until\` to a later day, or undo the change.`,
      });
    } else if (!ruling.accepted.has(change)) {
      ruling.accepted.set(change, { by: 'approval', reason: flatten(reason) });
      ruling.usedKeys.push(approvalKey(approval));
    }
  }
  return ruling;
}
