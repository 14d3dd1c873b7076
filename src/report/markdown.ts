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
import {
  bullet,
  codeBlock,
  codeSpan,
  codeTag,
  detailsBlock,
  escapeText,
  joinParagraphs,
  markdownPhrase,
} from './markdown-text';
import { operationAddedBy } from './outline/namespaces';
import { outline, type OutlineLine } from './outline/outline';
import { abbreviatedList, coordinatesOf } from './outline/shared-phrases';
import { inSections, isDescriptionEdit, newDeprecationNotice, type Section } from './sections';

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

function witnessParagraphs(proven: readonly GatedChange[]): string[] {
  return proven.flatMap(({ coordinate, witness }) => [
    proven.length > 1 ? `${codeSpan(coordinate)}:` : '',
    codeBlock('graphql', witness?.operation ?? ''),
    witness?.variables ? `Variables: ${codeSpan(JSON.stringify(witness.variables))}` : '',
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
function lineDetails({ named, changes, phrase }: OutlineLine): string {
  const proven = changes.filter((change) => change.witness && (change.cause === undefined || named.includes(change)));
  const groups = hitsOf(changes);
  const hitCount = groups.reduce((sum, { hits }) => sum + hits.length, 0);
  const asides = phrase.flatMap(({ aside }) => (aside ? `- ${markdownPhrase(aside)}` : []));
  const contents = [
    ...(proven.length > 0 ? [proven.length > 1 ? 'the queries that show it' : 'a query that shows it'] : []),
    ...(hitCount > 0 ? [pluralize(hitCount, 'known operation')] : []),
    ...(asides.length > 0 ? ['the full list'] : []),
  ];
  if (contents.length === 0) return '';
  const operations = groups.map(
    ({ isBroken, hits }) => `${isBroken ? 'Broken' : 'Affected'}: ${operationNames(hits)}.`,
  );
  return detailsBlock(`See ${listWords(contents)}`, [...witnessParagraphs(proven), ...operations, asides.join('\n')]);
}

function bullets(lines: readonly OutlineLine[]): string {
  const items = lines.map((line, index) => {
    const details = lineDetails(line);
    // A blank line ends the HTML block.
    return bullet(markdownPhrase(line.phrase), details) + (details && index < lines.length - 1 ? '\n' : '');
  });
  return items.join('\n');
}

const namedIn = (lines: readonly OutlineLine[]): GatedChange[] => lines.flatMap(({ named }) => named);

const MAJOR_CATEGORIES = [...ROOT_OPERATIONS, 'type'];
/** What can be called comes first. Types come last, since a client reaches them only through the rest. */
const CATEGORIES = [...ROOT_OPERATIONS, 'field', 'argument', 'input field', 'enum value', 'other addition', 'type'];

function categoryOf({ named: [lead] }: OutlineLine, schema: Schema): string {
  if (!lead || lead.item !== undefined) return 'other addition';
  if (lead.rule === 'type-added') return 'type';
  const noun = operationAddedBy(lead, schema) ?? nounOf(lead.path);
  return CATEGORIES.includes(noun) ? noun : 'other addition';
}

/** The lines as a collapsed list. Its summary has a count, and the names that account for most changes. */
function collapsed(lines: readonly OutlineLine[], category: string, introduction = ''): string {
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
  const amount = pluralize(namedIn(lines).length, category, category === 'query' ? 'queries' : undefined);
  const list = listWords(weights.length > names.length ? [...names, 'more'] : names);
  return detailsBlock(`${introduction}${amount}${byOwner ? ' on' : ':'} ${list}`, [bullets(lines)]);
}

/** Joins the lines that only name a new type, such as "Type `Book`.", into one at the end. */
function joinBareTypes(lines: readonly OutlineLine[]): readonly OutlineLine[] {
  const isBare = ({ named: [lead], phrase }: OutlineLine): boolean =>
    lead?.rule === 'type-added' && markdownPhrase(phrase) === markdownPhrase(say`${subjectOf(lead)}.`);
  const bare = new Set(lines.filter(isBare));
  if (bare.size < FEWEST_JOINED_TYPES) return lines;
  const [named, changes] = [namedIn([...bare]), [...bare].flatMap((line) => line.changes)];
  const phrase = say`Types ${abbreviatedList(coordinatesOf(named))}.`;
  return [...lines.filter((line) => !bare.has(line)), { section: 'Added', phrase, named, changes }];
}

function addedParagraphs(lines: readonly OutlineLine[], schema: Schema): string[] {
  const byCategory = groupBy(lines, (line) => categoryOf(line, schema));
  const linesOf = (category: string): OutlineLine[] => byCategory.get(category) ?? [];
  const all = joinBareTypes(CATEGORIES.flatMap(linesOf));
  if (all.length <= LONGEST_OPEN_SECTION) return [bullets(all)];
  const isOpen = (category: string): boolean =>
    MAJOR_CATEGORIES.includes(category)
      ? linesOf(category).length <= LONGEST_OPEN_CATEGORY.major
      : namedIn(linesOf(category)).length <= LONGEST_OPEN_CATEGORY.minor;
  // Types stay below the other additions, even where those are collapsed.
  return [CATEGORIES.slice(0, -1), ['type']].flatMap((some) => [
    bullets(joinBareTypes(some.filter(isOpen).flatMap(linesOf))),
    ...some.filter((category) => !isOpen(category)).map((category) => collapsed(linesOf(category), category)),
  ]);
}

/** The collapsed list of description edits. Those that were made most often come first. */
function collapsedEdits(edits: readonly OutlineLine[]): string {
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
  const places = namedIn(edits).length;
  const summary = pluralize(total(edits), 'description edit') + (places > total(edits) ? ` in ${places} places` : '');
  const rest = total(edits) - total(nonTrivial.slice(0, shown.length));
  if (shown.length === 0) return `- ${summary}.`;
  return detailsBlock(summary, [[...shown, ...(rest > 0 ? [`- And ${rest} more.`] : [])].join('\n')]);
}

function sectionParagraphs(section: Section, lines: readonly OutlineLine[], schema: Schema): string[] {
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
    rest.length <= LONGEST_OPEN_SECTION ? bullets(rest) : collapsed(rest, noun),
    folded.size === 0 ? '' : collapsed(hints, noun, 'Only in descriptions, with no day: '),
    edits.length === 0 ? '' : collapsedEdits(edits),
  ];
}

/** An entry without its heading. */
export function renderMarkdownBody(assessment: Assessment): string {
  const { counts, lines, folds = [] } = assessment.role === 'client' ? clientOutline(assessment) : outline(assessment);
  const sections = inSections([...lines, ...folds], ({ section }) => section).flatMap(([section, own]) => {
    const open = own.filter((each) => 'phrase' in each);
    const folded = own
      .filter((each) => 'lines' in each)
      .map((fold) => detailsBlock(fold.summary, [bullets(fold.lines)]));
    return [`### ${section}`, ...sectionParagraphs(section, open, assessment.after), ...folded];
  });
  return `${joinParagraphs([counts, ...sections])}\n`;
}

export function renderMarkdown(assessment: Assessment, heading: EntryHeading): string {
  return `## ${escapeText(collapseWhitespace(headingText(assessment, heading)))}\n\n${renderMarkdownBody(assessment)}`;
}
