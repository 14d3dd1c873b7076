import { createEntry, markerFor } from '../../changelog/drafts/entry';
import { joinNotes } from '../../changelog/drafts/join-notes';
import { publishedFactsOf } from '../../changelog/drafts/past';
import { assertHistoryKept, previousIdOf } from '../../changelog/drafts/restore';
import { printChangelog, replaceDrafts, withDefaultTitle } from '../../changelog/drafts/update';
import { type Block, type Entry, isEntry } from '../../changelog/text/blocks';
import { joinLines } from '../../changelog/text/lines';
import { bodyLines } from '../../changelog/text/notes';
import { headingsIn } from '../../changelog/text/placement';
import type { OperationDocument } from '../../diff/operations/executable-unit';
import { approvalKey } from '../../gate/approvals';
import { assess, type Assessment, type SchemaDiff } from '../../gate/assess';
import { versionNumbers } from '../../schema/deprecation/versions';
import { schemaFingerprint } from '../../schema/model/fingerprint';
import { unique } from '../../support/collections';
import { InputError } from '../../support/errors';
import { ledgerOf } from '../ledger/ledger';
import { withApprovalReasons } from '../ledger/reasons';
import type { PendingFile } from '../store/pending';
import { recordedSources, withRecordedSources } from '../store/release-snapshot';
import { snapshotFile } from '../store/snapshot';
import type { OutputFile } from '../store/stored-files';
import type { PlanInputs } from './inputs';
import { cutOffError } from './on-release';
import { describeUnapproved, describeUnplaced } from './release-warnings';
import { reportFiles, type ReportSubject } from './reports';

export interface ReleaseInputs extends PlanInputs {
  /** From the last release to the schema that is released. */
  readonly schemaDiff: SchemaDiff;
  /** The snapshot is still the one before the newest entry. */
  readonly isSnapshotBehind: boolean;
  /** The changelog's newest entry is committed, so its release has ended. */
  readonly isNewestCommitted: boolean;
  readonly pending: readonly PendingFile[];
  /** A client's operations at the last release. */
  readonly previousDocuments: readonly OperationDocument[];
}

export interface ReleaseRequest {
  readonly version: string | undefined;
  /** `--allow-existing`, with which a job releases a tag and then takes the result to the trunk itself. */
  readonly allowsExisting: boolean;
}

/** What `release` does for one changelog. */
export interface ReleasePlan {
  /**
   * `unfinished`: an interrupted release is completed. `done`: it is already written. `empty`: there is nothing to
   * release.
   */
  readonly state: 'new' | 'unfinished' | 'done' | 'empty';
  /** The entry's text, without its markers. */
  readonly text: string;
  /** The files to write, in an order that lets an interrupted release be finished. */
  readonly files: readonly OutputFile[];
  /** The note and approval files, to be deleted after `files` are written. */
  readonly consumed: readonly PendingFile[];
  /** Those of them that an earlier entry has published. */
  readonly usedBefore: readonly PendingFile[];
  readonly assessment: Assessment;
  readonly warnings: readonly string[];
}

const bodyOf = ({ text }: Entry): string => `${joinLines(bodyLines(text)).trim().replaceAll('\r', '')}\n`;

