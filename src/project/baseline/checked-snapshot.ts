import { warnOfRepeats } from '../../changelog/drafts/repeats';
import { type Changelog, needsRebuilding } from '../../changelog/parse';
import {
  type Block,
  containsBlock,
  fingerprintAfter,
  hasMarker,
  isEntry,
  mentionsFingerprint,
} from '../../changelog/text/blocks';
import { entryId, printStartMarker } from '../../changelog/text/marker';
import { changesToTell, diff } from '../../gate/assess';
import { ignoresChanges } from '../../gate/options';
import { schemaFingerprint } from '../../schema/model/fingerprint';
import type { Schema } from '../../schema/model/schema';
import { printSnapshot } from '../../schema/model/snapshot';
import { ignoreInputError, InputError } from '../../support/errors';
import { hash } from '../../support/hash';
import { endsAtSchema } from '../ledger/recorded-fingerprint';
import type { LastRelease } from '../plan/inputs';
import type { Revisions } from '../revision/revisions';
import { recordedJoin, withRecordedJoin } from '../store/release-snapshot';
import { layOutSnapshot } from '../store/snapshot-layout';
import type { Baseline } from './baseline';

// The snapshot must be the schema that the changelog ends at, or the next entry would leave changes out. Every snapshot
// that an entry starts from is checked here. Say the newest entry leads from the schema A to B:
//
//   the snapshot holds   because                                   so
//   B                    all is well                               it is used, and git is not searched
//   B, but for ignored   those get no entry                        it is used
//   something else       somebody edited or restored it            B is taken from git, with a warning
//   A, and git has no B  a release was cut off between its files   `release` must finish it

const findEnd: typeof import('./changelog-end').findChangelogEnd = async (...given) =>
  (await import('./changelog-end')).findChangelogEnd(...given);

/**
 * Whether a merge may have put an entry below the newest. An entry's id is a hash that covers the id of the entry below
 * it at the time of writing. If another one stands there now, the hash does not come out the same.
 */
function mayHaveJoinedLines(blocks: readonly Block[]): boolean {
  const marked = blocks.filter(hasMarker);
  for (const [index, block] of marked.entries()) {
    const below = marked[index + 1];
    if (!isEntry(block) || block.marker.imported || !below || !isEntry(below)) return false;
    const { id, from, to } = block.marker;
    const isWrittenAbove = id === entryId(from, to, below.marker.id);
    if (!isWrittenAbove || from !== below.marker.to) return !isWrittenAbove;
  }
  return false;
}

/** No marker names the schema of joined lines, so the snapshot's header ties it to their entries. */
const joinOf = (schema: Schema, blocks: readonly Block[]): string =>
  hash([schemaFingerprint(schema), ...blocks.filter(isEntry).map(({ marker }) => marker.id)].join(), 16);

/** Whether an entry would say nothing of the difference, as of ignored changes. */
const tellsNothing = (revisions: Revisions, end: Schema, stored: Schema): boolean =>
  changesToTell(diff(end, revisions.visible(stored, 'the snapshot')), revisions.project.settings).length === 0;

function unknownEndError(name: string, file: string, stored: Schema | undefined, current: Schema): InputError {
  const [fault, wayOn] = stored
    ? [`The snapshot ${name} is not the schema that ${file} ends at`, 'go on from this snapshot']
    : [`The snapshot is damaged: ${name} is no schema`, "go on from today's schema, delete the snapshot"];
  return new InputError(
    `${fault}, and git has no version that fits. Restore it; in a shallow clone, run \`git fetch --unshallow\` first. ` +
      `Or, to leave the changes in between untold and ${wayOn}, ${stored ? '' : 'and '}put this line above the newest marker of ${file}:\n` +
      printStartMarker(schemaFingerprint(stored ?? current)),
  );
}

const mendedWarning = (name: string, file: string): string =>
  `The snapshot ${name} is not the schema that ${file} ends at, so that schema is taken from git.`;

