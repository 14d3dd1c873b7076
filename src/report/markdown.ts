import type { Assessment } from '../gate/assess';
import { subjectOf } from '../diff/compare/rules';
import { hitsOf } from '../gate/affected-clients';
import type { GatedChange } from '../gate/gate';
import { upcomingChangeNotice } from '../schema/deprecation/removal-promise';
import { schemaFingerprint } from '../schema/model/fingerprint';
import { nounOf } from '../schema/model/nouns';
import { ROOT_OPERATIONS, type Schema } from '../schema/model/schema';
import { groupBy, memoized, unique } from '../support/collections';
import { listFirstPhrases, say } from '../support/phrase';
import { collapseWhitespace, listWords, pluralize } from '../support/strings';
import { clientOutline } from './client/outline';
import { codeBlock, codeSpan, codeTag, detailsBlock, escapeText, markdownPhrase } from './markdown-text';
import { operationAddedBy } from './outline/namespaces';
import { outline, type OutlineLine } from './outline/outline';
import { abbreviatedList, coordinatesOf } from './outline/shared-phrases';
import { isDescriptionEdit, newDeprecationNotice, type Section, SECTION_TITLES } from './sections';

export interface EntryHeading {
  readonly date: string;
  readonly title?: string;
  readonly version?: string;
  /** Shown beside the date in place of the schema's fingerprint, for example a commit id. */
  readonly revision?: string;
}

/** A list of safe changes up to this long is not collapsed. */
const LONGEST_OPEN_SECTION = 25;
/**
 * In a longer list, the most that a category may have without being collapsed. Operations and types are the major
 * categories.
 */
const LONGEST_OPEN_CATEGORY = { major: 15, minor: 3 };
/** This many new types with nothing to say but their names share a line. */
const FEWEST_JOINED_TYPES = 3;
const NAMES_IN_SUMMARY = 5;
/** Past these, description edits are only counted. The JSON report has them all. */
const MOST_EDITS = { lines: 40, characters: 5000 };
const MOST_OPERATIONS = 200;

function headingText({ after }: Assessment, { date, title, version, revision }: EntryHeading): string {
  if (title) return [version, title].filter(Boolean).join(': ');
  return version ? `${version} (${date})` : `${date} (${revision ?? schemaFingerprint(after).slice(0, 7)})`;
}

function witnessParagraphs(proven: readonly GatedChange[]): string[][] {
  return proven.flatMap(({ coordinate, witness }) => [
    ...(proven.length > 1 ? [[`${codeSpan(coordinate)}:`]] : []),
    codeBlock('graphql', witness?.operation ?? ''),
    ...(witness?.variables ? [[`Variables: ${codeSpan(JSON.stringify(witness.variables))}`]] : []),
  ]);
}

const operationNames = memoized((hits: GatedChange['hits']): string => {
  const names = unique(hits.map(({ operation }) => operation.name)).sort();
  return markdownPhrase(listFirstPhrases(names, MOST_OPERATIONS));
});

/**
 * The collapsed details below a line: its witness queries, the known operations that it hits, and what was too long for
 * the line.
 */
function lineDetails({ named, changes, phrase }: OutlineLine): string[] {
  const details = phrase.flatMap(({ aside }) => (aside ? [aside] : []));
  const proven = changes.filter((change) => change.witness && (change.cause === undefined || named.includes(change)));
  const { broken, affected } = hitsOf(changes);
  const hits = broken.length + affected.length;
  const operations = [broken, affected].flatMap((some) =>
    some.length === 0 ? [] : [[`${some === broken ? 'Broken' : 'Affected'}: ${operationNames(some)}.`]],
  );
  const contents = [
    ...(proven.length > 0 ? [proven.length > 1 ? 'the queries that show it' : 'a query that shows it'] : []),
    ...(hits > 0 ? [pluralize(hits, 'known operation')] : []),
    ...(details.length > 0 ? ['the full list'] : []),
  ];
  if (contents.length === 0) return [];
  const list = details.length === 0 ? [] : [details.map((detail) => `- ${markdownPhrase(detail)}`)];
  return detailsBlock(`See ${listWords(contents)}`, [...witnessParagraphs(proven), ...operations, ...list]);
}

