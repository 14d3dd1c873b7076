import { warnOfRepeats } from '../../changelog/drafts/repeats';
import { mentionsFingerprint } from '../../changelog/drafts/split-drafts';
import { type Changelog, needsRebuilding, parseChangelog } from '../../changelog/parse';
import { type Block, fingerprintAfter, hasMarker, isEntry } from '../../changelog/text/blocks';
import { entryId, printStartMarker } from '../../changelog/text/marker';
import { assess, diff } from '../../gate/assess';
import { ignoresChanges } from '../../gate/options';
import { visibleSchema } from '../../schema/audience/visible-schema';
import { schemaFingerprint } from '../../schema/model/fingerprint';
import type { Schema } from '../../schema/model/schema';
import { printSnapshot } from '../../schema/model/snapshot';
import { DISK } from '../../sources/files/file-tree';
import { displayPath } from '../../sources/files/paths';
import type { SchemaLoader } from '../../sources/load/schema-loader';
import { ignoreInputError, InputError } from '../../support/errors';
import { hash } from '../../support/hash';
import type { Settings } from '../options/settings';
import { recordedJoin, withRecordedJoin } from '../store/release-snapshot';
import { layOutSnapshot } from '../store/snapshot-layout';
import { readCommitted, readStored } from '../store/stored-files';
import type { Baseline } from './baseline';
import type { BaselineConfig } from './config';
import { hasFingerprint } from './recorded-schema';
import { readSnapshot } from './snapshot-baseline';

// The snapshot is the schema that the changelog ends at. Every snapshot that an entry starts from is checked here.

/** The snapshot on disk under `writeOn: release`, mended if need be. */
export interface CheckedSnapshot {
  readonly schema: Schema;
  /** What its file should hold. */
  readonly text: string;
  /** A release wrote its entry and was cut off, so `schema` is still the one before that entry. */
  readonly isBehind?: boolean;
}

const findEnd: typeof import('./changelog-end').findChangelogEnd = async (...given) =>
  (await import('./changelog-end')).findChangelogEnd(...given);

/** Whether a merge may have put an entry below the newest. An id tells which entry its own was written above. */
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
function tellsNothing(end: Schema, stored: Schema, settings: Settings): boolean {
  const schemaDiff = diff(end, visibleSchema(stored, settings.audience, 'the snapshot'));
  const options: Settings = { ...settings, role: 'owner', failOn: 'never', allow: [], deprecation: undefined };
  return assess(schemaDiff, { options, documents: [], today: '1970-01-01' }).changes.length === 0;
}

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

async function check(
  loader: SchemaLoader,
  project: BaselineConfig,
  changelog: Changelog,
  current: Schema,
): Promise<CheckedSnapshot | undefined> {
  const { search } = loader;
  const { snapshot = '', settings } = project;
  const { blocks, file, oneSided } = changelog;
  const text = readStored(search.base, snapshot);
  if (text === undefined) return undefined;
  const newest = blocks.find(hasMarker);
  const reading = readSnapshot(search, DISK, snapshot, current);
  const stored = await (newest ? ignoreInputError(reading) : reading);
  const asStored = stored && { schema: stored, text };
  if (!newest) return asStored;
  const isNamed = stored !== undefined && hasFingerprint(stored, fingerprintAfter(newest), settings);
  if (isNamed && !mayHaveJoinedLines(blocks)) return asStored;
  if (stored && recordedJoin(text) === joinOf(stored, blocks)) return asStored;

  const name = displayPath(search.base, snapshot);
  const end = await findEnd(loader, project, blocks, stored, current);
  const isMerging = oneSided.some((ids) => ids.length > 0);
  const isRight = stored && end.schema && tellsNothing(end.schema, stored, settings);
  if (isMerging) warnOfRepeats(changelog, end.joined, search.warn);
  const withJoin = (schema: Schema, content: string): CheckedSnapshot => ({
    schema,
    text: withRecordedJoin(content, end.joined.length > 0 ? joinOf(schema, blocks) : undefined),
  });
  if (isRight) return isMerging ? withJoin(stored, text) : asStored;
  if (!end.schema && isNamed && !isMerging) return asStored;
  if (!end.schema && asStored && end.joined.length === 0 && isEntry(newest) && !newest.marker.imported) {
    const { before } = diff(visibleSchema(asStored.schema, settings.audience, name), current);
    if (schemaFingerprint(before) === newest.marker.from) return { ...asStored, isBehind: true };
  }
  const isCurrent = end.joined.length === 0 && schemaFingerprint(current) === fingerprintAfter(newest);
  const schema = end.schema ?? (isCurrent ? current : undefined);
  if (!schema) throw unknownEndError(name, file, stored, current);
  search.warn(`${mendedWarning(name, file)} Codegen and \`graphql-changelog write\` mend the file.`);
  return withJoin(schema, layOutSnapshot(printSnapshot(schema), text));
}

const checks = new WeakMap<Changelog, Promise<CheckedSnapshot | undefined>>();

/** Undefined if there is no snapshot. Throws if it is wrong and cannot be mended. */
export function checkedSnapshot(
  loader: SchemaLoader,
  project: BaselineConfig,
  changelog: Changelog,
  current: Schema,
): Promise<CheckedSnapshot | undefined> {
  const checked = checks.get(changelog) ?? check(loader, project, changelog, current);
  checks.set(changelog, checked);
  return checked;
}

/** Under `writeOn: change`: a baseline that is a commit's snapshot, held against that commit's changelog. */
export async function checkedBaseline(
  loader: SchemaLoader,
  project: BaselineConfig,
  changelog: Changelog,
  baseline: Baseline,
  current: Schema,
): Promise<Baseline> {
  const { settings, output } = project;
  const { schema: stored, name, commits, merge } = baseline;
  if (!stored || merge) return baseline;
  const endsAtStored = (blocks: readonly Block[]): boolean => {
    const newest = blocks.find(hasMarker);
    return newest !== undefined && hasFingerprint(stored, fingerprintAfter(newest), settings);
  };
  if (endsAtStored(changelog.blocks)) return baseline;
  const text = await readCommitted(commits[0], output);
  if (text === undefined || needsRebuilding(text)) return baseline;
  const published = await ignoreInputError(Promise.resolve().then(() => parseChangelog(text, changelog.file)));
  if (!published?.blocks.some(hasMarker) || endsAtStored(published.blocks)) return baseline;
  // A start marker or imported history that the branch has added leads up to the snapshot.
  const added = changelog.blocks.filter(hasMarker).filter((block) => !isEntry(block) || block.marker.imported);
  const isNew = (block: Block): boolean => !text.includes(block.text.trim());
  if (mentionsFingerprint(added.filter(isNew), schemaFingerprint(stored))) return baseline;

  const { schema, joined } = await findEnd(loader, project, published.blocks, stored, current);
  if (schema && tellsNothing(schema, stored, settings)) return baseline;
  if (schema) {
    loader.search.warn(mendedWarning(name, changelog.file));
    return { ...baseline, schema };
  }
  // Ignored changes, a new audience and a merge move the snapshot without an entry, and a shallow clone cannot show it.
  const mayDiffer = ignoresChanges(settings) || settings.audience !== undefined;
  if (mayDiffer || joined.length > 0 || mayHaveJoinedLines(published.blocks)) return baseline;
  throw unknownEndError(name, changelog.file, stored, current);
}
