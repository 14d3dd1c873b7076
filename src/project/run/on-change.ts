import { existsSync } from 'node:fs';
import { createEntry, markerFor } from '../../changelog/drafts/entry';
import { warnOfRepeats } from '../../changelog/drafts/repeats';
import { assertHistoryKept, previousIdOf } from '../../changelog/drafts/restore';
import { type DraftSplit, mentionsFingerprint, splitDraftsFromPublished } from '../../changelog/drafts/split-drafts';
import { replaceDrafts, upToDateDraft, withDefaultTitle, withStartMarker } from '../../changelog/drafts/update';
import { type Block, type Entry, fingerprintAfter, hasMarker, isEntry } from '../../changelog/text/blocks';
import { printStartMarker } from '../../changelog/text/marker';
import { compareSchemas } from '../../diff/compare/compare';
import type { Assessment } from '../../gate/assess';
import { ignoresChanges } from '../../gate/options';
import { withoutDeletionDates } from '../../schema/model/deletion-date';
import { schemaFingerprint } from '../../schema/model/fingerprint';
import { withoutLaterDetails } from '../../schema/model/later-details';
import type { Schema } from '../../schema/model/schema';
import { unique } from '../../support/collections';
import { InputError } from '../../support/errors';
import { commitOfBaseline } from '../baseline/baseline';
import { readPublishedChangelogs } from '../baseline/published';
import { changelogFile } from '../store/changelog-file';
import { Changesets } from '../store/changesets';
import { notUsedBy } from '../store/pending';
import { headSnapshotPath } from '../store/release-snapshot';
import { snapshotFile } from '../store/snapshot';
import type { OutputFile } from '../store/stored-files';
import type { RunInputs } from './inputs';
import type { RunPlan } from './plan';

// `writeOn: change`: each run updates the snapshot and the branch's draft, which is its entry that is not yet
// published.

/**
 * The baseline's fingerprint as the changelog records it. A marker written before `audience` was set has that of the
 * unfiltered schema, one of format 1 ignores deletion dates, and an early one the later details.
 */
function baselineFingerprint({ changelog, before, baseline }: RunInputs): string {
  const isKnown = (schema: Schema): boolean => mentionsFingerprint(changelog.blocks, schemaFingerprint(schema));
  const earlyForms = (early: Schema): Schema[] => [early, withoutDeletionDates(early)];
  return schemaFingerprint(
    [before, baseline.whole ?? before].find(isKnown) ?? earlyForms(withoutLaterDetails(before)).find(isKnown) ?? before,
  );
}

/** A first run marks where the changelog starts. So does a snapshot's first run on a changelog without markers. */
function needsStartMarker({ settings, baseline }: RunInputs, { blocks }: DraftSplit): boolean {
  return !baseline.schema || (settings.baselineFrom === 'snapshot' && !blocks.some(hasMarker));
}

/** Whether the baseline is the snapshot on disk, which this very run replaces. */
function isOwnSnapshot({ project: { snapshot }, settings, baseline }: RunInputs): boolean {
  return settings.baselineFrom === 'snapshot' && snapshot !== undefined && baseline.files.includes(snapshot);
}

function reportGap(inputs: RunInputs): void {
  const { settings, changelog, baseline, before, search } = inputs;
  if (isOwnSnapshot(inputs)) {
    throw new InputError(
      `The snapshot ${baseline.name} is ahead of ${changelog.file}: an earlier run wrote it, but not its entry. ` +
        'Restore the previous snapshot, or set `baseline` to the previous schema for one run. ' +
        `To go on without that entry, put this line above the newest one:\n${printStartMarker(schemaFingerprint(before))}`,
    );
  }
  // Ignored changes leave gaps by design.
  if (ignoresChanges(settings)) return;
  search.warn(
    `No entry of ${changelog.file} knows the baseline ${baseline.name}: there is a gap, and the changes that led to it are not listed.`,
  );
}

/** Whether the fingerprint moves though nothing counts as a change, as when a subgraph drops federation's `@cost`. */
function differsUnseen({ before, after }: Assessment): boolean {
  return schemaFingerprint(before) !== schemaFingerprint(after) && compareSchemas(before, after).length === 0;
}

/**
 * An early snapshot that lacks details of the schema stays as it is, as long as git has them and no entry is written.
 * Replacing it takes an entry, whose marker has the new fingerprint.
 */
function earlySnapshotToKeep({ before, current }: RunInputs, { drafts }: DraftSplit): Schema | undefined {
  const { stored, laterDetails } = before;
  if (!stored || laterDetails !== 'recovered' || drafts.length > 0) return undefined;
  const headerOf = ({ isForAudience, missingFeatures }: Schema): string => [isForAudience, missingFeatures].join();
  return headerOf(stored) === headerOf(current) ? stored : undefined;
}

interface UpdatedEntries {
  readonly blocks: readonly Block[];
  /** The entry from the baseline to the current schema, if there is one. */
  readonly entry?: Entry;
}

