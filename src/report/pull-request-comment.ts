import { describeChange } from '../diff/compare/rules';
import { type Assessment, passes } from '../gate/assess';
import { hitsOf } from '../gate/affected-clients';
import type { GatedChange } from '../gate/gate';
import { memoized, unique } from '../support/collections';
import type { Phrase } from '../support/phrase';
import { collapseWhitespace, describeIfAny, listFirstFew, listWords, pluralize, shorten } from '../support/strings';
import { approveCommand } from './abort';
import { allowFlag, worstFirst } from './annotations';
import { clientRemedy, failingFindings, placeLines } from './client/findings';
import { countsOf, partToTell } from './client/view';
import { truncateEntry } from './github';
import { renderMarkdownBody } from './markdown';
import { bullet, codeBlock, codeSpan, escapeText, joinParagraphs, markdownPhrase } from './markdown-text';
import { acceptanceLabel, leadChanges } from './sections';
import { clientsOf } from './text';
import { stillUsedDeprecations } from './users';

// Renders the comment that is posted on a pull request.

/**
 * The first line of our comment, by which a later run finds it. A reply that quotes it starts with `>`, and does not
 * match.
 */
export const COMMENT_MARKER = '<!-- graphql-changelog-comment v1 -->';

/** One changelog's part of a review: its assessment, or why there is none. */
export interface ReviewedChangelog {
  readonly label: string;
  readonly assessment?: Assessment;
  readonly error?: string;
  /** The files that `--fail-on-stale` fails for. */
  readonly stale?: string;
  /**
   * The flags with which `approve` reproduces this failure. Undefined under `diff`, which has no config for `approve`
   * to read.
   */
  readonly approveFlags?: readonly string[];
}

const LONGEST_QUERY = 1500;
const MOST_PROJECTS_LISTED = 50;

const leadsIn = ({ assessment }: ReviewedChangelog): readonly GatedChange[] =>
  assessment ? leadChanges(partToTell(assessment).changes) : [];
const failingIn = (reviewed: ReviewedChangelog): GatedChange[] => leadsIn(reviewed).filter(({ fails }) => fails);

export const hasSomethingToReport = ({ assessment, stale }: ReviewedChangelog): boolean =>
  !assessment || partToTell(assessment).changes.length > 0 || stale !== undefined;

function verdictOf(all: readonly ReviewedChangelog[]): string {
  const failing = all.flatMap(failingIn).length;
  const errors = all.filter(({ error }) => error !== undefined).length;
  const faults = [
    failing > 0 && `${pluralize(failing, 'change fails', 'changes fail')} the gate`,
    errors > 0 && `${all.length > 1 ? `${pluralize(errors, 'changelog')} ` : ''}could not be checked`,
    all.some(({ stale }) => stale) && 'the changelog is not up to date',
  ].filter((fault) => fault !== false);
  if (faults.length > 0) return `❌ GraphQL schema: ${listWords(faults)}`;
  if (!all.some(hasSomethingToReport))
    return `✅ GraphQL schema: ${all.some(({ assessment }) => assessment?.changes.length) ? 'no change concerns this project' : 'no changes any more'}`;
  const breaks = all.flatMap(leadsIn).filter(({ level }) => level === 'breaking').length;
  return `✅ GraphQL schema: the gate passes${breaks > 0 ? `, with ${pluralize(breaks, 'breaking change')}` : ''}`;
}

function statusOf({ assessment, error, stale }: ReviewedChangelog): string {
  if (!assessment) return `Error: ${escapeText(shorten(collapseWhitespace(error ?? ''), 500))}`;
  if (!stale) return countsOf(assessment);
  return `${countsOf(assessment)} Run codegen or ${codeSpan('graphql-changelog write')} to update ${escapeText(shorten(stale, 300))}.`;
}

const operationNames = memoized((hits: GatedChange['hits']) =>
  unique(hits.map(({ operation }) => codeSpan(shorten(operation.name, 80)))),
);

const shortMessage = (phrase: Phrase): string =>
  markdownPhrase(phrase.map((segment) => ({ ...segment, text: shorten(segment.text, 300) })));

function whoIsHit(changes: readonly GatedChange[]): string[] {
  const operations = hitsOf(changes).map(({ isBroken, hits }) => {
    const names = operationNames(hits);
    return `It ${isBroken ? 'breaks' : 'affects'} the ${names.length > 1 ? 'operations' : 'operation'} ${listFirstFew(names)}.`;
  });
  return [...operations, ...describeIfAny(clientsOf(changes).map(escapeText), (clients) => `Sent by ${clients}.`)];
}

function breakBlock(change: GatedChange, followers: readonly GatedChange[], basis: string | undefined): string {
  const { witness, accepted, objection, fails } = change;
  const hit = whoIsHit([change, ...followers]);
  const sentences = [
    `${fails ? '❌' : '⚠️'} ${shortMessage(describeChange(change))}`,
    ...(hit.length === 0 && basis ? [`Unused in ${basis}.`] : hit),
    ...(accepted ? [`**${acceptanceLabel(accepted)}:** ${escapeText(shorten(accepted.reason, 500))}`] : []),
    ...(objection ? [escapeText(objection)] : []),
  ];
  return bullet(
    sentences.join(' '),
    witness ? codeBlock('graphql', shorten(witness.operation, LONGEST_QUERY)) : '',
    witness?.variables
      ? `With the variables ${codeSpan(shorten(JSON.stringify(witness.variables), LONGEST_QUERY))}`
      : '',
  );
}

