import { replaceDrafts, withDefaultTitle, withStartMarker } from '../../changelog/drafts/update';
import { hasMarker } from '../../changelog/text/blocks';
import { assess, type Assessment, diff } from '../../gate/assess';
import { resolvePolicy } from '../../gate/options';
import { schemaFingerprint } from '../../schema/model/fingerprint';
import { InputError } from '../../support/errors';
import { REPORT_KINDS } from '../store/options';
import { headSnapshotPath, withRecordedSources } from '../store/release-snapshot';
import { snapshotFile } from '../store/snapshot';
import { markIfUnchanged, type OutputFile } from '../store/stored-files';
import { branchChangeset, type Checkout } from './branch-changeset';
import { changelogOutput } from './changelog-output';
import type { LastRelease, PlanInputs } from './inputs';
import { snapshotBeforeIgnoredChanges } from './kept-snapshot';
import * as lazy from './lazy';

// `writeOn: release`: a run only applies the gate. The `release` command writes the entry and advances the snapshot.

export interface BetweenReleasesInputs extends PlanInputs {
  readonly lastRelease: LastRelease;
  /** Where a later branch will find this schema once it is merged. Undefined if the gate does not go by the trunk. */
  readonly schemaIsKeptIn: 'git' | 'moving snapshot' | undefined;
  readonly checkout: Checkout;
  /** Whether git would track the `fingerprints` report. */
  readonly tracksFingerprints: boolean;
}

/**
 * Keeps existing reports and creates missing ones: a committed report that every run rewrote would conflict between
 * branches. Only a `fingerprints` report that git does not track follows the current schema.
 */
function reportsOf(inputs: BetweenReleasesInputs): OutputFile[] {
  const { project, files, current, lastRelease } = inputs;
  return REPORT_KINDS.flatMap((kind) => {
    const path = files.reportPaths[kind];
    if (path === undefined) return [];
    const content = files.onDisk.get(path);
    const followsSchema = kind === 'fingerprints' && !inputs.tracksFingerprints;
    if (content !== undefined && !followsSchema) return { path, content };
    const schema = followsSchema ? current : lastRelease.schema;
    const assessment = assess(diff(schema, schema), { options: resolvePolicy(), documents: [], today: project.today });
    const onlyThis = { ...inputs, current: schema, files: { ...files, reportPaths: { [kind]: path }, published: [] } };
    return lazy.reports().reportFiles(onlyThis, { assessment, heading: project.settings, schema, hadDraft: false });
  });
}

export const cutOffError = (file: string): InputError =>
  new InputError(
    `The last release in ${file} was cut off before its snapshot. Run \`graphql-changelog release\` without a version to finish it.`,
  );

export function planBetweenReleases(inputs: BetweenReleasesInputs, assessment: Assessment): OutputFile[] {
  const { project, changelog, current, files, lastRelease, schemaIsKeptIn } = inputs;
  const { base, snapshot = '', settings } = project;
  if (lastRelease.isCutOff) throw cutOffError(changelog.file);
  const blocks = changelog.blocks.some(hasMarker)
    ? changelog.blocks
    : withStartMarker(changelog, withDefaultTitle(changelog), schemaFingerprint(lastRelease.schema));
  const sources = schemaIsKeptIn === 'git' ? project.pointers.schema : [];
  const movingSnapshot = (path: string): OutputFile =>
    snapshotFile(base, path, files.onDisk.get(path), snapshotBeforeIgnoredChanges(inputs, path, true) ?? current);
  const { changeset } = settings.reports;
  return [
    changelogOutput(inputs, replaceDrafts(changelog, { blocks, drafts: [] })),
    ...(changeset && settings.role === 'owner' ? branchChangeset(inputs, changeset, assessment, inputs.checkout) : []),
    ...reportsOf(inputs),
    markIfUnchanged(files.onDisk.get(snapshot), {
      path: snapshot,
      content: withRecordedSources(lastRelease.text, snapshot, sources, base),
    }),
    ...(schemaIsKeptIn === 'moving snapshot' ? [movingSnapshot(headSnapshotPath(snapshot))] : []),
  ];
}
