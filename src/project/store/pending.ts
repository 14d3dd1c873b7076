import { basename, dirname, join } from 'node:path';
import { type Block, isEntry } from '../../changelog/text/blocks';
import { normalizeText } from '../../changelog/text/note-pieces';
import type { GivenApproval } from '../../gate/approvals';
import { decode } from '../../sources/files/decode';
import { readDiskFile } from '../../sources/files/file-tree';
import { displayPath, pathsIn } from '../../sources/files/paths';
import { compareText } from '../../support/collections';
import { hash } from '../../support/hash';
import type { Warn } from '../../support/logging';
import { type NoteOrApproval, parseNoteOrApproval, printNoteOrApproval } from './pending-format';
import { snapshotPath } from './snapshot';
import { type OutputFile, readStored, type StoredTexts } from './stored-files';

/** An approval or a note in a file of its own. */
export interface PendingFile extends NoteOrApproval {
  readonly path: string;
  /** A hash of the file's name and content. The entry that includes the file lists it under `used` in its marker. */
  readonly key: string;
}

export const pendingFolder = (changelog: string): string =>
  snapshotPath('/', changelog, undefined).replace(/\.graphql$/, '');

/**
 * A command names a file after its content and its place in history, so a used one can only be the same file again. A
 * person may reuse a name and its words, and mean a new note.
 */
export const isNamedByHand = ({ path }: PendingFile): boolean =>
  !/^(note|approval)-.*[0-9a-f]{10}\.md$/.test(basename(path));

export const nameKeyOf = ({ path }: PendingFile): string => hash(basename(path), 8);

export const isPendingName = (name: string): boolean => /^[^.].*\.md$/i.test(name);

/** Names what may be meant as a note or an approval and is not read. Other hidden files belong to tools. */
function warnOfUnreadFiles(base: string, folder: string, warn: Warn): void {
  const inside = pathsIn(folder, ({ name }) => !isPendingName(name) && /^[^.]|\.md$/i.test(name));
  // Snapshots and reports may stand beside the folder, so there the content tells.
  const beside = pathsIn(dirname(folder), (entry) => entry.isFile() && !/\.(graphql|json|html)$/.test(entry.name));
  const hasKind = (path: string): boolean =>
    /^kind: *(note|approval)\s*$/m.test(readStored(base, path)?.slice(0, 500) ?? '');
  for (const path of [...inside, ...beside.filter(hasKind)])
    warn(
      `${displayPath(base, path)} is not read. A note or an approval is a file in ${displayPath(base, folder)} whose name ends in .md and starts with no dot.`,
    );
}

/** The text of each note and approval on disk. */
export function readPendingTexts(base: string, changelog: string, warn: Warn): StoredTexts {
  const folder = pendingFolder(changelog);
  warnOfUnreadFiles(base, folder, warn);
  const paths = pathsIn(folder, ({ name }) => isPendingName(name));
  const read = (path: string, file = displayPath(base, path)): string =>
    decode(readDiskFile(path, file) ?? Buffer.alloc(0), file, warn);
  return new Map(paths.map((path) => [path, read(path)]));
}

/** In the order of their names. `where` is the revision, for errors. */
export function parsePendingFiles(texts: StoredTexts, base: string, where = ''): PendingFile[] {
  return [...texts]
    .sort(([a], [b]) => compareText(a, b))
    .map(([path, content]) => {
      const statement = parseNoteOrApproval(content, displayPath(base, path) + where);
      const key = hash(JSON.stringify([basename(path), statement.change, normalizeText(statement.text)]), 8);
      return { ...statement, path, key };
    });
}

export function approvalsAmong(pending: readonly NoteOrApproval[]): GivenApproval[] {
  return pending.flatMap(({ change, text, until, serial = 1 }) =>
    change === undefined ? [] : { change, reason: text, until, serial },
  );
}

export function noteOrApprovalFile(changelog: string, statement: NoteOrApproval, blocks: readonly Block[]): OutputFile {
  const { name, content } = printNoteOrApproval(statement, blocks.find(isEntry)?.marker.id ?? '');
  return { path: join(pendingFolder(changelog), name), content };
}
