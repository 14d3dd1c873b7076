import { SNAPSHOT_PRETTIER_IGNORE } from '../../schema/model/snapshot';
import { once } from '../../support/collections';

// How a printed snapshot is laid out in its file. Each definition that we write stands below a comment that makes
// Prettier leave it alone. What the file holds already keeps its layout, which may be a formatter's.

/** SDL without what formatters differ in: white space, commas, and the bar before a union's first member. */
const tokensOf = (sdl: string): string => sdl.match(/"(?:[^"\\\n]|\\.)*"|[\w.+-]+|[^\s,|]/g)?.join(' ') ?? '';

const withoutComment = (definition: string): string =>
  definition.startsWith(SNAPSHOT_PRETTIER_IGNORE) ? definition.slice(SNAPSHOT_PRETTIER_IGNORE.length) : definition;

const nameOf = (definition: string): string | undefined => /^[a-z]+ @?\w*/m.exec(definition)?.[0];

/** Splits a definition into its opening, its members, their descriptions and its closing brace. */
const membersOf = (definition: string, indent: string): string[] =>
  definition.split(new RegExp(`\\n(?=${indent}["\\w]|\\}$)`));

/** The printed definition, with the stored text of each member that is the same. */
function withStoredMembers(printed: string, stored: string): string {
  const indent = /^[ \t]+/m.exec(stored)?.[0] ?? '  ';
  const known = new Map(membersOf(stored, indent).map((member) => [tokensOf(member), member]));
  const indented = (member: string): string => member.replace(/(?<=^|\n) +/g, (run) => indent.repeat(run.length / 2));
  return membersOf(printed, '  ')
    .map((member) => known.get(tokensOf(member)) ?? indented(member))
    .join('\n');
}

/** The file for a printed snapshot, which replaces `stored`. */
export function layOutSnapshot(printed: string, stored = ''): string {
  const [header, ...definitions] = printed.trimEnd().split('\n\n');
  const old = stored.replaceAll('\r\n', '\n').trimEnd().split('\n\n').slice(1);
  const byText = new Map(old.map((text) => [withoutComment(text), text]));
  const byName = once(() => new Map(old.map((text) => [nameOf(text), text])));
  const laidOut = definitions.map((definition) => {
    const same = byText.get(definition);
    if (same !== undefined) return same;
    const namesake = old.length === 0 ? undefined : byName().get(nameOf(definition));
    if (namesake === undefined) return SNAPSHOT_PRETTIER_IGNORE + definition;
    if (tokensOf(withoutComment(namesake)) === tokensOf(definition)) return namesake;
    return SNAPSHOT_PRETTIER_IGNORE + withStoredMembers(definition, withoutComment(namesake));
  });
  const text = `${[header, ...laidOut].join('\n\n')}\n`;
  return stored.includes('\r\n') ? text.replaceAll('\n', '\r\n') : text;
}
