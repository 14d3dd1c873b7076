import type { Assessment } from '../assess/assess';
import type { Baseline } from '../baseline/baseline';
import type { Block, Entry } from '../changelog/blocks';
import { createEntry, markerFor } from '../changelog/entry';
import { printStartMarker } from '../changelog/marker';
import type { Changelog } from '../changelog/parse';
import { knows, type Survey } from '../changelog/survey';
import { printChangelog, replaceDrafts, upToDateDraft } from '../changelog/update';
import { displayPath } from '../files/paths';
import { schemaFingerprint } from '../model/fingerprint';
import type { Schema } from '../model/schema';
import type { OperationDocument } from '../operations/unit';
import { Changesets } from '../store/changesets';
import { snapshotFile } from '../store/snapshot';
import type { OutputFile } from '../store/stored-files';
import { remember } from '../support/collections';
import { InputError } from '../support/errors';
import type { Warn } from '../support/messages';
import type { Project } from './project';
import type { Memory } from './workspace';

/** A run that has passed the gate. */
export interface Run {
  readonly project: Project;
  readonly changelog: Changelog;
  readonly baseline: Baseline;
  readonly assessment: Assessment;
  /** As the audience sees it, and with all that its source can tell. */
  readonly current: Schema;
  readonly documents: readonly OperationDocument[];
}

/** Whether the baseline is the snapshot on disk, which this very run replaces. */
function isOwnSnapshot({ project: { snapshot, options }, baseline }: Run): boolean {
  return options.baseline === undefined && snapshot !== undefined && baseline.files.includes(snapshot);
}

export function reportGap(run: Run, warn: Warn): void {
  const { project, changelog, baseline, assessment } = run;
  if (isOwnSnapshot(run)) {
    throw new InputError(
      `The snapshot ${baseline.name} is ahead of ${changelog.file}: an earlier run wrote it, but not its entry. ` +
        'Restore the previous snapshot, or set `baseline` to the previous schema for one run. ' +
        `To go on without that entry, put this line above the newest one:\n${printStartMarker(schemaFingerprint(assessment.before))}`,
    );
  }
  const { rules = {}, ignoreCoordinates = [] } = project.options;
  // Ignored changes leave gaps by design.
  if (ignoreCoordinates.length > 0 || Object.values(rules).includes('ignore')) return;
  warn(
    `No entry of ${changelog.file} knows the baseline ${baseline.name}: there is a gap, and the changes that led to it are not listed.`,
  );
}

interface Update {
  readonly blocks: readonly Block[];
  /** The entry from the baseline to the current schema, if there is one. */
  readonly entry?: Entry;
}

function updateEntries(run: Run, surveyed: Survey, changesets: Changesets | undefined): Update {
  const { project, changelog, baseline, assessment } = run;
  const { options, today } = project;
  const heading = { ...options, date: today };
  const plain = markerFor(assessment, heading, surveyed.history[0]?.marker.id, changesets?.identity);
  const settled = surveyed.blocks.filter((block) => !surveyed.drafts.some((draft) => draft === block));
  const hasChanges = assessment.changes.length > 0;
  // The next baseline must be known even if no change is shown: after a merge, or when the snapshot moves on at once.
  const needsBridge = (baseline.merge !== undefined || isOwnSnapshot(run)) && !knows(settled, plain.to);
  if (!hasChanges && !needsBridge) return { blocks: replaceDrafts(changelog, surveyed) };

  let entry = upToDateDraft(changelog, surveyed, plain);
  if (entry) return { blocks: surveyed.blocks, entry };
  const marker = { ...plain, changeset: hasChanges ? changesets?.nameFor(plain) : undefined };
  const create = (notes: string): Entry => (entry = createEntry(marker, assessment, heading, notes, changelog.eol));
  return { blocks: replaceDrafts(changelog, surveyed, create), entry };
}

/** Two outputs in one file, or an output in place of the schema, would lose data. */
function refuseOverlap({ project, baseline }: Run, files: readonly OutputFile[], claims: Memory['claims']): void {
  const inputs = [...project.current.files, ...baseline.files.filter((path) => path !== project.snapshot)];
  for (const [index, { path }] of files.entries()) {
    const isTaken = remember(claims, path, () => project.output) !== project.output;
    if (!isTaken && !inputs.includes(path) && files.findIndex((other) => other.path === path) === index) continue;
    throw new InputError(
      `${displayPath(project.base, path)} is an output, and also a schema or another output. ` +
        'Give each changelog, `snapshot` and report a file of its own.',
    );
  }
}

/** Every file of the run, the changelog first. */
export async function outputsOf(run: Run, surveyed: Survey, memory: Memory, warn: Warn): Promise<OutputFile[]> {
  const { changelog, baseline, assessment, current, documents } = run;
  const { base, output, snapshot, options } = run.project;
  const { changeset, json, html, fingerprints } = options.reports ?? {};
  const changesets = changeset && new Changesets(base, changeset, output, surveyed);
  const { blocks, entry } = updateEntries(run, surveyed, changesets);
  const [published] = baseline.commits;
  const forReports = { options, assessment, current, documents, published, hadDraft: surveyed.drafts.length > 0 };
  const files = [
    { path: output, content: printChangelog(changelog, blocks) },
    ...((await changesets?.files(entry, assessment, published ?? baseline.tip)) ?? []),
    ...(snapshot ? [snapshotFile(base, snapshot, current, memory.definitions)] : []),
    ...((json ?? html ?? fingerprints)
      ? await (await import('../store/reports')).reportFiles(base, forReports, warn)
      : []),
  ];
  refuseOverlap(run, files, memory.claims);
  return files;
}