function updateEntries(
  inputs: RunInputs,
  assessment: Assessment,
  split: DraftSplit,
  changesets: Changesets | undefined,
): UpdatedEntries {
  const { project, changelog, baseline, pending } = inputs;
  const { drafts, history } = split;
  const heading = { ...project.settings, date: project.today };
  const hasChanges = assessment.changes.length > 0;
  // A pending note is included only once there are changes. From then on it is part of the entry, like a note typed
  // there.
  const notes = hasChanges
    ? notUsedBy([...drafts, ...history], pending).filter(({ change }) => change === undefined)
    : [];
  const used = unique([...drafts.flatMap(({ marker }) => marker.used), ...notes.map(({ key }) => key)]);
  const markerWithoutChangeset = {
    ...markerFor(assessment, heading, previousIdOf(history), changesets?.identity),
    used,
  };
  const settled = split.blocks.filter((block) => !drafts.some((draft) => draft === block));
  // After a merge, or when the baseline moves on without a change to tell, write an entry all the same. The next run
  // must find its baseline's fingerprint in a marker.
  const hasEarlySnapshot = project.snapshot !== undefined && inputs.before.stored !== undefined;
  const movesUnseen = hasEarlySnapshot ? !earlySnapshotToKeep(inputs, split) : !hasChanges && differsUnseen(assessment);
  const { to } = markerWithoutChangeset;
  const newest = settled.find(hasMarker);
  const needsEmptyEntry = baseline.merge
    ? !newest || fingerprintAfter(newest) !== to
    : (isOwnSnapshot(inputs) || movesUnseen) && !mentionsFingerprint(settled, to);
  if (!hasChanges && !needsEmptyEntry) return { blocks: replaceDrafts(changelog, split) };

  let entry = upToDateDraft(changelog, split, markerWithoutChangeset);
  if (entry) return { blocks: split.blocks, entry };
  const marker = {
    ...markerWithoutChangeset,
    changeset: hasChanges ? changesets?.nameFor(markerWithoutChangeset) : undefined,
  };
  const create = (text: string): Entry => (entry = createEntry(marker, assessment, heading, text, changelog.eol));
  return {
    blocks: replaceDrafts(
      changelog,
      split,
      create,
      notes.map(({ text }) => text),
    ),
    entry,
  };
}

/** The files to write. The snapshot comes last, so that an interrupted run is repeated from the same baseline. */
async function outputsOf(inputs: RunInputs, assessment: Assessment, split: DraftSplit): Promise<OutputFile[]> {
  const { project, search, changelog, baseline, current, documents } = inputs;
  const { base, output, snapshot, settings } = project;
  const { changeset, ...reports } = settings.reports;
  const changesets = changeset && new Changesets(base, changeset, output, split);
  const { blocks, entry } = updateEntries(inputs, assessment, split, changesets);
  assertHistoryKept(changelog.file, split.history, blocks);
  const [published] = baseline.commits;
  const forReports = {
    settings,
    assessment,
    current,
    documents,
    published,
    hadDraft: split.drafts.length > 0,
    newest: split.history[0]?.marker,
  };
  // Also update a head snapshot left by `writeOn: release`. It would be a stale baseline if the project switched back.
  const snapshots = snapshot ? [...[headSnapshotPath(snapshot)].filter(existsSync), snapshot] : [];
  return [
    changelogFile(output, changelog, blocks, search.warn),
    ...((await changesets?.files(entry, assessment, commitOfBaseline(baseline))) ?? []),
    ...(Object.values(reports).some(Boolean)
      ? await (await import('../store/reports')).reportFiles(base, forReports, search.warn)
      : []),
    ...snapshots.map((path) => snapshotFile(base, path, (!entry && earlySnapshotToKeep(inputs, split)) || current)),
  ];
}

export async function planOnChange(inputs: RunInputs): Promise<RunPlan> {
  const { project, search, changelog, baseline } = inputs;
  const fingerprint = baselineFingerprint(inputs);
  const published = await readPublishedChangelogs(changelog, project.output, baseline, fingerprint, search.warn);
  const withTitle = { ...changelog, blocks: withDefaultTitle(changelog, changelog.blocks) };
  const found = splitDraftsFromPublished(withTitle, published, { fingerprint, name: baseline.name });
  return {
    timeline: { published: found.history, unpublished: [] },
    outputs(assessment) {
      if (found.isGap && baseline.schema) reportGap(inputs);
      if (baseline.merge) {
        const isInEach = ({ marker }: Entry): boolean =>
          published.every(({ blocks }) => blocks.some((block) => isEntry(block) && block.marker.id === marker.id));
        warnOfRepeats(
          { ...changelog, blocks: found.history },
          found.history.filter((entry) => !isInEach(entry)),
          search.warn,
        );
      }
      const split = needsStartMarker(inputs, found)
        ? { ...found, drafts: [], blocks: withStartMarker(changelog, found.blocks, fingerprint) }
        : found;
      return outputsOf(inputs, assessment, split);
    },
  };
}
