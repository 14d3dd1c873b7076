import type { Deprecation } from '../../gate/list-deprecations';
import { printLocation } from '../../schema/model/locate';
import { groupBy, unique } from '../../support/collections';
import { type Phrase, plainText, quote, say, words } from '../../support/phrase';
import { pluralize } from '../../support/strings';
import { markdownPhrase } from '../markdown-text';
import { customReason } from '../outline/shared-phrases';
import { inOneLine, type Palette } from '../terminal-text';
import { firstFewNames, sayUsers } from '../users';

// `deprecations` for a client: what it has to move away from, and where.

const MOST_PLACES = 50;

export const isWrittenOut = ({ uses = [] }: Deprecation): boolean => uses.some(({ how }) => how === 'written');

function sayDeprecation({ coordinate, reason, removalDay, removalVersion, overdue, note }: Deprecation): Phrase {
  const promised = removalDay ?? (removalVersion && `version ${removalVersion}`);
  const isNews = promised && (overdue || !reason?.includes(removalDay ?? removalVersion ?? ''));
  const due = isNews && `${overdue ? 'Overdue since' : removalDay ? 'Goes on' : 'Goes in'} ${promised}.`;
  const facts = [due, note, customReason(reason)].filter(Boolean).join(' ');
  return facts ? say`${coordinate}: ${quote(facts)}` : say`${coordinate}`;
}

/** Each place where it is written out, then the other ways in which it is met. */
function sayUses({ uses = [] }: Deprecation): Phrase[] {
  const written = uses.filter(({ how }) => how === 'written');
  const all = written.flatMap(({ operation, locations }) =>
    (locations.length > 0 ? locations.map(printLocation) : ['']).map((place) => ({ operation, place })),
  );
  const places = [...groupBy(all, ({ place }) => place)].map(
    ([place, here]) =>
      say`${place ? say`${place} in ` : []}${firstFewNames(unique(here.map(({ operation }) => operation)))}`,
  );
  const others = uses
    .filter(({ how }) => how !== 'written')
    .map(({ operation, how }) => ({ name: operation, relation: how }));
  return [
    ...places.slice(0, MOST_PLACES),
    ...(places.length > MOST_PLACES ? [words(`and ${places.length - MOST_PLACES} more, which the JSON lists`)] : []),
    ...(others.length > 0 ? [sayUsers(others, firstFewNames).slice(1)] : []),
  ];
}

function sectionsOf(all: readonly Deprecation[]): { title: string; own: Deprecation[] }[] {
  const written = all.filter(isWrittenOut);
  return [
    { title: 'Written out in your operations', own: written },
    { title: 'Not written out, but an operation can meet it', own: all.filter((each) => !isWrittenOut(each)) },
  ].flatMap(({ title, own }) => (own.length === 0 ? [] : { title: `${title} (${own.length})`, own }));
}

function closingLine(all: readonly Deprecation[]): string {
  if (all.length === 0) return 'This project uses nothing that is deprecated.';
  const overdue = all.filter((deprecation) => deprecation.overdue).length;
  const met = `This project meets ${pluralize(all.length, 'deprecation')}${overdue > 0 ? `, ${overdue} overdue` : ''}.`;
  return all.some(isWrittenOut) ? met : `${met} No operation names anything that is deprecated.`;
}

export function renderClientDeprecationsText(all: readonly Deprecation[], { bold, dim }: Palette): string {
  const sections = sectionsOf(all).flatMap(({ title, own }) => [
    bold(title),
    ...own.flatMap((each) => [
      `  ${inOneLine(plainText(sayDeprecation(each)))}`,
      ...sayUses(each).map((use) => `      ${dim(inOneLine(plainText(use)))}`),
    ]),
    '',
  ]);
  return `${[...sections, closingLine(all)].join('\n')}\n`;
}

export function renderClientDeprecationsMarkdown(all: readonly Deprecation[]): string {
  const sections = sectionsOf(all).flatMap(({ title, own }) => [
    `## ${title}`,
    own
      .flatMap((each) => [
        `- ${markdownPhrase(sayDeprecation(each))}`,
        ...sayUses(each).map((use) => `  - ${markdownPhrase(use)}`),
      ])
      .join('\n'),
  ]);
  return `${[...sections, closingLine(all)].join('\n\n')}\n`;
}