function bullets(lines: readonly OutlineLine[]): string[] {
  const text = lines.flatMap((line) => {
    const folded = lineDetails(line).map((inner) => inner && `  ${inner}`);
    return [`- ${markdownPhrase(line.phrase)}`, ...(folded.length > 0 ? ['', ...folded, ''] : [])];
  });
  return text.at(-1) === '' ? text.slice(0, -1) : text;
}

const MAJOR_CATEGORIES = [...ROOT_OPERATIONS, 'type'];
/** What can be called comes first. Types come last, since a client reaches them only through the rest. */
const CATEGORIES = [...ROOT_OPERATIONS, 'field', 'argument', 'input field', 'enum value', 'other addition', 'type'];

function categoryOf({ named: [lead] }: OutlineLine, schema: Schema): string {
  if (!lead || lead.item !== undefined) return 'other addition';
  if (lead.rule === 'type-added') return 'type';
  const noun = operationAddedBy(lead, schema) ?? nounOf(lead.path);
  return CATEGORIES.includes(noun) ? noun : 'other addition';
}

/** The `<summary>` of a collapsed list: a count, and the names that account for most changes. */
function collapsedSummary(lines: readonly OutlineLine[], category: string): string {
  const byOwner = !MAJOR_CATEGORIES.includes(category);
  const nameOf = ({ named: [lead] }: OutlineLine): string =>
    (byOwner ? undefined : lead?.path.member?.name) ?? lead?.path.definition.name ?? '';
  const weights = [...groupBy(lines, nameOf)].map(([name, group]) => ({
    name,
    weight: byOwner ? group.length : (group[0]?.changes.length ?? 0),
  }));
  const names = weights
    .sort((a, b) => b.weight - a.weight)
    .slice(0, NAMES_IN_SUMMARY)
    .map(({ name }) => codeTag(name));
  const amount = pluralize(
    lines.flatMap(({ named }) => named).length,
    category,
    category === 'query' ? 'queries' : undefined,
  );
  return `${amount}${byOwner ? ' on' : ':'} ${listWords(weights.length > names.length ? [...names, 'more'] : names)}`;
}

/** Joins the lines that only name a new type, such as "Type `Book`.", into one at the end. */
function joinBareTypes(lines: readonly OutlineLine[]): readonly OutlineLine[] {
  const isBare = ({ named: [lead], phrase }: OutlineLine): boolean =>
    lead?.rule === 'type-added' && markdownPhrase(phrase) === markdownPhrase(say`${subjectOf(lead)}.`);
  const bare = new Set(lines.filter(isBare));
  if (bare.size < FEWEST_JOINED_TYPES) return lines;
  const [named, changes] = [[...bare].flatMap((line) => line.named), [...bare].flatMap((line) => line.changes)];
  const phrase = say`Types ${abbreviatedList(coordinatesOf(named))}.`;
  return [...lines.filter((line) => !bare.has(line)), { section: 'Added', phrase, named, changes }];
}

function addedParagraphs(lines: readonly OutlineLine[], schema: Schema): string[][] {
  const byCategory = groupBy(lines, (line) => categoryOf(line, schema));
  const groups = CATEGORIES.map((category) => ({ category, lines: byCategory.get(category) ?? [] }));
  const all = joinBareTypes(groups.flatMap((group) => group.lines));
  if (all.length <= LONGEST_OPEN_SECTION) return [bullets(all)];
  const isOpen = (group: (typeof groups)[number]): boolean =>
    MAJOR_CATEGORIES.includes(group.category)
      ? group.lines.length <= LONGEST_OPEN_CATEGORY.major
      : group.lines.flatMap(({ named }) => named).length <= LONGEST_OPEN_CATEGORY.minor;
  const paragraphsOf = (some: typeof groups): string[][] => [
    bullets(joinBareTypes(some.filter(isOpen).flatMap((group) => group.lines))),
    ...some
      .filter((group) => !isOpen(group))
      .map((group) => detailsBlock(collapsedSummary(group.lines, group.category), [bullets(group.lines)])),
  ];
  // Types stay below the other additions, even where those are collapsed.
  return [...paragraphsOf(groups.slice(0, -1)), ...paragraphsOf(groups.slice(-1))];
}

