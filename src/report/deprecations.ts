import { describeClient, totalRequests } from '../diff/usage/traffic';
import type { Deprecation, UsedDeprecation } from '../gate/list-deprecations';
import { groupBy } from '../support/collections';
import { type Phrase, plainText, quote } from '../support/phrase';
import { listFirstFew, pluralize } from '../support/strings';
import { clientClosingLine, isWrittenOut, sayDeprecation, sayUses } from './client/deprecations';
import { codeSpan, escapeText, joinParagraphs, markdownPhrase } from './markdown-text';
import { inOneLine, type Palette, withNotes } from './terminal-text';
import { possibleUsers, sayUsers } from './users';

// The page that `deprecations` prints, for an owner or a client.

/** The deprecations of one changelog. */
export interface DeprecationListing {
  readonly label?: string;
  readonly deprecations: readonly (Deprecation & Partial<UsedDeprecation>)[];
  /** What the use of the elements is known from. */
  readonly basis: string;
  /** A client's list holds only what it uses. */
  readonly isForClient?: boolean;
}

/** The sections of a page, in their order. The last two are a client's. */
const TITLES = {
  removable: 'Can go today',
  'in-use': 'Still in use',
  possible: 'May be in use',
  waiting: 'Waiting',
  unknown: 'Not known',
  written: 'Written out in your operations',
  unwritten: 'Not written out, but an operation can meet it',
};
const WIDTH = 100;

function certainUsers(deprecation: Deprecation): string {
  const possible = new Set(possibleUsers(deprecation).map(({ name }) => name));
  const operations = deprecation.operations?.filter((name) => !possible.has(name)) ?? [];
  return [
    listFirstFew(deprecation.clients?.map(describeClient) ?? [], 3),
    operations.length > 0 && `${operations.length > 1 ? 'operations' : 'operation'} ${listFirstFew(operations, 3)}`,
  ]
    .filter(Boolean)
    .join('; ');
}

function sectionOf(deprecation: Deprecation, isForClient = false): keyof typeof TITLES {
  const { status, uses } = deprecation;
  if (isForClient) return isWrittenOut(deprecation) ? 'written' : 'unwritten';
  return status === 'in-use' && uses && !certainUsers(deprecation) ? 'possible' : status;
}

/**
 * The text beside a deprecated element's name: its users, note and due date. Elements with the same text are listed
 * together.
 */
function remarkOn(deprecation: Deprecation): string {
  const { status, removalDay, removalVersion, overdue, note } = deprecation;
  const promised = removalDay ?? (removalVersion && `version ${removalVersion}`);
  const due = promised && !note?.includes(promised) && `${overdue ? 'Overdue since' : 'Promised for'} ${promised}.`;
  const users = certainUsers(deprecation);
  const maybe = plainText(sayUsers(possibleUsers(deprecation), (names) => quote(listFirstFew(names, 3)))).trim();
  return [users && `${status === 'removable' ? 'Still used' : 'Used'} by ${users}.`, maybe, note, due]
    .filter(Boolean)
    .join(' ');
}

/** `Book.isbn` and `Book.pages` as `Book.{isbn, pages}`. */
function byOwner(group: readonly Deprecation[]): string[] {
  const owners = groupBy(group, ({ coordinate }) => coordinate.split('.')[0] ?? '');
  return [...owners].map(([owner, members]) =>
    members.length === 1
      ? (members[0]?.coordinate ?? '')
      : `${owner}.{${members.map(({ coordinate }) => coordinate.slice(owner.length + 1)).join(', ')}}`,
  );
}

function wrap(text: string, indent: string): string[] {
  const lines = [indent];
  for (const word of text.split(' ')) {
    const line = lines.at(-1) ?? '';
    if (line !== indent && line.length + word.length >= WIDTH) lines.push(indent + word);
    else lines[lines.length - 1] = line === indent ? line + word : `${line} ${word}`;
  }
  return lines;
}

/** How one format prints the parts of a page. */
interface PageFormat {
  readonly label: (label: string) => string;
  /** Includes the line breaks before the first item. */
  readonly heading: (title: string) => string;
  readonly ownerItem: (group: readonly Deprecation[], remark: string) => string;
  readonly clientItem: (line: Phrase, uses: readonly Phrase[]) => string;
}

export const textFormat = (palette: Palette): PageFormat => ({
  label: inOneLine,
  heading: (title) => `${palette.bold(title)}\n`,
  ownerItem(group, remark) {
    const lines = [...wrap(byOwner(group).join(', '), '  '), ...(remark ? wrap(inOneLine(remark), '      ') : [])];
    return lines.map(inOneLine).join('\n');
  },
  clientItem: (line, uses) => withNotes(inOneLine(plainText(line)), uses.map(plainText), palette),
});

export const MARKDOWN_FORMAT: PageFormat = {
  label: (label) => `# ${escapeText(label)}`,
  heading: (title) => `## ${title}\n\n`,
  ownerItem: (group, remark) =>
    `- ${group.map(({ coordinate }) => codeSpan(coordinate)).join(', ')}${remark && `: ${escapeText(remark)}`}`,
  clientItem: (line, uses) => `- ${[line, ...uses].map(markdownPhrase).join('\n  - ')}`,
};

function ownerItems(deprecations: readonly Deprecation[], format: PageFormat): string[] {
  // What is overdue or has the fewest requests is the quickest to be rid of.
  const weight = ([first]: Deprecation[]): number => totalRequests(first?.clients ?? []) - Number(first?.overdue) / 2;
  const groups = [...groupBy(deprecations, remarkOn)].sort(([, a], [, b]) => weight(a) - weight(b));
  return groups.map(([remark, group]) => format.ownerItem(group, remark));
}

export function renderDeprecations(listing: DeprecationListing, format: PageFormat): string {
  const { label, deprecations, basis, isForClient } = listing;
  const bySection = groupBy<string, Deprecation>(deprecations, (each) => sectionOf(each, isForClient));
  const sections = Object.entries(TITLES).flatMap(([section, title]) => {
    const own = bySection.get(section);
    if (!own) return [];
    const items = isForClient
      ? own.map((each) => format.clientItem(sayDeprecation(each), sayUses(each)))
      : ownerItems(own, format);
    return format.heading(`${title} (${own.length})`) + items.join('\n');
  });
  const overdue = deprecations.filter((each) => each.overdue).length;
  const counts = `${pluralize(deprecations.length, 'deprecation')}${overdue > 0 ? `, ${overdue} overdue` : ''}.`;
  const closing = isForClient ? clientClosingLine(deprecations, counts) : `${counts} ${basis}`;
  return `${joinParagraphs([label ? format.label(label) : '', ...sections, closing])}\n`;
}
