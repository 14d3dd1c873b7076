import { joinLines, readLines, splitLines } from '../../changelog/text/lines';
import { looksLikeMarker } from '../../changelog/text/marker';
import { withoutPrettierRange } from '../../changelog/text/prettier-range';
import { ignoredByPrettier } from '../../report/markdown-text';
import { isRecord } from '../../support/collections';
import { isDay } from '../../support/dates';
import { InputError } from '../../support/errors';
import { longId } from '../../support/hash';
import { yaml } from '../../support/lazy';

// The file format of notes and approvals. Users commit these files, so every later version must read them.
const FORMAT_VERSION = 1;
const KEYS = { approval: ['kind', 'format', 'id', 'change', 'until'], note: ['kind', 'format', 'id'] };

/** A note for the changelog or, if `change` is set, an approval of that change with `text` as its reason. */
export interface NoteOrApproval {
  readonly text: string;
  readonly change?: string;
  readonly until?: string;
  /** From 2 on: the approval repeats the change and reason of an earlier one. The file's `id` ends in this number. */
  readonly serial?: number;
}

/** Without quotes where YAML allows that, since formatters disagree about them. */
const yamlScalar = (text: string): string => (/^[a-z][!-~]*[^\s:]$/.test(text) ? text : JSON.stringify(text));

/**
 * The file's name and content. The name is derived from the content and the newest entry, so two branches choose the
 * same name only for identical files. The long `id` keeps git from taking one small file for a rename of another, which
 * would conflict with a release.
 */
export function printNoteOrApproval(
  { text, change, until, serial = 1 }: NoteOrApproval,
  newestEntry: string,
): { name: string; content: string } {
  const suffix = serial > 1 ? `-${serial}` : '';
  const id = longId(JSON.stringify([change, until, text, newestEntry]) + suffix) + suffix;
  const kind = change === undefined ? 'note' : 'approval';
  const words = ((change ?? text).toLowerCase().match(/[a-z\d]+/g) ?? []).join('-').slice(0, 50).replace(/-$/, '');
  const fields = { kind, format: FORMAT_VERSION, change: change && yamlScalar(change), until, id };
  const lines = Object.entries(fields).flatMap(([key, value]) => (value === undefined ? [] : `${key}: ${value}`));
  return {
    name: `${[kind, words, id.slice(0, 10)].filter(Boolean).join('-')}.md`,
    content: `---\n${lines.join('\n')}\n---\n\n${ignoredByPrettier(text.trim())}\n`,
  };
}

/** Why this text cannot stand in a changelog. */
export function findProblemInText(text: string): string | undefined {
  if (!/\S/.test(text)) return 'it has no text';
  const lines = readLines(splitLines(text))
    .filter(({ isLiteral }) => !isLiteral)
    .map((line) => line.text);
  if (lines.some((line) => /^(<{7,}|>{7,}) /.test(line))) return 'it holds git conflict markers';
  if (text.split('\n').some(looksLikeMarker)) return "it holds one of the changelog's markers";
  return lines.some((line) => /^ {0,3}(`{3,}(?!.*`)|~{3,})/.test(line))
    ? 'it opens a code fence that it does not close'
    : undefined;
}

export function parseNoteOrApproval(content: string, file: string): NoteOrApproval {
  const damaged = (cause: string): InputError =>
    new InputError(`${file} is damaged: ${cause}. Correct it, or restore it from git.`);
  const [, head, rest = ''] =
    /^---[ \t]*\n([^]*?)^---[ \t]*$([^]*)/m.exec(content.startsWith('---') ? content.replace(/\r\n?/g, '\n') : '') ??
    [];
  if (head === undefined) throw damaged('it does not start with front matter between two lines of ---');
  const document = yaml().parseDocument(head, { schema: 'failsafe' });
  const fields: unknown = document.errors.length === 0 ? document.toJS() : undefined;
  if (!isRecord(fields) || !Object.values(fields).every((value) => typeof value === 'string'))
    throw damaged('its front matter is no list of `key: value`');
  const { kind, format = String(FORMAT_VERSION), change, until, id = '' } = fields as Partial<Record<string, string>>;
  if (Number(format) > FORMAT_VERSION)
    throw new InputError(`${file} is of format ${format}. Upgrade graphql-codegen-changelog to read it.`);
  if (format !== String(FORMAT_VERSION)) throw damaged('its `format` is not 1');
  if (kind !== 'approval' && kind !== 'note') throw damaged('its `kind` is neither approval nor note');
  const unknown = Object.keys(fields).find((key) => !KEYS[kind].includes(key));
  if (unknown !== undefined) throw damaged(`\`${unknown}\` is no key of its kind`);
  if (kind === 'approval' && !/^[a-z-]+:\S+$/.test(change ?? ''))
    throw damaged('its `change` is not the id of a change');
  if (until !== undefined && !isDay(until)) throw damaged('its `until` is not a day such as 2030-01-31');
  const body = joinLines(withoutPrettierRange(readLines(splitLines(rest))));
  const fault = findProblemInText(body);
  if (fault) throw damaged(fault);
  const serial = /^\w{32,}-(\d+)$/.exec(id)?.[1];
  return { text: body.replace(/^\s*\n/, '').trimEnd(), change, until, ...(serial && { serial: Number(serial) }) };
}
