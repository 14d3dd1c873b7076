import { dirname, extname, relative, resolve } from 'node:path';
import { removesElement } from '../../diff/compare/traits';
import { diff } from '../../gate/assess';
import type { Schema } from '../../schema/model/schema';
import { goneFiles } from '../../sources/git/gone-files';
import { isOnDisk, rebasePointers } from '../../sources/load/pointers';
import { ignoreInputError } from '../../support/errors';
import type { CommitRevision } from '../revision/revision';
import type { Revisions } from '../revision/revisions';
import { loadSchemaAtCommit } from '../revision/schema-at-commit';

/**
 * The schema in a commit's own files, also if this branch has moved or renamed them. A snapshot of `writeOn: change`
 * does not list those files, so a guess counts only if it has all that the snapshot has.
 */
export async function schemaBehindSnapshot(
  revisions: Revisions,
  revision: CommitRevision,
  snapshot: Schema,
): Promise<Schema | undefined> {
  const { project, loader, access } = revisions;
  const { commit } = revision;
  const own = await revision.schema();
  const kinds = await Promise.all(project.current.files.map((path) => commit.kindOf(path)));
  const added = project.current.files.filter((_, index) => !kinds[index]);
  const isWhole = (schema: Schema | undefined): boolean =>
    schema !== undefined && !diff(snapshot, schema).changes.some(removesElement);
  if (added.length === 0 || isWhole(own)) return own;

  const today = rebasePointers(project.pointers.schema, project.base, '');
  const formerFolder = dirname((await revision.paths()).output);
  const formerPath = (path: string): string => resolve(formerFolder, relative(dirname(project.output), path));
  const moved = today.map((pointer) => (isOnDisk(pointer) ? { ...pointer, text: formerPath(pointer.text) } : pointer));
  const endings = added.map((path) => extname(path));
  const gone = await goneFiles(
    commit,
    (file) => endings.includes(extname(file)) && !file.includes('.graphql-changelog/'),
  );
  // More files than the branch has added would include those of another schema.
  const renamed = gone.length > added.length ? [] : gone.map((text) => ({ text, options: today[0]?.options ?? {} }));
  for (const pointers of [moved, [...today, ...renamed]]) {
    const schema = await ignoreInputError(loadSchemaAtCommit(loader, pointers, commit, project.current.schema));
    if (isWhole(schema)) return schema;
  }
  if (!own)
    access.warn(
      `The schema's files${commit.where} cannot be found, so what was pushed there without a run is not gated.`,
    );
  return own;
}
