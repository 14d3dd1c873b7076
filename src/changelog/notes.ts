import { SECTION_TITLES } from '../render/sections';
import type { Entry } from './blocks';
import { readLines, splitLines } from './lines';

/** What a person added to an entry: `### Notes`, and any other section that is not ours. */
export function notesOf({ text }: Entry): string {
  const unseen = new Set<string>(SECTION_TITLES);
  let isNote = false;
  let notes = '';
  for (const line of readLines(splitLines(text)).slice(1, -1)) {
    const title = line.isLiteral ? undefined : /^ {0,3}###[ \t]+(.*?)[ \t#]*\r?\n$/.exec(line.text)?.[1];
    if (title !== undefined) isNote = !unseen.delete(title);
    if (isNote) notes += line.text;
  }
  return notes.trimEnd();
}

/** The notes of several entries under one heading, each once. */
export function joinNotes(entries: readonly Entry[], eol: string): string {
  const heading = /^### Notes[ \t]*(\r?\n)+/;
  const all = [...new Set(entries.map(notesOf))].filter(Boolean);
  const distinct = all.filter((notes) => !all.some((other) => other !== notes && other.startsWith(notes)));
  const isPlain = (notes: string): boolean => heading.test(notes) && notes.match(/^### /gm)?.length === 1;
  return distinct
    .map((notes, index) => (index > 0 && isPlain(distinct[index - 1] ?? '') ? notes.replace(heading, '') : notes))
    .join(eol + eol);
}
