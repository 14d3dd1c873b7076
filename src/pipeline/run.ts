import { isMarked } from '../changelog/blocks';
import { knows, pastOf, survey } from '../changelog/survey';
import { titled, withStart } from '../changelog/update';
import { compareSchemas } from '../diff/compare';
import { parsePointers } from '../load/pointers';
import { forBaseline, type LoadContext, timed } from '../load/workspace';
import { commonGround } from '../model/common-ground';
import { schemaFingerprint } from '../model/fingerprint';
import { viewOf } from '../model/view';
import { assess, passes } from './assess';
import { findBaseline } from './find-baseline';
import { assessMerge } from './merge-diff';
import { operationsOf } from './operations';
import { outputsOf, reportGap } from './outputs';
import type { Outcome, Project } from './project';
import { readPublished } from './published';
import { readChangelog } from './stored-files';

/** The whole flow for one changelog. It reads, and returns what to write: only the host writes. */
export async function runProject(context: LoadContext, project: Project): Promise<Outcome> {
  const { options, output, today } = project;
  const current = viewOf(project.current.schema, options.audience, 'the current schema');
  const changelog = readChangelog(context, output);
  const baseline = await timed(context, 'load the baseline', () =>
    findBaseline(forBaseline(context, options.cache), project, changelog, current),
  );
  const documents = [...project.documents, ...(await operationsOf(context, parsePointers(options.operations)))];

  const isFirstRun = !baseline.schema;
  const [before, after] = commonGround(baseline.schema ?? current, current);
  // The changelog may know the baseline from before an audience was set.
  const readings = [before, baseline.whole ?? before];
  const fingerprint = schemaFingerprint(
    readings.find((schema) => knows(changelog.blocks, schemaFingerprint(schema))) ?? before,
  );
  const published = await readPublished(context, changelog, output, baseline, fingerprint);
  const found = survey({ ...changelog, blocks: titled(changelog, changelog.blocks) }, published, {
    fingerprint,
    name: baseline.name,
  });
  const circumstances = { options, documents, today, past: pastOf(found.history) };
  const assessment = await timed(context, 'compare', () =>
    baseline.merge
      ? assessMerge(before, baseline.merge.other, baseline.merge.ancestor, current, circumstances)
      : assess({ before, after, findings: compareSchemas(before, after) }, circumstances),
  );
  assessment.warnings.forEach(context.warn);
  const outcome = { baselineName: baseline.name, isFirstRun, assessment };
  if (!passes(assessment)) return { ...outcome, files: [] };

  const run = { context, project, changelog, baseline, assessment, current, documents };
  if (found.isGap && !isFirstRun) reportGap(run);
  const needsStart = isFirstRun || (options.baseline === undefined && !found.blocks.some(isMarked));
  const surveyed = needsStart
    ? { ...found, drafts: [], blocks: withStart(changelog, found.blocks, fingerprint) }
    : found;
  return { ...outcome, files: await timed(context, 'render', () => outputsOf(run, surveyed)) };
}
