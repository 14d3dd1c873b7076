import { hasMarker } from '../../changelog/text/blocks';
import type { Assessment } from '../../gate/assess';
import { printSnapshot } from '../../schema/model/snapshot';
import { displayPath } from '../../sources/files/paths';
import { getOrCreate } from '../../support/collections';
import { InputError } from '../../support/errors';
import type { Baseline } from '../baseline/baseline';
import { checkedLastRelease } from '../baseline/checked-snapshot';
import { recoverSnapshot } from '../baseline/missing-snapshot';
import { endsAtSchema } from '../ledger/recorded-fingerprint';
import type { LastRelease, PlanInputs } from '../plan/inputs';
import { planOnChange } from '../plan/on-change';
import { type Project, snapshotPaths } from '../project';
import { gitHoldsSchema } from '../revision/git-holds-schema';
import type { Revisions } from '../revision/revisions';
import { changesetPaths, readSideFiles } from '../revision/side-files';
import { layOutSnapshot } from '../store/snapshot-layout';
import type { OutputFile } from '../store/stored-files';
import type { RunInputs } from './inputs';
import type { WatchMemory } from './workspace';

// Reads all that a plan needs, and hands it over as data.

/** For a missing snapshot: the schema that the changelog ends at, or on a first run the baseline. */
async function firstSnapshot(revisions: Revisions, { schema: baseline }: Baseline): Promise<LastRelease> {
  const { blocks } = revisions.changelog;
  const isBaseline = baseline && (!blocks.some(hasMarker) || endsAtSchema(blocks, baseline, undefined));
  const found = isBaseline ? baseline : (await recoverSnapshot(revisions))?.schema;
  const schema = found ? revisions.visible(found, 'the imported schema') : revisions.current;
  return { schema, text: layOutSnapshot(printSnapshot(schema)) };
}

/** The files of a run that has passed the gate, the changelog first. */
export async function planOutputs(inputs: RunInputs, assessment: Assessment): Promise<OutputFile[]> {
  const { revisions, comparisons, from, changelog, documents, split } = inputs;
  const { project, access, current, repository } = revisions;
  const [{ baseline, ledger }] = comparisons;
  const files = await readSideFiles(revisions, baseline.revisions);
  const common: PlanInputs = { project, changelog, current, documents, files, warn: access.warn };
  const isInGit = from === 'trunk' && (await gitHoldsSchema(revisions));
  if (split) {
    const draftBaseline = {
      name: baseline.name,
      schema: baseline.schema,
      fingerprint: inputs.fingerprint(),
      origin: from === 'option' ? from : baseline.files.includes(project.snapshot ?? '') ? 'disk' : 'commit',
      mergedCommits: baseline.mergeParents ? inputs.commits : [],
    } as const;
    return planOnChange({ ...common, baseline: draftBaseline, split, ledger, gitHoldsSchema: isInGit }, assessment);
  }

  const { planBetweenReleases } = await import('../plan/on-release');
  const { fingerprints } = files.reportPaths;
  const head = files.changesetFolder === undefined ? undefined : await revisions.head();
  return planBetweenReleases(
    {
      ...common,
      lastRelease:
        baseline.lastRelease ??
        (await checkedLastRelease(revisions, changelog)) ??
        (await firstSnapshot(revisions, baseline)),
      schemaIsKeptIn: isInGit ? 'git' : from === 'trunk' ? 'moving snapshot' : undefined,
      checkout: {
        branch: files.changesetFolder && (await repository?.currentBranch()),
        atHead: (await head?.texts(changesetPaths(files))) ?? new Map(),
      },
      tracksFingerprints:
        fingerprints !== undefined &&
        (await access.repositories.containing(fingerprints)?.ignores(fingerprints)) === false,
    },
    assessment,
  );
}

/** Throws if two outputs share a path, or if an output would overwrite a schema file. */
export function assertNoOverlap(
  project: Project,
  baselineFiles: readonly string[],
  files: readonly OutputFile[],
  claims: WatchMemory['outputOwners'],
): void {
  const inputs = [...project.current.files, ...baselineFiles.filter((path) => !snapshotPaths(project).includes(path))];
  for (const [index, { path }] of files.entries()) {
    const isTaken = getOrCreate(claims, path, () => project.output) !== project.output;
    if (!isTaken && !inputs.includes(path) && files.findIndex((other) => other.path === path) === index) continue;
    throw new InputError(
      `${displayPath(project.base, path)} is an output, and also a schema or another output. ` +
        'Give each changelog, `snapshot` and report a file of its own.',
    );
  }
}
