import { dirname, extname, relative, resolve } from 'node:path';
import { removesElement } from '../../diff/compare/traits';
import { diff } from '../../gate/assess';
import { schemaFingerprint } from '../../schema/model/fingerprint';
import type { Schema } from '../../schema/model/schema';
import { goneFiles } from '../../sources/git/gone-files';
import { isInline, isOnDisk, type ParsedPointer, rebasePointers } from '../../sources/load/pointers';
import { ignoreInputError, InputError, isInvalidInput } from '../../support/errors';
import { gitHoldsSchema, sourceNames } from '../revision/git-holds-schema';
import type { CommitRevision, ProjectRevision, Revisions } from '../revision/revisions';
import { loadSchemaAtCommit } from '../revision/schema-at-commit';
import type { StoredSnapshot } from '../revision/stored-snapshot';
import { recordedSources } from '../store/release-snapshot';
import type { CommittedSchema } from './baseline';

// Reads the schema that a commit served. Under `writeOn: release`, its snapshot is the last release, and says where to
// look:
//
//   it has `source` lines               the files that those name, even if this branch has narrowed `schema`
//   a moving snapshot is beside it      that one, since git does not hold the schema
//   neither                             the snapshot itself, as a run under `writeOn: change` wrote it
//   there is no snapshot yet            the files that `schema` names today

export async function schemaInSnapshot(revision: ProjectRevision): Promise<CommittedSchema | undefined> {
  const snapshot = await revision.snapshot();
  if (!snapshot) return undefined;
  const { name, text, path } = snapshot;
  const isLastRelease = recordedSources(text, path).length > 0 || (await revision.movingSnapshot()) !== undefined;
  return { name, schema: await snapshot.schema(), isBehindCommit: isLastRelease };
}

const namedAfter = ({ commit }: CommitRevision, schema: Schema | undefined): CommittedSchema | undefined =>
  schema && { name: `the schema${commit.where}`, schema };

const schemaInOwnFiles = async (revision: CommitRevision): Promise<CommittedSchema | undefined> =>
  namedAfter(revision, await revision.schema());

/** Whether the audience sees the same in both. */
export function areAlike(revisions: Revisions, ...pair: [CommittedSchema, CommittedSchema]): boolean {
  const [a, b] = pair.map(({ schema, name }) => schemaFingerprint(revisions.visible(schema, name)));
  return a === b;
}

