import { type DraftSplit, orphanedNotePieces, settledBlocks } from '../../changelog/drafts/join-notes';
import type { Changelog } from '../../changelog/parse';
import { joinLines } from '../../changelog/text/lines';
import { copiesIn, type EntryMarker } from '../../changelog/text/marker';
import { hashOfPiece, normalizedPieces, removeNotePieces } from '../../changelog/text/note-pieces';
import { bodyLines } from '../../changelog/text/notes';
import { displayPath } from '../../sources/files/paths';
import { once, unique } from '../../support/collections';
import { shorten } from '../../support/strings';
import { datesOfUse, type Ledger } from '../ledger/ledger';
import { nameKeyOf, type PendingFile } from '../store/pending';
import type { PlanInputs } from './inputs';

// Until a note is published, its file is its one source, and the draft holds only a copy. The marker's `copied` tells
// that copy from what a person typed into the draft. A rewrite takes all copies out, and puts the open files in:
//
//   the file says    the draft had            the draft gets
//   30 days          20 days (a copy), typed  typed, 30 days
//   (deleted)        20 days (a copy), typed  typed
//
// A draft may list a file under `used` alone. If the file no longer shows which words came from it, they count as typed.

export interface DraftNotes {
  readonly marker: Pick<EntryMarker, 'used' | 'copied' | 'earlier'>;
  /** The texts of the open files. */
  readonly texts: readonly string[];
  /** The changelog with all copies marked as retracted, also those that no marker records. */
  readonly changelog: Changelog;
  /** The drafts have each open file's text. */
  readonly isComplete: boolean;
}

const hashesOf = ({ text }: PendingFile): string[] => normalizedPieces(text).map(hashOfPiece);

/** `hasChanges` says whether there is an entry for notes to stand in. Otherwise they wait for one. */
export function planDraftNotes(inputs: PlanInputs, split: DraftSplit, ledger: Ledger, hasChanges: boolean): DraftNotes {
  const { project, changelog, warn } = inputs;
  const { notes, published } = ledger;
  const { drafts } = split;
  const pieces = drafts.flatMap(({ text }) => normalizedPieces(joinLines(bodyLines(text))));
  const inDrafts = new Set(pieces.map(hashOfPiece));
  const isInDrafts = (file: PendingFile): boolean => hashesOf(file).every((each) => inDrafts.has(each));
  const files = new Map(notes.map(({ file }) => [file.key, file]));
  const usedKeys = unique(drafts.flatMap(({ marker }) => marker.used));
  // By the key of a note's file, the hashes of the pieces that are its copy.
  const copies = new Map(drafts.flatMap(({ marker }) => copiesIn(marker)).map(({ key, hashes }) => [key, hashes]));
  for (const file of usedKeys.flatMap((key) => files.get(key) ?? []))
    if (hashesOf(file).length > 0 && isInDrafts(file)) copies.set(file.key, hashesOf(file));
  const typedKeys = usedKeys.filter((key) => !copies.has(key));

  const open = notes.flatMap(({ file, status }) =>
    hasChanges && status === 'open' && !typedKeys.includes(file.key) ? file : [],
  );
  const orphans = new Set(open.length > 0 ? orphanedNotePieces(settledBlocks(split)) : []);
  const toCopy = open.filter(({ text }) => removeNotePieces(text, (piece) => orphans.has(piece)) !== '');
  const oldHashes = new Set([...copies.values()].flat());
  const isCopy = (piece: string): boolean => oldHashes.has(hashOfPiece(piece));

  for (const { path } of toCopy.filter((file) => copies.has(file.key) && !isInDrafts(file)))
    warn(
      `The draft's copy of ${displayPath(project.base, path)} was edited, and the file's text is put back. Edit or delete that file, and take your edit out of ${changelog.file}.`,
    );
  const publishedKeys = once(() => datesOfUse(published));
  const hasNewFile = open.some(({ key }) => !usedKeys.includes(key));
  for (const key of usedKeys.filter((each) => !files.has(each) && !publishedKeys().has(each))) {
    const text = pieces.find((piece) => copies.get(key)?.includes(hashOfPiece(piece)));
    if (text && !hasNewFile) warn(`The note "${shorten(text, 80)}" leaves the draft, since its file is gone.`);
    if (!copies.has(key) && hasNewFile)
      warn(
        `The draft in ${changelog.file} keeps the text of a note whose file has changed or gone. Take it out if it is outdated.`,
      );
  }

  const { inherited, strayNotes } = changelog;
  return {
    marker: {
      used: [...typedKeys, ...open.map(({ key }) => key)],
      copied: toCopy
        .filter((file) => hashesOf(file).length > 0)
        .map((file) => [file.key, nameKeyOf(file), ...hashesOf(file)].join('.')),
      earlier: notes.flatMap(({ file, status }) => (status === 'used' ? file.key : [])),
    },
    texts: toCopy.map(({ text }) => text),
    changelog: {
      ...changelog,
      inherited: { ...inherited, retracted: new Set([...inherited.retracted, ...pieces.filter(isCopy)]) },
      strayNotes: removeNotePieces(strayNotes, isCopy),
    },
    isComplete: toCopy.every(isInDrafts),
  };
}
