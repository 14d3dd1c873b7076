import { describeClient, totalRequests } from '../diff/usage/traffic';
import type { Deprecation } from '../gate/list-deprecations';
import { groupBy } from '../support/collections';
import { plainText, quote } from '../support/phrase';
import { listFirstFew, pluralize } from '../support/strings';
import { codeSpan, escapeText } from './markdown-text';
import { inOneLine, type Palette } from './terminal-text';
import { sayUsers } from './users';

const GROUPS: readonly (readonly [ReturnType<typeof groupOf>, string])[] = [
  ['removable', 'Can go today'],
  ['in-use', 'Still in use'],
  ['possible', 'May be in use'],
  ['waiting', 'Waiting'],
  ['unknown', 'Not known'],
];
const WIDTH = 100;

/** The operations that do not write the element out, but may meet it in another way. */
const possibleUses = ({ uses = [] }: Deprecation): NonNullable<Deprecation['uses']> =>
  uses.filter(({ how }) => how !== 'written');

function certainUsers(deprecation: Deprecation): string {
  const possible = new Set(possibleUses(deprecation).map(({ operation }) => operation));
  const operations = deprecation.operations?.filter((name) => !possible.has(name)) ?? [];
  return [
    listFirstFew(deprecation.clients?.map(describeClient) ?? [], 3),
    operations.length > 0 && `${operations.length > 1 ? 'operations' : 'operation'} ${listFirstFew(operations, 3)}`,
  ]
    .filter(Boolean)
    .join('; ');
}

function groupOf(deprecation: Deprecation): Deprecation['status'] | 'possible' {
  return deprecation.status === 'in-use' && deprecation.uses && !certainUsers(deprecation)
    ? 'possible'
    : deprecation.status;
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
  const possible = possibleUses(deprecation).map(({ operation, how }) => ({ name: operation, relation: how }));
  const maybe = plainText(sayUsers(possible, (names) => quote(listFirstFew(names, 3)))).trim();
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

function sectionsOf(all: readonly Deprecation[]): { title: string; groups: [remark: string, Deprecation[]][] }[] {
  return GROUPS.flatMap(([status, title]) => {
    const own = all.filter((deprecation) => groupOf(deprecation) === status);
    const weight = ([first]: readonly Deprecation[]): number =>
      totalRequests(first?.clients ?? []) - Number(first?.overdue) / 2;
    // What is overdue or has the fewest requests is the quickest to be rid of.
    return own.length === 0
      ? []
      : {
          title: `${title} (${own.length})`,
          groups: [...groupBy(own, remarkOn)].sort(([, a], [, b]) => weight(a) - weight(b)),
        };
  });
}

function closingLine(all: readonly Deprecation[], basis: string): string {
  const overdue = all.filter((deprecation) => deprecation.overdue).length;
  return `${pluralize(all.length, 'deprecation')}${overdue > 0 ? `, ${overdue} overdue` : ''}. ${basis}`;
}

/** `basis` says what the use of the elements is known from. */
export function renderDeprecationsText(all: readonly Deprecation[], basis: string, { bold }: Palette): string {
  const sections = sectionsOf(all).flatMap(({ title, groups }) => [
    bold(title),
    ...groups.flatMap(([remark, group]) =>
      [...wrap(byOwner(group).join(', '), '  '), ...(remark ? wrap(inOneLine(remark), '      ') : [])].map(inOneLine),
    ),
    '',
  ]);
  return `${[...sections, closingLine(all, basis)].join('\n')}\n`;
}

export function renderDeprecationsMarkdown(all: readonly Deprecation[], basis: string): string {
  const sections = sectionsOf(all).flatMap(({ title, groups }) => [
    `## ${title}`,
    groups
      .map(
        ([remark, group]) =>
          `- ${group.map(({ coordinate }) => codeSpan(coordinate)).join(', ')}${remark && `: ${escapeText(remark)}`}`,
      )
      .join('\n'),
  ]);
  return `${[...sections, closingLine(all, basis)].join('\n\n')}\n`;
}
