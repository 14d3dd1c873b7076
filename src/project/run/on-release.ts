import { resolve } from 'node:path';
import { timelineOf } from '../../changelog/drafts/past';
import { replaceDrafts, withDefaultTitle, withStartMarker } from '../../changelog/drafts/update';
import { fingerprintAfter, hasMarker, isEntry } from '../../changelog/text/blocks';
import { assess, type Assessment, diff } from '../../gate/assess';
import { resolvePolicy } from '../../gate/options';
import { visibleSchema } from '../../schema/audience/visible-schema';
import { schemaFingerprint } from '../../schema/model/fingerprint';
import type { Schema } from '../../schema/model/schema';
import { printSnapshot } from '../../schema/model/snapshot';
import { realPath } from '../../sources/files/paths';
import { once } from '../../support/collections';
import { InputError } from '../../support/errors';
import { commitOfBaseline, commitsOfBaseline } from '../baseline/baseline';
import { checkedSnapshot } from '../baseline/checked-snapshot';
import { recoverSnapshot } from '../baseline/find-baseline';
import { isSchemaInGit } from '../baseline/schema-at-commit';
import { branchChangeset } from '../store/branch-changeset';
import { changelogFile } from '../store/changelog-file';
import { REPORT_KINDS } from '../store/options';
import { headSnapshotPath, withRecordedSources } from '../store/release-snapshot';
import { snapshotFile } from '../store/snapshot';
import { layOutSnapshot } from '../store/snapshot-layout';
import { markIfUnchanged, type OutputFile, readStored } from '../store/stored-files';
import { timelineAt } from './gate';
import type { RunInputs } from './inputs';
import type { RunPlan } from './plan';
import { assertNoLostReleases } from './stale-release';

// `writeOn: release`: a run only applies the gate. The `release` command writes the entry and advances the snapshot.

/** The schema for a missing snapshot: the one that the changelog ends at, or on a first run the baseline. */
async function initialSnapshotSchema({ project, loader, changelog, baseline, current }: RunInputs): Promise<Schema> {
  const newest = changelog.blocks.find(hasMarker);
  if (baseline.schema && (!newest || fingerprintAfter(newest) === schemaFingerprint(baseline.schema)))
    return baseline.schema;
  const recovered = (await recoverSnapshot(loader, project, changelog, current))?.schema;
  return recovered ? visibleSchema(recovered, project.settings.audience, 'the imported schema') : current;
}

/**
 * Keeps existing reports and creates missing ones: a committed report that every run rewrote would conflict between
 * branches. Only a `fingerprints` report that git does not track follows the current schema.
 */
async function reportsOf(
  { project, search, current, documents }: RunInputs,
  released: () => Promise<Schema>,
): Promise<OutputFile[]> {
  const { base, settings, today } = project;
  const files: OutputFile[] = [];
  for (const kind of REPORT_KINDS) {
    const given = settings.reports[kind];
    if (given === undefined) continue;
    const path = realPath(resolve(base, given));
    const stored = readStored(base, path);
    const followsSchema =
      kind === 'fingerprints' && ((await search.repositories.containing(path)?.ignores(path)) ?? true);
    if (stored !== undefined && !followsSchema) {
      files.push({ path, content: stored });
      continue;
    }
    const schema = followsSchema ? current : await released();
    const assessment = assess(diff(schema, schema), { options: resolvePolicy(), documents: [], today });
    const inputs = {
      settings: { ...settings, reports: { [kind]: given } },
      assessment,
      current: schema,
      documents,
      published: undefined,
      hadDraft: false,
    };
    files.push(...(await (await import('../store/reports')).reportFiles(base, inputs, search.warn)));
  }
  return files;
}

async function outputsOf(inputs: RunInputs, assessment: Assessment): Promise<OutputFile[]> {
  const { project, search, changelog, baseline, current } = inputs;
  const { base, output, snapshot = '', settings } = project;
  const checked = await checkedSnapshot(inputs.loader, project, changelog, current);
  if (checked?.isBehind)
    throw new InputError(
      `The last release in ${changelog.file} was cut off before its snapshot. Run \`graphql-changelog release\` without a version to finish it.`,
    );
  const released = once(async () => checked?.schema ?? initialSnapshotSchema(inputs));
  const blocks = changelog.blocks.some(hasMarker)
    ? changelog.blocks
    : withStartMarker(changelog, withDefaultTitle(changelog, changelog.blocks), schemaFingerprint(await released()));
  const isInGit = settings.baselineFrom === 'branch' && (await isSchemaInGit(search, project));
  const onDisk = readStored(base, snapshot);
  const stored = checked?.text ?? layOutSnapshot(printSnapshot(await released()));
  const branch = settings.reports.changeset && (await search.repositories.containing(output)?.currentBranch());
  return [
    changelogFile(output, changelog, replaceDrafts(changelog, { blocks, drafts: [] }), search.warn),
    ...(settings.reports.changeset && settings.role === 'owner'
      ? await branchChangeset(base, settings.reports.changeset, output, assessment, commitsOfBaseline(baseline), branch)
      : []),
    ...(await reportsOf(inputs, released)),
    markIfUnchanged(onDisk, {
      path: snapshot,
      content: withRecordedSources(stored, snapshot, isInGit ? project.pointers.schema : [], base),
    }),
    ...(isInGit || settings.baselineFrom !== 'branch' ? [] : [snapshotFile(base, headSnapshotPath(snapshot), current)]),
  ];
}

export async function planOnRelease(inputs: RunInputs): Promise<RunPlan> {
  const { project, changelog, baseline, before } = inputs;
  await assertNoLostReleases(project, changelog, baseline.commits);
  const entries = changelog.blocks.filter(isEntry);
  const commit = commitOfBaseline(baseline);
  return {
    timeline: commit
      ? await timelineAt(commitsOfBaseline(baseline), project.output, entries)
      : timelineOf(entries, before),
    outputs: (assessment) => outputsOf(inputs, assessment),
  };
}
