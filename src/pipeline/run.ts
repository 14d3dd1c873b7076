import { type Block, type Entry, isMarked, reachedBy } from '../changelog/blocks';
import { createEntry, markerFor } from '../changelog/entry';
import { printStartMarker } from '../changelog/marker';
import type { Changelog } from '../changelog/parse';
import { pastOf, survey, type Survey } from '../changelog/survey';
import { printChangelog, replaceDrafts, titled, upToDateDraft, withStart } from '../changelog/update';
import { compareSchemas } from '../diff/compare';
import type { Baseline } from '../load/baseline';
import { displayPath } from '../load/file-tree';
import { parsePointers } from '../load/pointers';
import type { LoadContext } from '../load/workspace';
import { commonGround } from '../model/common-ground';
import { schemaFingerprint } from '../model/fingerprint';
import { viewOf } from '../model/view';
import { InputError } from '../support/errors';
import { assess, type Assessment, passes } from './assess';
import { Changesets } from './changesets';
import { findBaseline } from './find-baseline';
import { assessMerge } from './merge-diff';
import { operationsOf } from './operations';
import type { Outcome, Project } from './project';
import { snapshotFile } from './snapshot';
import { type OutputFile, readChangelog, readPublished } from './stored-files';

/** A run that has passed the gate. */
interface Run {
  readonly context: LoadContext;
  readonly project: Project;
  readonly changelog: Changelog;
  readonly baseline: Baseline;
  readonly assessment: Assessment;
}

/** Whether the baseline is the snapshot on disk, which this very run replaces. */
function isOwnSnapshot({ project: { snapshot, options }, baseline }: Run): boolean {
  return options.baseline === undefined && snapshot !== undefined && baseline.files.includes(snapshot);
}

function reportGap(run: Run): void {
  const { context, project, changelog, baseline, assessment } = run;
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
  context.warn(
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
  const plain = markerFor(assessment, heading, surveyed.history[0]?.marker.id, options.reports?.changeset?.package);
  const hasChanges = assessment.changes.length > 0;
  // The next baseline must be known even if no change is shown: after a merge, or when the snapshot moves on at once.
  const needsBridge = baseline.merge
    ? !surveyed.history.some((entry) => reachedBy(entry) === plain.to)
    : isOwnSnapshot(run);
  if (!hasChanges && (plain.from === plain.to || !needsBridge)) return { blocks: replaceDrafts(changelog, surveyed) };

  let entry = upToDateDraft(changelog, surveyed, plain);
  if (entry) return { blocks: surveyed.blocks, entry };
  const marker = { ...plain, changeset: hasChanges ? changesets?.nameFor(plain.id) : undefined };
  const create = (notes: string): Entry => (entry = createEntry(marker, assessment, heading, notes, changelog.eol));
  return { blocks: replaceDrafts(changelog, surveyed, create), entry };
}

/** Two outputs in one file, or an output in place of the schema, would lose data. */
function refuseOverlap({ context, project, baseline }: Run, files: readonly OutputFile[]): void {
  const inputs = [...project.current.files, ...baseline.files.filter((path) => path !== project.snapshot)];
  const clash = files.find(
    ({ path }, index) => inputs.includes(path) || files.findIndex((other) => other.path === path) < index,
  );
  if (!clash) return;
  throw new InputError(
    `${displayPath(context.base, clash.path)} is both an output and another output or a schema. Give the changelog, \`snapshot\` and each report a file of its own.`,
  );
}

/** The whole flow for one changelog. It reads, and returns what to write: only the host writes. */
export async function runProject(context: LoadContext, project: Project): Promise<Outcome> {
  const { options, output, snapshot, today } = project;
  const current = viewOf(project.current.schema, options.audience, 'the current schema');
  const changelog = readChangelog(context, output);
  const baseline = await findBaseline(context, project, changelog, current);
  const documents = [...project.documents, ...(await operationsOf(context, parsePointers(options.operations)))];
  const published = await readPublished(context, baseline.commits, output);

  const isFirstRun = !baseline.schema;
  const [before, after] = commonGround(baseline.schema ?? current, current);
  const fingerprint = schemaFingerprint(before);
  const found = survey({ ...changelog, blocks: titled(changelog, changelog.blocks) }, published, {
    fingerprint,
    name: baseline.name,
  });
  const circumstances = { options, documents, today, past: pastOf(found.history) };
  const assessment = baseline.merge
    ? assessMerge(before, baseline.merge.other, baseline.merge.ancestor, current, circumstances)
    : assess({ before, after, findings: compareSchemas(before, after) }, circumstances);
  assessment.warnings.forEach(context.warn);
  const outcome = { baselineName: baseline.name, isFirstRun, assessment };
  if (!passes(assessment)) return { ...outcome, files: [] };

  const run = { context, project, changelog, baseline, assessment };
  if (found.isGap && !isFirstRun) reportGap(run);
  const needsStart = isFirstRun || (options.baseline === undefined && !found.blocks.some(isMarked));
  const surveyed = needsStart
    ? { ...found, drafts: [], blocks: withStart(changelog, found.blocks, fingerprint) }
    : found;
  const { changeset, json, html } = options.reports ?? {};
  const changesets = changeset && new Changesets(context, changeset, output, surveyed);
  const { blocks, entry } = updateEntries(run, surveyed, changesets);
  const files = [
    { path: output, content: printChangelog(changelog, blocks) },
    ...(changesets?.files(entry, !surveyed.drafts.some((draft) => draft === entry), assessment) ?? []),
    ...(snapshot ? [snapshotFile(context, snapshot, current)] : []),
    ...((json ?? html)
      ? await (
          await import('./reports')
        ).reportFiles(context, options, baseline, assessment, surveyed.drafts.length > 0)
      : []),
  ];
  refuseOverlap(run, files);
  return { ...outcome, files };
}