function namesVersion(block: Block, version: string): boolean {
  const bare = (text: string): string => text.replace(/^v(?=\d)/i, '').toLowerCase();
  const wanted = bare(version.replace(/^\S+@(?=v?\d)/, ''));
  // An entry's other headings belong to its notes.
  const headings = headingsIn(block.text).slice(0, isEntry(block) ? 1 : undefined);
  return headings.some(({ level, text }) => {
    const title = bare(text.replace(/[\\`]|<small>/g, '').replace(/^\[?((version |release |\S+@)(?=v?\d))?/i, ''));
    return level <= 3 && title.startsWith(wanted) && /^($|[\s\]:])/.test(title.slice(wanted.length));
  });
}

export function versionTakenError(file: string, version: string): InputError {
  return new InputError(`${file} already has the version ${version}. Give a new one. Nothing was written.`);
}

/** The newest entry, if its release was cut off. The changelog is written first, so it shows how far a release got. */
function unfinishedRelease(inputs: ReleaseInputs, version: string | undefined): Entry | undefined {
  const { changelog, schemaDiff, pending, isSnapshotBehind, isNewestCommitted } = inputs;
  const newest = changelog.blocks.find(isEntry);
  if (!newest) return undefined;
  const isSameSchema = newest.marker.to === schemaFingerprint(schemaDiff.after);
  const isSameVersion = version === undefined || namesVersion(newest, version);
  if (!isSnapshotBehind) {
    const hasLeftovers = pending.some(({ key }) => newest.marker.used.includes(key));
    return isSameSchema && isSameVersion && hasLeftovers && !isNewestCommitted ? newest : undefined;
  }
  if (!isSameSchema) {
    throw new InputError(
      `The release of ${newest.marker.date} in ${changelog.file} was cut off, and the schema has changed since. ` +
        `Take that entry out, then release again. If it is published, run \`graphql-changelog release\` on the schema that it was written for.`,
    );
  }
  if (isSameVersion) return newest;
  throw cutOffError(changelog.file);
}

function reportsAndSnapshot(inputs: ReleaseInputs, subject: ReportSubject): OutputFile[] {
  const { project, current, files } = inputs;
  const { base, snapshot = '' } = project;
  const stored = files.onDisk.get(snapshot);
  const { content } = snapshotFile(base, snapshot, stored, current);
  return [
    ...reportFiles(inputs, subject),
    { path: snapshot, content: withRecordedSources(content, snapshot, recordedSources(stored ?? '', snapshot), base) },
  ];
}

/** Plans one entry for the net change since the last release. */
export function planRelease(inputs: ReleaseInputs, { version, allowsExisting }: ReleaseRequest): ReleasePlan {
  const { project, changelog, schemaDiff, documents, previousDocuments } = inputs;
  const { settings, today } = project;
  const entries = changelog.blocks.filter(isEntry);
  const unfinished = unfinishedRelease(inputs, version);
  const published = unfinished ? entries.slice(1) : entries;
  const pending = inputs.pending.filter(({ key }) => unfinished?.marker.used.includes(key) ?? true);
  const ledger = ledgerOf({ published, unpublished: [] }, { pending, allow: settings.allow }, []);
  const approvals = ledger.approvals.filter(({ status }) => status === 'open');
  const notes = ledger.notes.filter(({ status }) => status === 'open').map(({ file }) => file);
  // The same facts as the gate had, so that what it has let pass is no fault here.
  const past = publishedFactsOf(published, settings.deprecation ? changelog.blocks : []);
  const options = {
    ...settings,
    allow: [],
    version: versionNumbers(version ?? '').length > 0 ? version : settings.version,
  };
  const { assessment, unplaced } = withApprovalReasons(
    assess(schemaDiff, { options, documents, previousDocuments, today, past }),
    approvals,
  );
  const heading = { title: settings.title, version, date: today };
  const subject = { assessment, heading, schema: inputs.current, hadDraft: false, isNewEntry: true };
  const nothing = { text: '', files: [], consumed: [], usedBefore: [], assessment, warnings: [] };
  if (unfinished) {
    // Reports are written before the snapshot, so an interrupted release that wrote the snapshot has them already.
    const files = reportsAndSnapshot(inputs, { ...subject, isNewEntry: inputs.isSnapshotBehind });
    return { ...nothing, state: 'unfinished', text: bodyOf(unfinished), files, consumed: pending };
  }

  const isEmpty = assessment.changes.length + notes.length === 0;
  // Only our own entry says that a version is released. Another tool may have its section for the same version.
  const existing = version === undefined ? undefined : entries.find((entry) => namesVersion(entry, version));
  if (version !== undefined && existing) {
    if (allowsExisting) return { ...nothing, state: 'done', text: bodyOf(existing) };
    if (isEmpty && existing === entries[0]) return { ...nothing, state: 'done' };
    throw versionTakenError(changelog.file, version);
  }
  if (isEmpty) return { ...nothing, state: 'empty' };

  const open = new Set([...notes, ...approvals.map(({ file }) => file)]);
  const usedBefore = pending.filter((file) => !open.has(file));
  const marker = {
    ...markerFor(assessment, heading, previousIdOf(entries)),
    approvals: unique(
      approvals.filter((approval) => approval.file ?? !unplaced.includes(approval)).map(approvalKey),
    ).sort(),
    used: pending.filter((file) => open.has(file)).map(({ key }) => key),
  };
  const split = { blocks: withDefaultTitle(changelog), drafts: [] };
  const texts = notes.map(({ text }) => text);
  const entry = createEntry(marker, assessment, heading, joinNotes(changelog, split, texts), changelog.eol);
  const blocks = replaceDrafts(changelog, split, entry);
  assertHistoryKept(changelog.file, entries, blocks);
  const isShared = version !== undefined && changelog.blocks.some((block) => namesVersion(block, version));
  return {
    state: 'new',
    text: bodyOf(entry),
    files: [
      { path: project.output, content: printChangelog(changelog, blocks) },
      ...reportsAndSnapshot(inputs, subject),
    ],
    consumed: pending,
    usedBefore,
    assessment,
    warnings: [
      ...describeUnapproved(assessment, settings),
      ...unplaced.map((approval) => describeUnplaced(project.base, approval)),
      ...(isShared
        ? [`${changelog.file} has a section for ${version} that is not ours. The entry stands beside it.`]
        : []),
    ],
  };
}