/** The files that a snapshot lists. Lines that hold inline text do not lead to the schema of that time. */
function sourceFilesOf({ text, path }: StoredSnapshot): ParsedPointer[] {
  const sources = recordedSources(text, path);
  return sources.some((source) => isInline(source.text.replace(/^[^\s]*\//, ''))) ? [] : sources;
}

/** It counts only where the snapshot lists no files. */
export async function movingSnapshotOf(revision: ProjectRevision): Promise<StoredSnapshot | undefined> {
  const snapshot = await revision.snapshot();
  return snapshot && sourceFilesOf(snapshot).length > 0 ? undefined : revision.movingSnapshot();
}

export async function servedSchemaAt(
  revisions: Revisions,
  revision: CommitRevision,
): Promise<CommittedSchema | undefined> {
  const { project, access, loader } = revisions;
  const { commit } = revision;
  const snapshot = await revision.snapshot();
  if (!snapshot) return schemaInOwnFiles(revision);

  const recorded = sourceFilesOf(snapshot);
  const today = rebasePointers(project.pointers.schema, project.base, '');
  const isAsToday = recorded.map(({ text }) => text).join('\n') === today.map(({ text }) => text).join('\n');
  const ofTodaysPointers = async (): Promise<CommittedSchema | undefined> =>
    isAsToday ? undefined : schemaInOwnFiles(revision);
  const despiteSourceLines = (found: CommittedSchema): CommittedSchema => {
    access.warn(
      `The \`source\` lines of ${snapshot.name} are out of date, so the schema there is read from today's \`schema\`.`,
    );
    return found;
  };
  if (recorded.length === 0) {
    const moving = await revision.movingSnapshot();
    if (moving) return { name: moving.name, schema: await moving.schema() };
    const last = await schemaInSnapshot(revision);
    const todays = (await gitHoldsSchema(revisions)) && (await ofTodaysPointers());
    return last && todays && !areAlike(revisions, last, todays) ? despiteSourceLines(todays) : last;
  }

  // A snapshot records pointers without their loader options, so these are taken from the config.
  const pointers = recorded.map(({ text }) => ({
    text,
    options: (today.find((pointer) => pointer.text === text) ?? today[0])?.options ?? {},
  }));
  let own: CommittedSchema | undefined;
  try {
    own = namedAfter(revision, await loadSchemaAtCommit(loader, pointers, commit, project.current.schema));
  } catch (error) {
    if (!isInvalidInput(error)) throw error;
    commit.assertFiltersRan();
    const todays = await ofTodaysPointers();
    if (todays) return despiteSourceLines(todays);
    // An invalid schema on the trunk is only a warning, or the branch that fixes it could not run.
    access.warn(`The schema${commit.where} cannot be read, so the last release stands in for it. ${error.message}`);
    return schemaInSnapshot(revision);
  }
  const todays = await ofTodaysPointers();
  if (!own) {
    if (todays) return despiteSourceLines(todays);
    throw new InputError(
      `The \`source\` lines of ${snapshot.name} name no file there, and neither does \`schema\`, so a break could not be seen. ` +
        'Set `baseline` to the previous schema until this branch is merged.',
    );
  }
  if (!todays || areAlike(revisions, own, todays)) return own;
  // Either this branch has changed `schema`, or the trunk did so without a run. More files hide no removal.
  const files = sourceNames(todays.schema);
  if ([...sourceNames(own.schema)].every((file) => files.has(file))) return despiteSourceLines(todays);
  access.warn(
    `The \`source\` lines of ${snapshot.name} name other files than \`schema\`, and the gate goes by those lines. ` +
      'If this branch did not change `schema`, run codegen on the trunk and commit the snapshot.',
  );
  return own;
}

/**
 * The schema in a commit's own files, also if this branch has moved or renamed them. A snapshot of `writeOn: change`
 * does not list those files, so a guess counts only if it has all that the snapshot has.
 */
export async function schemaBehindSnapshot(
  revisions: Revisions,
  revision: CommitRevision,
  snapshot: CommittedSchema | undefined,
): Promise<CommittedSchema | undefined> {
  if (!snapshot) return schemaInOwnFiles(revision);
  const { project, loader, access } = revisions;
  const { commit } = revision;
  const own = await revision.schema();
  const kinds = await Promise.all(project.current.files.map((path) => commit.kindOf(path)));
  const added = project.current.files.filter((_, index) => !kinds[index]);
  const isWhole = (schema: Schema | undefined): boolean =>
    schema !== undefined && !diff(snapshot.schema, schema).changes.some(removesElement);
  if (added.length === 0 || isWhole(own)) return namedAfter(revision, own);

  const today = rebasePointers(project.pointers.schema, project.base, '');
  const formerFolder = dirname((await revision.paths()).output);
  const formerPath = (path: string): string => resolve(formerFolder, relative(dirname(project.output), path));
  const moved = today.map((pointer) => (isOnDisk(pointer) ? { ...pointer, text: formerPath(pointer.text) } : pointer));
  const endings = added.map((path) => extname(path));
  const mayBeSource = (file: string): boolean =>
    endings.includes(extname(file)) && !file.includes('.graphql-changelog/');
  const gone = await goneFiles(commit, mayBeSource);
  // More files than the branch has added would include those of another schema.
  const renamed = gone.length > added.length ? [] : gone.map((text) => ({ text, options: today[0]?.options ?? {} }));
  for (const pointers of [moved, [...today, ...renamed]]) {
    const schema = await ignoreInputError(loadSchemaAtCommit(loader, pointers, commit, project.current.schema));
    if (isWhole(schema)) return namedAfter(revision, schema);
  }
  if (!own)
    access.warn(
      `The schema's files${commit.where} cannot be found, so what was pushed there without a run is not gated.`,
    );
  return namedAfter(revision, own);
}