function howToApprove(reviewed: ReviewedChangelog): string[] {
  const failing = failingIn(reviewed);
  if (!failing[0]) return [];
  const introduction = reviewed.approveFlags
    ? `To accept ${failing.length > 1 ? 'them' : 'it'}, run this with your reason, and commit what it writes:`
    : `To accept ${failing.length > 1 ? 'one' : 'it'}, give ${codeSpan('diff')} ${failing.length > 1 ? 'a flag such as' : 'the flag'} ${codeSpan(allowFlag(failing[0]))}. Under ${codeSpan('check')}, run this with your reason:`;
  return [`${introduction}\n\n${codeBlock('sh', approveCommand(failing, reviewed.approveFlags ?? []))}`];
}

/** A part of the comment that stands above the entry: a list, and the paragraphs that must follow it whole. */
interface Notice {
  readonly title: string;
  readonly blocks: readonly string[];
  readonly closing: readonly string[];
}

function clientNotices(assessment: Assessment): Notice[] {
  const failing = failingFindings(assessment);
  const blocks = failing.map((finding) => {
    const places = placeLines(finding).map((line) => `\n  - ${codeSpan(shorten(line, 300))}`);
    return `- ❌ ${shortMessage(finding.phrase)}${places.join('')}`;
  });
  return [{ title: 'Breaks', blocks, closing: [clientRemedy(failing)] }];
}

function noticesOf(reviewed: ReviewedChangelog): Notice[] {
  const { assessment } = reviewed;
  if (!assessment) return [];
  if (assessment.role === 'client') return clientNotices(assessment);
  const breaks = worstFirst(assessment).filter(([{ level, fails }]) => fails || level === 'breaking');
  const blocks = breaks.map(([change, followers]) => breakBlock(change, followers, assessment.trafficBasis));
  const stillUsed = stillUsedDeprecations(assessment).map((phrase) => `- ${markdownPhrase(phrase)}`);
  return [
    { title: 'Breaks', blocks, closing: howToApprove(reviewed) },
    { title: 'Still in use', blocks: stillUsed, closing: [] },
  ];
}

/** As many of the first blocks as fit into `room` bytes, and then a line that counts the rest of `total`. */
function blocksThatFit(blocks: readonly string[], room: number, total: number, ending: string): string[] {
  let used = 100;
  const shown = blocks.filter((block) => (used += Buffer.byteLength(block) + 2) <= room);
  return shown.length < total ? [...shown, `- And ${total - shown.length} more${ending}`] : shown;
}

/** The verdict, then the breaks, then the entries, in at most `maxBytes`. What comes first gets its room first. */
export function renderComment(all: readonly ReviewedChangelog[], maxBytes: number): string {
  const isFaulty = (reviewed: ReviewedChangelog): number =>
    Number(!reviewed.assessment || !passes(reviewed.assessment));
  const reportable = all.filter(hasSomethingToReport).sort((a, b) => isFaulty(b) - isFaulty(a));
  const headingOf = (title: string, { label }: ReviewedChangelog): string =>
    all.length > 1 ? `### ${title}: ${codeSpan(shorten(label, 100))}` : `### ${title}`;
  // With a single changelog, no status line is needed: its entry starts with the same counts.
  const withStatus = reportable.filter(({ assessment, stale }) => all.length > 1 || !assessment || stale);
  const statuses = withStatus
    .slice(0, MOST_PROJECTS_LISTED)
    .map((reviewed) => (all.length > 1 ? `- ${codeSpan(shorten(reviewed.label, 100))}: ` : '') + statusOf(reviewed));
  const listed = blocksThatFit(statuses, maxBytes / 4, withStatus.length, '.').join('\n');
  const parts = [joinParagraphs([COMMENT_MARKER, `## ${verdictOf(all)}`, listed])];
  const room = (): number => maxBytes - parts.reduce((sum, part) => sum + Buffer.byteLength(part) + 2, 1);
  /**
   * The bytes for the next of `waiting` sections: an equal share, but at least 4000 while they last. Later sections may
   * get none.
   */
  const shareOf = (total: number, waiting: number): number => Math.min(total, Math.max(total / waiting, 4000));

  const notices = reportable.flatMap((reviewed) =>
    noticesOf(reviewed)
      .filter(({ blocks }) => blocks.length > 0)
      .map((notice) => ({ ...notice, heading: headingOf(notice.title, reviewed) })),
  );
  for (const [index, { heading, blocks, closing }] of notices.entries()) {
    const share =
      shareOf(room() - maxBytes / 8, notices.length - index) - Buffer.byteLength(heading + closing.join()) - 4;
    if (share < 200) continue;
    parts.push(heading, ...blocksThatFit(blocks, share, blocks.length, ", which the job's log lists."), ...closing);
  }

  const changed = reportable.flatMap(({ label, assessment }) =>
    assessment?.changes.length ? { label, assessment } : [],
  );
  for (const [index, reviewed] of changed.entries()) {
    const title = reviewed.assessment.role === 'client' ? 'What changes for this project' : 'What clients will read';
    const heading = headingOf(title, reviewed);
    const share = shareOf(room(), changed.length - index) - Buffer.byteLength(heading) - 4;
    if (share <= 500) continue;
    const entry = truncateEntry(renderMarkdownBody(reviewed.assessment).replace(/^### /gm, '#### '), share);
    if (entry) parts.push(heading, entry.trimEnd());
  }
  return `${parts.join('\n\n')}\n`;
}