/** The collapsed list of description edits. Those that were made most often come first. */
function collapsedEdits(edits: readonly OutlineLine[]): string[] {
  const total = (some: readonly OutlineLine[]): number =>
    some.reduce((sum, { named, edit }) => sum + (edit ? 1 : named.length), 0);
  const nonTrivial = edits.filter(({ isTrivial }) => !isTrivial).sort((a, b) => b.named.length - a.named.length);
  const shown: string[] = [];
  let room = MOST_EDITS.characters;
  for (const { phrase, edit } of nonTrivial.slice(0, MOST_EDITS.lines)) {
    const line = `- ${markdownPhrase(edit ? say`${phrase} ${edit()}` : phrase)}`;
    if ((room -= line.length) < 0) break;
    shown.push(line);
  }
  const places = edits.flatMap(({ named }) => named).length;
  const summary = pluralize(total(edits), 'description edit') + (places > total(edits) ? ` in ${places} places` : '');
  const rest = total(edits) - total(nonTrivial.slice(0, shown.length));
  if (shown.length === 0) return [`- ${summary}.`];
  return detailsBlock(summary, [[...shown, ...(rest > 0 ? [`- And ${rest} more.`] : [])]]);
}

function sectionParagraphs(section: Section, lines: readonly OutlineLine[], schema: Schema): string[][] {
  if (section === 'Added') return addedParagraphs(lines, schema);
  if (section === 'Breaking' || section === 'Dangerous') return [bullets(lines)];
  const isEdit = ({ named }: OutlineLine): boolean => named.every(isDescriptionEdit);
  const hints = lines.filter(({ named }) =>
    named.every((change) => newDeprecationNotice(change) && !upcomingChangeNotice(change.now)),
  );
  const folded = new Set(hints.length > LONGEST_OPEN_CATEGORY.minor ? hints : []);
  const [edits, rest] = [lines.filter(isEdit), lines.filter((line) => !isEdit(line) && !folded.has(line))];
  const noun = section === 'Deprecated' ? 'deprecation' : 'safe change';
  return [
    rest.length <= LONGEST_OPEN_SECTION ? bullets(rest) : detailsBlock(collapsedSummary(rest, noun), [bullets(rest)]),
    folded.size === 0
      ? []
      : detailsBlock(`Only in descriptions, with no day: ${collapsedSummary(hints, noun)}`, [bullets(hints)]),
    edits.length === 0 ? [] : collapsedEdits(edits),
  ];
}

/** An entry without its heading. */
export function renderMarkdownBody(assessment: Assessment): string {
  const { counts, lines, folds = [] } = assessment.role === 'client' ? clientOutline(assessment) : outline(assessment);
  const bySection = groupBy(lines, ({ section }) => section);
  const sections = SECTION_TITLES.flatMap((section) => {
    const own = bySection.get(section) ?? [];
    const folded = folds
      .filter((fold) => fold.section === section)
      .map((fold) => detailsBlock(fold.summary, [bullets(fold.lines)]));
    return own.length + folded.length === 0
      ? []
      : [[`### ${section}`], ...sectionParagraphs(section, own, assessment.after), ...folded];
  });
  const paragraphs = [[counts], ...sections].filter((paragraph) => paragraph.length > 0);
  return `${paragraphs.map((paragraph) => paragraph.join('\n')).join('\n\n')}\n`;
}

export function renderMarkdown(assessment: Assessment, heading: EntryHeading): string {
  return `## ${escapeText(collapseWhitespace(headingText(assessment, heading)))}\n\n${renderMarkdownBody(assessment)}`;
}
