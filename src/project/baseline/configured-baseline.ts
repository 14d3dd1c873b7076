import { hasMarker, isEntry } from '../../changelog/text/blocks';
import { resolveRef } from '../../sources/git/resolve-ref';
import { GitTree } from '../../sources/git/tree';
import { MissingAtRef } from '../../sources/load/find-files';
import { isExclusion, isRemote, type ParsedPointer, parseGitPointer, showPointers } from '../../sources/load/pointers';
import type { LoadedSchema } from '../../sources/load/schema-loader';
import { unique } from '../../support/collections';
import { InputError } from '../../support/errors';
import { listWords } from '../../support/strings';
import { sourceNames } from '../revision/git-holds-schema';
import type { Revisions } from '../revision/revisions';
import { type Baseline, baselineAt, headCommits } from './baseline';

/** The commits that git pointers stand for. Empty if they name no ref, or several. */
export async function commitsOfPointers(
  revisions: Revisions,
  pointers: readonly ParsedPointer[],
): Promise<Pick<Baseline, 'revisions' | 'isFixedRef'>> {
  const { base, repositories } = revisions.access;
  const given = pointers.filter((pointer) => !isExclusion(pointer));
  const [ref, other] = unique(given.flatMap(({ text }) => parseGitPointer(text)?.ref ?? []));
  if (ref === undefined || other !== undefined) return { revisions: [] };
  const name = showPointers(pointers);
  const repository = repositories.require(base, name);
  const commit = new GitTree(repository, await resolveRef(repository, ref, name), ref);
  const isHead = ref === 'HEAD' || ref === '@';
  const commits = isHead ? await headCommits(commit) : [commit];
  return { revisions: commits.map((each) => revisions.at(each)), isFixedRef: !isHead && !ref.includes('...') };
}

/** A path that the git ref lacks is an error, or with `allowMissing` a first run. */
export async function baselineOfPointers(
  revisions: Revisions,
  pointers: readonly ParsedPointer[],
  allowMissing: boolean,
): Promise<Baseline> {
  const name = showPointers(pointers);
  const load = (given: readonly ParsedPointer[], mayBeMissing: boolean): Promise<LoadedSchema | undefined> =>
    revisions.loader.load(given).catch((error: unknown) => {
      if (mayBeMissing && error instanceof MissingAtRef) return undefined;
      throw error;
    });
  const place = await commitsOfPointers(revisions, pointers);
  const commits = place.revisions.map(({ commit }) => commit);
  const [head] = commits;
  // During a merge, `HEAD` stands for each parent that has the schema.
  const merged =
    head &&
    commits.length > 1 &&
    (await baselineAt(revisions, commits, async ({ commit }) => {
      const textAt = (text: string): string =>
        commit === head ? text : text.replace(`git:${head.ref}:`, `git:${commit.id}:`);
      const loaded = await load(
        pointers.map((pointer) => ({ ...pointer, text: textAt(pointer.text) })),
        true,
      );
      return loaded && { name, schema: loaded.schema };
    }));
  if (merged) return merged;
  const loaded = await load(pointers, allowMissing);
  return { name, schema: loaded?.schema, files: loaded?.files ?? [], ...place };
}

/** Throws if the baseline is the current schema or a part of it, since no removal could then be seen. */
function assertBaselineIsSeparate({ project, access }: Revisions, baseline: Baseline): void {
  const { settings, current, pointers } = project;
  const places = (list: readonly ParsedPointer[]): string =>
    JSON.stringify(list.map(({ text, options: { headers } }) => [text, headers]).sort());
  const isSameEndpoint = pointers.schema.every(isRemote) && places(pointers.schema) === places(settings.baseline);
  if (isSameEndpoint) {
    throw new InputError(
      `The baseline ${baseline.name} is the schema itself, so no change could ever be seen. Point it at the previous version, or use the preset without \`baseline\`.`,
    );
  }
  const isAllOnDisk = settings.baseline.every((pointer) => !isRemote(pointer) && !pointer.text.startsWith('git:'));
  if (!isAllOnDisk || !baseline.schema || baseline.files.length === 0) return;
  if (!baseline.files.every((file) => current.files.includes(file))) {
    const own = sourceNames(current.schema);
    const shared = [...sourceNames(baseline.schema)].filter((name) => own.has(name));
    if (shared.length > 0)
      access.warn(`The baseline and the schema both read ${listWords(shared)}, so no change there can be seen.`);
    return;
  }
  throw new InputError(
    baseline.files.length === current.files.length
      ? `The baseline ${baseline.name} is the schema itself, so no change could ever be seen. ` +
          `Point it at the previous version, such as git:origin/main...HEAD:${baseline.name}.`
      : `The baseline ${baseline.name} is loaded as a part of the schema, where it would hide every removal. ` +
          `Exclude it from \`schema\` with "!${baseline.name}", or move it.`,
  );
}

/** The baseline that the option `baseline` names. */
export async function configuredBaseline(revisions: Revisions): Promise<Baseline> {
  const { project, changelog } = revisions;
  const baseline = await baselineOfPointers(
    revisions,
    project.settings.baseline,
    project.settings.allowMissingBaseline,
  );
  assertBaselineIsSeparate(revisions, baseline);
  if (baseline.schema) return baseline;
  const [revision] = baseline.revisions;
  const committed = await revision?.changelog();
  const wasStarted = revision !== undefined && (!committed || committed.blocks.some(hasMarker));
  if (!changelog.blocks.some(isEntry) && !wasStarted) return baseline;
  throw new InputError(
    `The baseline ${baseline.name} does not exist, yet ${changelog.file} has already been started, so this is no first run. ` +
      'If the schema has moved, point `baseline` at its old path until the move is merged.',
  );
}
