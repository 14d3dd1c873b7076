import { createEntry, markerFor } from '../../changelog/drafts/entry';
import { type DraftSplit, joinNotes, settledBlocks } from '../../changelog/drafts/join-notes';
import { warnOfRepeats } from '../../changelog/drafts/repeats';
import { assertHistoryKept, previousIdOf } from '../../changelog/drafts/restore';
import { replaceDrafts, upToDateDraft, withStartMarker } from '../../changelog/drafts/update';
import { type Block, type Entry, fingerprintAfter, hasMarker, mentionsFingerprint } from '../../changelog/text/blocks';
import { printStartMarker } from '../../changelog/text/marker';
import { compareSchemas } from '../../diff/compare/compare';
import { normalizeForComparison } from '../../diff/compare/normalize-for-comparison';
import type { Assessment } from '../../gate/assess';
import { ignoresChanges } from '../../gate/options';
import { schemaFingerprint } from '../../schema/model/fingerprint';
import type { Schema } from '../../schema/model/schema';
import { InputError } from '../../support/errors';
import { type CommitState, entriesAt, type Ledger } from '../ledger/ledger';
import { snapshotPaths } from '../project';
import { hasSameHeader, snapshotFile } from '../store/snapshot';
import type { OutputFile } from '../store/stored-files';
import { changelogOutput } from './changelog-output';
import { Changesets } from './changesets';
import { planDraftNotes } from './draft-notes';
import type { PlanInputs } from './inputs';
import { snapshotBeforeIgnoredChanges } from './kept-snapshot';
import * as lazy from './lazy';

// `writeOn: change`: each run updates the snapshot and the branch's draft, which is its entry that is not yet
// published.

/** Where the draft starts. */
interface DraftBaseline {
  readonly name: string;
  /** Undefined on a first run. */
  readonly schema: Schema | undefined;
  /** The fingerprint by which the changelog knows it. */
  readonly fingerprint: string;
  /** `commit` and `disk` both mean our own snapshot. On disk, this very run replaces it. */
  readonly origin: 'option' | 'commit' | 'disk';
  /** During a merge of trunks, what each of them has. Otherwise empty. */
  readonly mergedCommits: readonly CommitState[];
}

export interface ChangeInputs extends PlanInputs {
  readonly baseline: DraftBaseline;
  readonly split: DraftSplit;
  readonly ledger: Ledger;
  readonly gitHoldsSchema: boolean;
}

/** A gap is a baseline that no marker knows, so that the changes which led to it are in no entry. */
function reportGap({ project, changelog, baseline, split, warn }: ChangeInputs, before: Schema): void {
  const { name, fingerprint } = baseline;
  const settled = settledBlocks(split).filter(hasMarker);
  if (!baseline.schema || settled.length === 0 || mentionsFingerprint(settled, fingerprint)) return;
  if (split.drafts.some(({ marker }) => marker.from === fingerprint)) return;
  if (baseline.origin === 'disk') {
    throw new InputError(
      `The snapshot ${name} is ahead of ${changelog.file}: an earlier run wrote it, but not its entry. ` +
        'Restore the previous snapshot, or set `baseline` to the previous schema for one run. ' +
        `To go on without that entry, put this line above the newest one:\n${printStartMarker(schemaFingerprint(before))}`,
    );
  }
  // Ignored changes leave gaps by design.
  if (ignoresChanges(project.settings)) return;
  warn(
    `No entry of ${changelog.file} knows the baseline ${name}: there is a gap, and the changes that led to it are not listed.`,
  );
}

function warnOfRepeatsInMerge({ changelog, baseline, ledger, warn }: ChangeInputs): void {
  const idsByCommit = baseline.mergedCommits.map(
    (commit) => new Set(entriesAt([commit]).map(({ marker }) => marker.id)),
  );
  const joined = ledger.published.filter(({ marker }) => idsByCommit.some((ids) => !ids.has(marker.id)));
  if (joined.length > 0) warnOfRepeats({ ...changelog, blocks: ledger.published }, joined, warn);
}

/** A first run marks where the changelog starts. So does a snapshot's first run on a changelog without markers. */
function withStart({ changelog, baseline, split }: ChangeInputs): DraftSplit {
  const isStart = !baseline.schema || (baseline.origin !== 'option' && !split.blocks.some(hasMarker));
  return isStart ? { drafts: [], blocks: withStartMarker(changelog, split.blocks, baseline.fingerprint) } : split;
}

/**
 * A snapshot of format 1 or 2 that lacks details of the schema stays as it is, as long as git has them and no entry is
 * written. To replace it takes an entry, whose marker has the new fingerprint.
 */
