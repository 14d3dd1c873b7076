import { type ApprovalStatus, describeUnmatchedApprovals } from '../../gate/approvals';
import type { Assessment } from '../../gate/assess';
import { displayPath } from '../../sources/files/paths';
import { describeIfAny } from '../../support/strings';
import type { Project } from '../project';
import { isNamedByHand, type PendingFile } from '../store/pending';
import type { Ledger, LedgerApproval, LedgerNote } from './ledger';

/**
 * Warnings about the approvals and notes that no entry will read. `assessments` are those of all gates. `knowsBranch`
 * says that the baseline is a merge base or `HEAD`: only those tell which files this branch has brought.
 */
export function describeLeftovers(
  { approvals, notes }: Ledger,
  assessments: readonly Pick<Assessment, 'unmatchedApprovals'>[],
  { base, settings }: Project,
  knowsBranch: boolean,
): string[] {
  const { writesOnRelease } = settings;
  const unmatchedIds = assessments.map(({ unmatchedApprovals }) => new Set(unmatchedApprovals));
  const unmatched = approvals.filter(({ change, entry }) => !entry && unmatchedIds.every((ids) => ids.has(change)));
  const filesWith = (
    wanted: ApprovalStatus,
    list: readonly (LedgerApproval | LedgerNote)[] = unmatched,
  ): PendingFile[] => list.flatMap(({ file, status }) => (file && status === wanted ? file : []));
  const about = (files: readonly PendingFile[], describe: (names: string) => string): string[] =>
    describeIfAny(
      files.map(({ path }) => displayPath(base, path)),
      describe,
    );

  // Under `writeOn: release`, the next release needs what waits on the trunk, and deletes what is used.
  const inConfig = unmatched.filter(({ file, status }) => !file && (status === 'used' || !writesOnRelease));
  const usedNotes = filesWith('used', notes).filter((file) => !writesOnRelease || isNamedByHand(file));
  return [
    ...(inConfig.length > 0 ? [describeUnmatchedApprovals(inConfig.map(({ change }) => change))] : []),
    ...about(
      writesOnRelease ? [] : filesWith('used'),
      (names) => `A published entry holds ${names}, which can be deleted.`,
    ),
    ...about(
      usedNotes,
      (names) => `A published entry holds ${names}, which can be deleted. To publish a note again, rename its file.`,
    ),
    ...about(
      knowsBranch ? filesWith('open') : [],
      (names) =>
        `No change of this branch matches the approval in ${names}, which can be deleted. Keep it if a job in CI asked for it.`,
    ),
    ...about(
      writesOnRelease ? [] : filesWith('waiting'),
      (names) => `No entry will read the approval in ${names}, which was merged without one. Delete it.`,
    ),
  ];
}
