import type { Repository } from '../../sources/git/repository';
import { groupBy, reachableFrom } from '../../support/collections';
import { InputError } from '../../support/errors';
import type { Warn } from '../../support/logging';
import { type Commit, listCommits } from './log';
import { describeCommit, type Revision, type SchemaTracer } from './revisions';
import { mixedTagsWarning, releaseMatcher } from './tags';

// Chooses the revisions that the `history` command writes entries for: one per commit, or one per tag.

/** A revision to compare with the one before. The first is only the starting point. */
export interface HistoryStep {
  readonly revision: Revision;
  /** The revision's tags, or `Unreleased`. Set only for steps by tag. */
  readonly version?: string;
}

const touches = ({ touchesSchema }: Revision): boolean => touchesSchema;

/**
 * One step for each commit that touches the schema, oldest first. `start` is the index of the last revision that gets
 * no entry.
 */
export function stepsByCommit(revisions: readonly Revision[], start = 0): HistoryStep[] {
  const from = Math.max(revisions.findIndex(touches), start);
  return revisions.slice(from).flatMap((revision, index) => (index === 0 || touches(revision) ? { revision } : []));
}

/**
 * Maps each ancestor commit to the index of the first revision that contains it. Parents come before their children.
 */
async function firstContainingRevisions(
  repository: Repository,
  revisions: readonly Revision[],
): Promise<Map<string, number>> {
  const head = revisions.at(-1)?.commit ?? 'HEAD';
  const lines = await repository.lines(['rev-list', '--parents', '--topo-order', '--reverse', head, '--']);
  const parents = new Map(lines.map((line) => line.split(' ')).map(([commit = '', ...rest]) => [commit, rest]));
  const found = new Map<string, number>();
  const newParents = (child: string): string[] => parents.get(child)?.filter((parent) => !found.has(parent)) ?? [];
  for (const [index, { commit }] of revisions.entries()) {
    for (const id of reachableFrom([commit], newParents)) found.set(id, index);
  }
  return new Map([...parents.keys()].map((commit) => [commit, found.get(commit) ?? 0]));
}

/**
 * One step for each tagged commit that descends from the previous step. Other tags are left out, since they would seem
 * to undo the changes that they lack. `patterns` pick the tags that count; without any, all do.
 */
export async function stepsByTag(
  tracer: SchemaTracer,
  revisions: readonly Revision[],
  start: number | undefined,
  patterns: readonly string[],
  warn: Warn,
): Promise<HistoryStep[]> {
  const { repository } = tracer;
  // `HEAD` keeps the list of commits from being empty.
  const all = await listCommits(repository, ['--no-walk', '--tags', 'HEAD']);
  const arrival = await firstContainingRevisions(repository, revisions);
  const tagsOf = new Map(all.map(({ commit, tags }) => [commit, tags]));
  const reachable = [...arrival.keys()].flatMap((commit) => tagsOf.get(commit) ?? []);
  if (reachable.length === 0) {
    const flag = patterns.length > 0 ? '--tag-pattern' : '--tags';
    throw new InputError(`No commit of HEAD has a tag. Run \`git fetch --tags\`, or leave out ${flag}.`);
  }
  const isRelease = await releaseMatcher(patterns, reachable, warn);
  const releases = all.map((each) => ({ ...each, tags: each.tags.filter(isRelease) }));
  const tagged = new Map(releases.filter(({ tags }) => tags.length > 0).map((each) => [each.commit, each]));
  const merged = [...arrival.keys()].flatMap((commit) => tagged.get(commit) ?? []);

  const from = Math.max(revisions.findIndex(touches), start ?? 0);
  const byArrival = groupBy(merged, ({ commit }) => arrival.get(commit));
  const steps: HistoryStep[] = [];
  const offMainline: Commit[] = [];
  for (const [index, revision] of revisions.entries()) {
    if (index < from) continue;
    const isStart = start !== undefined && index === from;
    for (const tag of isStart ? [] : (byArrival.get(index) ?? [])) {
      if (tag.commit === revision.commit) continue;
      const last = steps.at(-1)?.revision.commit;
      if (last && (await repository.findMergeBase(last, [tag.commit])) !== last) offMainline.push(tag);
      else steps.push({ revision: await tracer.onBranch(tag, revision), version: tag.tags.join(', ') });
    }
    const tags = revision.tags.filter(isRelease);
    if (isStart || tags.length > 0 || index === revisions.length - 1)
      steps.push({ revision, version: tags.join(', ') || 'Unreleased' });
  }

  if (patterns.length === 0) {
    const used = steps.flatMap(({ revision }) => revision.tags);
    const warning = mixedTagsWarning(used, revisions.at(-1)?.place.patterns ?? []);
    if (warning) warn(warning);
  }

  const leaveOut = (commits: readonly Commit[], reason: string): void => {
    if (commits.length > 0) warn(`Left out ${commits.flatMap(({ tags }) => tags).join(', ')}: ${reason}`);
  };
  leaveOut(
    offMainline,
    'tagged on a branch that lacks the release before. Those changes are listed where it was merged.',
  );
  const firstDay = revisions[from]?.date ?? '';
  leaveOut(
    [...tagged.values()].filter(({ commit, date }) => !arrival.has(commit) && date >= firstDay).reverse(),
    'tagged on a branch that is not merged into HEAD. Run history there to see those changes.',
  );
  const first = steps[0]?.revision;
  const reached = first && revisions.slice(0, (arrival.get(first.commit) ?? 0) + Number(revisions.includes(first)));
  if (start === undefined && first && reached && reached.filter(touches).length > 1)
    warn(
      `With --tags the history starts at ${describeCommit(first)}. For the changes up to there, add --since with an earlier day.`,
    );
  return steps;
}
