import { assess, passes, warningsOf } from '../assess/assess';
import { assessMerge } from '../assess/merge-diff';
import { viewOf } from '../audience/view';
import type { Baseline } from '../baseline/baseline';
import { findBaseline } from '../baseline/find-baseline';
import { readPublished } from '../baseline/published';
import { isMarked } from '../changelog/blocks';
import type { Changelog } from '../changelog/parse';
import { pastOf } from '../changelog/past';
import { knows, type Survey, survey } from '../changelog/survey';
import { titled, withStart } from '../changelog/update';
import { commonGround } from '../diff/common-ground';
import { compareSchemas } from '../diff/compare';
import { operationsOf } from '../load/operations';
import { likeOwn } from '../load/project-pointers';
import { schemaFingerprint } from '../model/fingerprint';
import type { Schema } from '../model/schema';
import { readChangelog } from '../store/stored-files';
import { type Log, timed, type Warn } from '../support/messages';
import { warnOfEditedOperations } from './edited-operations';
import { assessAgainst } from './other-gates';
import { outputsOf, reportGap } from './outputs';
import type { Outcome, Project } from './project';
import type { Workspace } from './workspace';

/** The fingerprint by which the changelog knows the baseline, which may be that from before an audience was set. */
function fingerprintIn(changelog: Changelog, seen: Schema, whole: Schema = seen): string {
  const isKnown = (schema: Schema): boolean => knows(changelog.blocks, schemaFingerprint(schema));
  return schemaFingerprint([seen, whole].find(isKnown) ?? seen);
}

/** A first run marks where the changelog starts. So does a snapshot's first run on a changelog without markers. */
function needsStart({ options }: Project, baseline: Baseline, { blocks }: Survey): boolean {
  const usesSnapshot = options.baseline === undefined;
  return !baseline.schema || (usesSnapshot && !blocks.some(isMarked));
}

/** The whole flow for one changelog. It reads, and returns what to write: only the host writes. */
export async function runProject(project: Project, workspace: Workspace, warn: Warn, log: Log): Promise<Outcome> {
  const { options, base, output, today } = project;
  const current = viewOf(project.current.schema, options.audience, 'the current schema');
  const changelog = readChangelog(base, output);
  const loader = workspace.baselineLoader(base, warn, log, options.cache);
  const baseline = await timed(log, 'load the baseline', () => findBaseline(loader, project, changelog, current));
  const operations = likeOwn(options.operations, project.pointers);
  const documents = [...project.documents, ...(await operationsOf(loader.search, operations, log))];

  const [before, after] = commonGround(baseline.schema ?? current, current);
  const fingerprint = fingerprintIn(changelog, before, baseline.whole);
  const published = await readPublished(changelog, output, baseline, fingerprint, warn);
  const withTitle = { ...changelog, blocks: titled(changelog, changelog.blocks) };
  const found = survey(withTitle, published, { fingerprint, name: baseline.name });

  const circumstances = { options, documents, today, past: pastOf(found.history) };
  const assessment = await timed(log, 'compare', () =>
    baseline.merge
      ? assessMerge(before, baseline.merge.other, baseline.merge.ancestor, current, circumstances)
      : assess({ before, after, findings: compareSchemas(before, after) }, circumstances),
  );
  const gates = [{ baselineName: baseline.name, assessment }];
  for (const other of baseline.others ?? [])
    gates.push({
      baselineName: other.name,
      assessment: await assessAgainst(other, current, circumstances, output, found.history),
    });
  warningsOf(
    assessment,
    gates.map((gate) => gate.assessment),
  ).forEach(warn);
  const isFirstRun = !baseline.schema;
  const failed = gates.find((gate) => !passes(gate.assessment));
  if (failed) return { ...failed, isFirstRun, files: [] };

  const outcome = { baselineName: baseline.name, isFirstRun, assessment };
  const commit = baseline.commits[0] ?? baseline.tip;
  if (commit)
    await warnOfEditedOperations(
      loader.search,
      [...project.pointers.documents, ...operations],
      commit,
      assessment,
      circumstances,
    );

  const run = { project, changelog, baseline, assessment, current, documents };
  if (found.isGap && !isFirstRun) reportGap(run, warn);
  const surveyed = needsStart(project, baseline, found)
    ? { ...found, drafts: [], blocks: withStart(changelog, found.blocks, fingerprint) }
    : found;
  return { ...outcome, files: await timed(log, 'render', () => outputsOf(run, surveyed, workspace.memory, warn)) };
}
