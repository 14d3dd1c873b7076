import { type Dirent, existsSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { type Block, type Entry, isEntry } from '../../changelog/text/blocks';
import { normalizeText } from '../../changelog/text/note-pieces';
import type { GivenApproval } from '../../gate/approvals';
import { decode } from '../../sources/files/decode';
import { readDiskFile } from '../../sources/files/file-tree';
import { displayPath } from '../../sources/files/paths';
import { compareText } from '../../support/collections';
import { hash } from '../../support/hash';
import type { Warn } from '../../support/logging';
import { type NoteOrApproval, parseNoteOrApproval, printNoteOrApproval } from './pending-format';
import { snapshotPath } from './snapshot';
import { type OutputFile, readStored } from './stored-files';

/** An approval or a note in a file of its own. */
export interface PendingFile extends NoteOrApproval {
  readonly path: string;
  /** A hash of the file's name and content. The entry that includes the file lists it under `used` in its marker. */
  readonly key: string;
}

export const pendingFolder = (changelog: string): string =>
  snapshotPath('/', changelog, undefined).replace(/\.graphql$/, '');

const isRead = (name: string): boolean => /^[^.].*\.md$/i.test(name);
const entriesIn = (folder: string): Dirent[] =>
  existsSync(folder) ? readdirSync(folder, { withFileTypes: true }) : [];

/** Names what may be meant as a note or an approval and is not read. Other hidden files belong to tools. */
function warnOfUnreadFiles(base: string, folder: string, warn: Warn): void {
  const inside = entriesIn(folder).filter(({ name }) => !isRead(name) && /^[^.]|\.md$/i.test(name));
  // Snapshots and reports may stand beside the folder, so there the content tells.
  const beside = entriesIn(dirname(folder))
    .filter((entry) => entry.isFile() && !/\.(graphql|json|html)$/.test(entry.name))
    .map(({ name }) => join(dirname(folder), name))
    .filter((path) => /^kind: *(note|approval)\s*$/m.test(readStored(base, path)?.slice(0, 500) ?? ''));
  for (const path of [...inside.map(({ name }) => join(folder, name)), ...beside])
    warn(
      `${displayPath(base, path)} is not read. A note or an approval is a file in ${displayPath(base, folder)} whose name ends in .md and starts with no dot.`,
    );
}

export function readPendingFiles(base: string, changelog: string, warn: Warn): PendingFile[] {
  const folder = pendingFolder(changelog);
  warnOfUnreadFiles(base, folder, warn);
  const names = entriesIn(folder)
    .map(({ name }) => name)
    .filter(isRead);
  return names.sort(compareText).map((name) => {
    const path = join(folder, name);
    const file = displayPath(base, path);
    const statement = parseNoteOrApproval(decode(readDiskFile(path, file) ?? Buffer.alloc(0), file, warn), file);
    return {
      ...statement,
      path,
      key: hash(JSON.stringify([name, statement.change, normalizeText(statement.text)]), 8),
    };
  });
}

export function approvalsAmong(pending: readonly NoteOrApproval[]): GivenApproval[] {
  return pending.flatMap(({ change, text, until, serial = 1 }) =>
    change === undefined ? [] : { change, reason: text, until, serial },
  );
}

/** The files that none of `entries` has included yet. An included file can still be on disk, as after a merge. */
export function notUsedBy(entries: readonly Entry[], pending: readonly PendingFile[]): PendingFile[] {
  const used = new Set(entries.flatMap(({ marker }) => marker.used));
  return pending.filter(({ key }) => !used.has(key));
}

export function noteOrApprovalFile(changelog: string, statement: NoteOrApproval, blocks: readonly Block[]): OutputFile {
  const { name, content } = printNoteOrApproval(statement, blocks.find(isEntry)?.marker.id ?? '');
  return { path: join(pendingFolder(changelog), name), content };
}