/** The snapshot on disk under `writeOn: release`. Undefined if there is none. Throws if it is wrong and cannot be mended. */
export async function checkedLastRelease(revisions: Revisions, changelog: Changelog): Promise<LastRelease | undefined> {
  const { project, access, current, workTree } = revisions;
  const { blocks, file, oneSided } = changelog;
  const snapshot = await workTree.snapshot();
  if (!snapshot) return undefined;
  const { name, text } = snapshot;
  const newest = blocks.find(hasMarker);
  if (!newest) return { schema: await snapshot.schema(), text };
  const stored = await ignoreInputError(snapshot.schema());
  const asStored = stored && { schema: stored, text };
  const isNamed = stored !== undefined && endsAtSchema(blocks, stored, project.settings.audience);
  if (isNamed && !mayHaveJoinedLines(blocks)) return asStored;
  if (stored && recordedJoin(text) === joinOf(stored, blocks)) return asStored;

  const end = await findEnd(revisions, blocks, stored);
  const isMerging = oneSided.some((ids) => ids.length > 0);
  const isRight = stored && end.schema && tellsNothing(revisions, end.schema, stored);
  if (isMerging) warnOfRepeats(changelog, end.joined, access.warn);
  const withJoin = (schema: Schema, content: string): LastRelease => ({
    schema,
    text: withRecordedJoin(content, end.joined.length > 0 ? joinOf(schema, blocks) : undefined),
  });
  if (isRight) return isMerging ? withJoin(stored, text) : asStored;
  if (!end.schema && isNamed && !isMerging) return asStored;
  if (!end.schema && asStored && end.joined.length === 0 && isEntry(newest) && !newest.marker.imported) {
    const { before } = diff(revisions.visible(asStored.schema, name), current);
    if (schemaFingerprint(before) === newest.marker.from) return { ...asStored, isCutOff: true };
  }
  const isCurrent = end.joined.length === 0 && schemaFingerprint(current) === fingerprintAfter(newest);
  const schema = end.schema ?? (isCurrent ? current : undefined);
  if (!schema) throw unknownEndError(name, file, stored, current);
  access.warn(`${mendedWarning(name, file)} Codegen and \`graphql-changelog write\` mend the file.`);
  return withJoin(schema, layOutSnapshot(printSnapshot(schema), text));
}

/** Under `writeOn: change`: a baseline that is a commit's snapshot, held against that commit's changelog. */
export async function checkedBaseline(revisions: Revisions, baseline: Baseline): Promise<Baseline> {
  const { project, access, changelog, current } = revisions;
  const { settings } = project;
  const { schema: stored, name, mergeParents } = baseline;
  const [revision] = baseline.revisions;
  if (!stored || !revision || mergeParents || endsAtSchema(changelog.blocks, stored, settings.audience))
    return baseline;
  const [blocks = [], text] = [(await revision.changelog())?.blocks, await revision.changelogText()];
  if (!blocks.some(hasMarker) || endsAtSchema(blocks, stored, settings.audience) || needsRebuilding(text))
    return baseline;
  // A start marker or imported history that the branch has added leads up to the snapshot.
  const added = changelog.blocks
    .filter(hasMarker)
    .filter((block) => (!isEntry(block) || block.marker.imported) && !containsBlock(text, block));
  if (mentionsFingerprint(added, schemaFingerprint(stored))) return baseline;

  const { schema, joined } = await findEnd(revisions, blocks, stored);
  if (schema && tellsNothing(revisions, schema, stored)) return baseline;
  if (schema) {
    access.warn(mendedWarning(name, changelog.file));
    return { ...baseline, schema };
  }
  // Ignored changes, a new audience and a merge move the snapshot without an entry, and a shallow clone cannot show it.
  const mayDiffer = ignoresChanges(settings) || settings.audience !== undefined;
  if (mayDiffer || joined.length > 0 || mayHaveJoinedLines(blocks)) return baseline;
  throw unknownEndError(name, changelog.file, stored, current);
}
