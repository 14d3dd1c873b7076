import { resolve } from 'node:path';
import { displayPath, realPath } from '../files/paths';
import type { Repository } from '../git/repository';
import { buildHistory, chooseSteps } from '../history/build';
import { listRevisions, type Revision, revisionReader } from '../history/revisions';
import { DefinitionStore } from '../parse/definition-store';
import { withWorkspace } from '../run/workspace';
import { isDay } from '../support/dates';
import { InputError } from '../support/errors';
import { PASSED, type Run } from './command';
import { optionsFromFlags } from './flags';
import { createWarner, print, showProgress } from './terminal';

/** The index of the last revision that gets no entry, which may be -1. */
async function findStart(repository: Repository, revisions: readonly Revision[], since: string): Promise<number> {
  if (isDay(since)) return revisions.findLastIndex(({ date }) => date < since);
  const id = await repository.commit(since, '--since');
  const index = revisions.findIndex(({ commit }) => commit === id);
  if (index >= 0) return index;
  throw new InputError(
    `--since: ${since} is not among the first parents of HEAD. Give the commit that merged it, or a day.`,
  );
}

export const runHistory: Run = async ([path = ''], flags) => {
  const options = optionsFromFlags(flags);
  const base = realPath(resolve(options.rootDir ?? '.'));
  const warn = createWarner();
  const changelog = await withWorkspace(async ({ repositories }) => {
    const target = realPath(resolve(base, path));
    const repository = repositories.around(target) ?? repositories.require(base, 'history');
    const pattern = displayPath(repository.root, target);
    if (pattern.startsWith('../'))
      throw new InputError(`${path} is outside the repository at ${repository.root}. Run history where the schema is.`);
    if ((await repository.state()).isShallow)
      warn(`This is a shallow clone, so the history stops short. Run \`git fetch --unshallow\`.`);

    const revisions = await listRevisions(repository, await repository.commit('HEAD', 'history'), pattern);
    if (!revisions.some(({ touchesSchema }) => touchesSchema))
      throw new InputError(`No commit of HEAD has ${path}. Check the path, and commit the schema.`);
    if (flags.has('tags') && revisions.every(({ tags }) => tags.length === 0)) {
      throw new InputError('No first parent of HEAD has a tag. Run `git fetch --tags`, or leave out --tags.');
    }
    const readRevision = revisionReader({ base, warn, definitions: new DefinitionStore(true) }, repository);
    const since = flags.one('since');
    let start = since === undefined ? undefined : await findStart(repository, revisions, since);
    // A start that cannot be read is bridged too, from the last one before it that can.
    for (let revision; start !== undefined && (revision = revisions[start]);) {
      if (await readRevision(revision).then(Boolean, () => false)) break;
      start = revisions.slice(0, start).findLastIndex(({ touchesSchema }) => touchesSchema);
    }
    const steps = chooseSteps(revisions, start, flags.has('tags'));
    let done = 0;
    const read = (revision: Revision): ReturnType<typeof readRevision> => {
      showProgress(`${++done}/${steps.length} ${revision.date}`);
      return readRevision(revision);
    };
    const skip = ({ commit, date }: Revision, reason: string): void =>
      warn(
        `Skipped ${commit.slice(0, 7)} (${date}); its changes go into the next entry. ${reason.replace(/ [A-Z][^.]*\.$/, '')}`,
      );
    return buildHistory(steps, { read, skip }, options);
  });
  showProgress('');
  if (changelog === undefined) throw new InputError(`No revision of ${path} could be read. Check that it is a schema.`);
  await print(changelog);
  return PASSED;
};
