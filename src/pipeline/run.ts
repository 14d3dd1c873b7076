import { type Block, type Entry, isMarked, reachedBy } from '../changelog/blocks';
import { createEntry, markerFor } from '../changelog/entry';
import { printStartMarker } from '../changelog/marker';
import type { Changelog } from '../changelog/parse';
import { pastOf, survey, type Survey } from '../changelog/survey';
import { printChangelog, replaceDrafts, titled, upToDateDraft, withStart } from '../changelog/update';
import type { Baseline } from '../load/baseline';
import { parsePointers } from '../load/pointers';
import type { LoadContext } from '../load/workspace';
import { commonGround } from '../model/common-ground';
import { schemaFingerprint } from '../model/fingerprint';
import { InputError } from '../support/errors';
import { assess, type Assessment, passes } from './assess';
import { findBaseline } from './find-baseline';
import { assessMerge } from './merge-diff';
import { operationsOf } from './operations';
import type { Outcome, Project } from './project';
import { snapshotFile } from './snapshot';
import { readChangelog, readPublished } from './stored-files';
import { compareSchemas } from '../diff/compare';

function reportGap(
  context: LoadContext,
  project: Project,
  changelog: Changelog,
  baseline: Baseline,
  assessment: Assessment,
): void {
  const { rules = {}, ignoreCoordinates = [] } = project.options;
  const fingerprint = schemaFingerprint(assessment.before);
  if (isOwnSnapshot(project, baseline)) {
    throw new InputError(
      `The snapshot ${baseline.name} is ahead of ${changelog.file}: an earlier run wrote it, but not its entry. ` +
        'Restore the previous snapshot, or set `baseline` to the previous schema for one run. ' +
        `To go on without that entry, put this line above the newest one:\n${printStartMarker(fingerprint)}`,
    );
  }
  // Ignored changes leave gaps by design.
  if (ignoreCoordinates.length > 0 || Object.values(rules).includes('ignore')) return;
  context.warn(
    `No entry of ${changelog.file} knows the baseline ${baseline.name}: there is a gap, and the changes that led to it are not listed.`,
  );
}

/** Whether the baseline is the snapshot on disk, which this very run replaces. */
function isOwnSnapshot({ snapshot, options }: Project, { files }: Baseline): boolean {
  return options.baseline === undefined && snapshot !== undefined && files.includes(snapshot);
}

interface Update {
  readonly blocks: readonly Block[];
  /** The entry from the baseline to the current schema, if there is one. */
  readonly entry: Entry | undefined;
}

function updateEntries(
  project: Project,
  changelog: Changelog,
  surveyed: Survey,
  baseline: Baseline,
  assessment: Assessment,
): Update {
  const heading = { ...project.options, date: project.today };
  const marker = markerFor(assessment, heading, surveyed.history[0]?.marker.id);
  const isKnown = surveyed.history.some((entry) => reachedBy(entry) === marker.to) && baseline.merge !== undefined;
  // The next baseline must be known even if no change is shown: after a merge, or when the snapshot moves on at once.
  const needsBridge =
    marker.from !== marker.to && !isKnown && (baseline.merge !== undefined || isOwnSnapshot(project, baseline));
  if (assessment.changes.length === 0 && !needsBridge)
    return { blocks: replaceDrafts(changelog, surveyed), entry: undefined };

  let entry = upToDateDraft(surveyed, marker);
  if (entry) return { blocks: surveyed.blocks, entry };
  const blocks = replaceDrafts(
    changelog,
    surveyed,
    (notes) => (entry = createEntry(marker, assessment, heading, notes, changelog.eol)),
  );
  return { blocks, entry };
}

/** The whole flow for one changelog. It reads, and returns what to write: only the host writes. */
export async function runProject(context: LoadContext, project: Project): Promise<Outcome> {
  const { options, output, snapshot, today } = project;
  const current = project.current.schema;
  const changelog = readChangelog(context, output);
  const baseline = await findBaseline(context, project, changelog, current);
  const isFirstRun = !baseline.schema;
  const documents = [...project.documents, ...(await operationsOf(context, parsePointers(options.operations)))];
  const published = await readPublished(context, baseline.commits, output);

  const [before, after] = commonGround(baseline.schema ?? current, current);
  const fingerprint = schemaFingerprint(before);
  const found = survey({ ...changelog, blocks: titled(changelog, changelog.blocks) }, published, {
    fingerprint,
    name: baseline.name,
  });
  const surveyed = isFirstRun ? { ...found, drafts: [], isGap: false } : found;
  const circumstances = { options, documents, today, past: pastOf(surveyed.history) };
  const assessment = baseline.merge
    ? assessMerge(before, baseline.merge.other, baseline.merge.ancestor, current, circumstances)
    : assess({ before, after, findings: compareSchemas(before, after) }, circumstances);
  assessment.warnings.forEach(context.warn);
  const outcome = { baselineName: baseline.name, isFirstRun, assessment };
  if (!passes(assessment)) return { ...outcome, files: [] };
  if (surveyed.isGap) reportGap(context, project, changelog, baseline, assessment);

  const needsStart =
    isFirstRun || (snapshot !== undefined && options.baseline === undefined && !surveyed.blocks.some(isMarked));
  const started = needsStart ? { ...surveyed, blocks: withStart(changelog, surveyed.blocks, fingerprint) } : surveyed;
  const { blocks } = updateEntries(project, changelog, started, baseline, assessment);
  const files = [
    { path: output, content: printChangelog(changelog, blocks) },
    ...(snapshot ? [snapshotFile(context, snapshot, current)] : []),
  ];
  return { ...outcome, files };
}
