import { resolve } from 'node:path';
import { buildHistory } from '../../project/history/build';
import { originOf } from '../../project/history/log';
import { filesAt, type SchemaPlace, showPaths } from '../../project/history/place';
import { type ReadRevision, revisionReader } from '../../project/history/read';
import { type Revision, SchemaTracer } from '../../project/history/revisions';
import { stepsByCommit, stepsByTag } from '../../project/history/steps';
import { withWorkspace } from '../../project/run/workspace';
import { displayPath, realPath } from '../../sources/files/paths';
import type { Repository } from '../../sources/git/repository';
import { GitTree } from '../../sources/git/tree';
import { isExclusion, isOnDisk, type ParsedPointer, showPointer } from '../../sources/load/pointers';
import { isDay } from '../../support/dates';
import { InputError } from '../../support/errors';
import { PASSED, type RunCommand } from '../command';
import { settingsFromFlags } from '../config/schema-arguments';
import { splitPointers } from '../flag-options';
import { createWarner, print, showProgress } from '../terminal';

/** The index of the last revision before the range of `--since`, or -1 if the range covers them all. */
async function findStart(repository: Repository, revisions: readonly Revision[], since: string): Promise<number> {
  if (isDay(since)) return revisions.findLastIndex(({ date }) => date < since);
  const id = await repository.commit(since, '--since');
  const index = revisions.findIndex(({ commit }) => commit === id);
  if (index >= 0) return index;
  throw new InputError(
    `--since: ${since} is not among the first parents of HEAD. Give the commit that merged it, or a day.`,
  );
}

function placeOf({ root }: Repository, base: string, pointers: readonly ParsedPointer[]): SchemaPlace {
  const inside = (text: string): string => displayPath(root, realPath(resolve(base, text)));
  const included = pointers.filter((pointer) => !isExclusion(pointer)).map(({ text }) => text);
  const outside = included.find((text) => /^\.\.(\/|$)/.test(inside(text)));
  if (outside !== undefined)
    throw new InputError(`${outside} is outside the repository at ${root}. Run history where the schema is.`);
  return {
    patterns: included.map(inside),
    exclusions: pointers.filter(isExclusion).map(({ text }) => inside(text.slice(1))),
  };
}

/**
 * The patterns that match a file in no commit. A typo in one of several would silently leave out a part of the schema.
 */
async function neverCommitted(tree: GitTree, { patterns }: SchemaPlace): Promise<string[]> {
  const missing: string[] = [];
  for (const pattern of patterns) {
    const exists = (await filesAt(tree, { patterns: [pattern], exclusions: [] })).length > 0;
    if (!exists && !(await originOf(pattern, tree))) missing.push(pattern);
  }
  return missing;
}

export const runHistory: RunCommand = async ([paths = ''], flags) => {
  const { settings, base } = settingsFromFlags(flags);
  const warn = createWarner();
  const pointers = splitPointers(paths, base);
  const foreign = pointers.find((pointer) => !isExclusion(pointer) && !isOnDisk(pointer));
  if (foreign)
    throw new InputError(`history cannot follow ${showPointer(foreign.text)}. Give paths or globs in the repository.`);
  const first = pointers.find(isOnDisk);
  if (!first) throw new InputError('history needs a path or a glob that is not an exclusion. Name the schema.');

  const changelog = await withWorkspace(async ({ repositories }) => {
    const repository =
      repositories.containing(realPath(resolve(base, first.text))) ?? repositories.require(base, 'history');
    const place = placeOf(repository, base, pointers);
    if ((await repository.state()).isShallow)
      warn(`This is a shallow clone, so the history stops short. Run \`git fetch --unshallow\`.`);

    const head = new GitTree(repository, await repository.commit('HEAD', 'history'));
    const missing = await neverCommitted(head, place);
    const tracer = new SchemaTracer(repository, base);
    const revisions = await tracer.listRevisions(head, place);
    const lacks = (what: string): string => `No commit of HEAD has ${what}. Check the path, and commit the schema.`;
    if (!revisions.some(({ touchesSchema }) => touchesSchema)) throw new InputError(lacks(paths));
    for (const pattern of missing) warn(lacks(showPaths(repository, base, [pattern])));

    const readRevision = revisionReader(repository, base, warn);
    const since = flags.one('since');
    let start = since === undefined ? undefined : await findStart(repository, revisions, since);
    // If the schema cannot be read at the starting revision, start from the last earlier one at which it can.
    for (let revision; start !== undefined && (revision = revisions[start]);) {
      if (await readRevision(revision).then(Boolean, () => false)) break;
      start = revisions.slice(0, start).findLastIndex(({ touchesSchema }) => touchesSchema);
    }
    for (const { warnings } of revisions.slice((start ?? -1) + 1)) warnings.forEach((warning) => warn(warning));
    const tagPatterns = flags.all('tag-pattern') ?? [];
    const steps =
      flags.has('tags') || tagPatterns.length > 0
        ? await stepsByTag(tracer, revisions, start, tagPatterns, warn)
        : stepsByCommit(revisions, start);
    let done = 0;
    const read: ReadRevision = (revision) => {
      showProgress(`${++done}/${steps.length} ${revision.date}`);
      return readRevision(revision);
    };
    return buildHistory(steps, read, settings, warn).finally(() => showProgress(''));
  });
  await print(changelog);
  return PASSED;
};
