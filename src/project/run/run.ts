import { commonGround } from '../../diff/compare/common-ground';
import type { OperationDocument } from '../../diff/operations/unit';
import { passes } from '../../gate/assess';
import { viewOf } from '../../schema/audience/view';
import type { FileSearch } from '../../sources/load/find-files';
import { operationsOf } from '../../sources/load/operations';
import { likeOwn } from '../../sources/load/project-pointers';
import { type Log, timed, type Warn } from '../../support/messages';
import { findBaseline } from '../baseline/find-baseline';
import { readChangelog } from '../store/changelog-file';
import { readPending } from '../store/pending';
import { type Inputs, runGates } from './gate';
import { planOnChange } from './on-change';
import { type Plan, refuseOverlap } from './plan';
import type { Outcome, Project } from './project';
import { trafficSource } from './usage';
import type { Workspace } from './workspace';

export async function knownOperations(
  { documents, options, pointers }: Project,
  search: FileSearch,
  log: Log,
): Promise<OperationDocument[]> {
  return [...documents, ...(await operationsOf(search, likeOwn(options.operations, pointers), log))];
}

export async function readInputs(project: Project, workspace: Workspace, warn: Warn, log: Log): Promise<Inputs> {
  const { options, base, output } = project;
  const loader = workspace.baselineLoader(base, warn, log, options.cache);
  const current = viewOf(project.current.schema, options.audience, 'the current schema');
  const changelog = await readChangelog(loader.search, output);
  const pending = readPending(base, output, warn);
  const baseline = await timed(log, 'load the baseline', () => findBaseline(loader, project, changelog, current));
  const [before, after] = commonGround(baseline.schema ?? current, current);
  const documents = await knownOperations(project, loader.search, log);
  const traffic = trafficSource(loader.search, options.usage, documents, project.today, workspace.memory.traffic);
  return { project, loader, changelog, pending, current, baseline, before, after, documents, traffic };
}

export async function planOf(inputs: Inputs): Promise<Plan> {
  const plan =
    inputs.project.options.writeOn === 'release' ? (await import('./on-release')).planOnRelease : planOnChange;
  return plan(inputs);
}

/** The whole flow for one changelog. It reads, and returns what to write: only the host writes. */
export async function runProject(project: Project, workspace: Workspace, warn: Warn, log: Log): Promise<Outcome> {
  const inputs = await readInputs(project, workspace, warn, log);
  const { timeline, outputs } = await planOf(inputs);
  const gates = await timed(log, 'compare', () => runGates(inputs, timeline, workspace.showsEveryBreak));
  const failed = gates.find(({ assessment }) => !passes(assessment));
  const files = failed ? [] : await timed(log, 'render', () => outputs(gates[0].forStorage));
  refuseOverlap(project, inputs.baseline.files, files, workspace.memory.claims);
  if (!failed && gates[0].assessment.changes.length === 0) await project.current.noteAsSeen?.();
  return { ...(failed ?? gates[0]), gates, isFirstRun: !inputs.baseline.schema, files };
}