function format2SnapshotToKeep(
  { current, split }: ChangeInputs,
  { stored, format3Details }: Schema,
): Schema | undefined {
  const isKept =
    stored && format3Details === 'recovered' && split.drafts.length === 0 && hasSameHeader(stored, current);
  return isKept ? stored : undefined;
}

/** Whether a run without a change to tell writes an entry all the same. The next must find its baseline in a marker. */
function needsEmptyEntry(inputs: ChangeInputs, { before, after }: Assessment): boolean {
  const { project, baseline, split } = inputs;
  const settled = settledBlocks(split).filter(hasMarker);
  const [newest] = settled;
  const to = schemaFingerprint(after);
  if (baseline.mergedCommits.length > 0) return !newest || fingerprintAfter(newest) !== to;
  if (mentionsFingerprint(settled, to)) return false;
  if (baseline.origin === 'disk') return true;
  if (project.snapshot !== undefined && before.stored) return !format2SnapshotToKeep(inputs, before);
  // The fingerprint can move though nothing counts as a change, as when a subgraph drops federation's `@cost`.
  return schemaFingerprint(before) !== to && compareSchemas(before, after).length === 0;
}

interface UpdatedEntries {
  readonly blocks: readonly Block[];
  /** The entry from the baseline to the current schema, if there is one. */
  readonly entry?: Entry;
}

function updateEntries(
  inputs: ChangeInputs,
  assessment: Assessment,
  changesets: Changesets | undefined,
): UpdatedEntries {
  const { project, split, ledger } = inputs;
  const heading = { ...project.settings, date: project.today };
  const hasChanges = assessment.changes.length > 0;
  const notes = planDraftNotes(inputs, split, ledger, hasChanges);
  const { changelog } = notes;
  if (!hasChanges && !needsEmptyEntry(inputs, assessment)) return { blocks: replaceDrafts(changelog, split) };

  const planned = {
    ...markerFor(assessment, heading, previousIdOf(ledger.published), changesets?.identity),
    ...notes.marker,
  };
  const upToDate = notes.isComplete && upToDateDraft(changelog, split, planned);
  if (upToDate) return { blocks: split.blocks, entry: upToDate };
  const marker = { ...planned, changeset: hasChanges ? changesets?.nameFor(planned) : undefined };
  const entry = createEntry(marker, assessment, heading, joinNotes(changelog, split, notes.texts), changelog.eol);
  return { blocks: replaceDrafts(changelog, split, entry), entry };
}

/** The files to write. The snapshot comes last, so that an interrupted run is repeated from the same baseline. */
export function planOnChange(given: ChangeInputs, gated: Assessment): OutputFile[] {
  reportGap(given, gated.before);
  warnOfRepeatsInMerge(given);
  const inputs = { ...given, split: withStart(given) };
  const { project, changelog, baseline, split, ledger, current, files } = inputs;
  const { base, snapshot, settings } = project;
  const isSoleRecord = baseline.origin !== 'option' && !inputs.gitHoldsSchema;
  const kept = snapshot && baseline.schema && snapshotBeforeIgnoredChanges(inputs, snapshot, isSoleRecord);
  // Markers and reports name the schema that the snapshot holds.
  const assessment = kept
    ? { ...gated, after: { ...gated.after, stored: normalizeForComparison(baseline.schema, kept)[1] } }
    : gated;

  const changesets =
    settings.reports.changeset && new Changesets(inputs, settings.reports.changeset, split.drafts, ledger.published);
  const { blocks, entry } = updateEntries(inputs, assessment, changesets);
  assertHistoryKept(changelog.file, ledger.published, blocks);
  const stored = kept || (!entry && format2SnapshotToKeep(inputs, gated.before)) || current;
  const subject = {
    assessment,
    heading: settings,
    schema: kept || current,
    hadDraft: split.drafts.length > 0,
    isOnlyShifted: Boolean(kept) && entry === split.drafts[0],
    newest: ledger.published[0]?.marker,
  };
  // A moving snapshot that `writeOn: release` has left would be a stale baseline if the project switched back.
  const snapshots = snapshotPaths(project).filter((path) => path === snapshot || files.onDisk.has(path));
  return [
    changelogOutput(inputs, blocks),
    ...(changesets?.files(entry, assessment) ?? []),
    ...(Object.keys(files.reportPaths).length > 0 ? lazy.reports().reportFiles(inputs, subject) : []),
    ...snapshots.map((path) => snapshotFile(base, path, files.onDisk.get(path), stored)),
  ];
}
