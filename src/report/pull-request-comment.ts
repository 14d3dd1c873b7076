import { describeChange } from '../diff/compare/rules';
import { describeClient } from '../diff/usage/traffic';
import { type Assessment, passes } from '../gate/assess';
import { hitsOf } from '../gate/affected-clients';
import type { GatedChange } from '../gate/gate';
import { memoized, unique } from '../support/collections';
import { collapseWhitespace, listFirstFew, listWords, pluralize, shorten } from '../support/strings';
import { approveCommand } from './abort';
import { allowFlag, worstFirst } from './annotations';
import { clientFindings, clientRemedy, placeLines } from './client/findings';
import { countsOf, partToTell } from './client/view';
import { truncateEntry } from './github';
import { renderMarkdownBody } from './markdown';
import { codeBlock, codeSpan, escapeText, markdownPhrase } from './markdown-text';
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
  return (
    countsOf(assessment) +
    (stale
      ? ` Run codegen or ${codeSpan('graphql-changelog write')} to update ${escapeText(shorten(stale, 300))}.`
      : '')
  );
}

const operationNames = memoized((hits: GatedChange['hits']) =>
  unique(hits.map(({ operation }) => codeSpan(shorten(operation.name, 80)))),
);

function whoIsHit(changes: readonly GatedChange[]): string[] {
  const { broken, affected } = hitsOf(changes);
  const operations = [true, false].flatMap((isBroken) => {
    const names = operationNames(isBroken ? broken : affected);
    const noun = names.length > 1 ? 'operations' : 'operation';
    return names.length === 0 ? [] : `It ${isBroken ? 'breaks' : 'affects'} the ${noun} ${listFirstFew(names)}.`;
  });
  const clients = clientsOf(changes).map((client) => escapeText(describeClient(client)));
  return [...operations, ...(clients.length > 0 ? [`Sent by ${listFirstFew(clients)}.`] : [])];
}

function breakBlock(change: GatedChange, followers: readonly GatedChange[], basis: string | undefined): string {
  const { witness, accepted, objection, fails } = change;
  const message = markdownPhrase(
    describeChange(change).map((segment) => ({ ...segment, text: shorten(segment.text, 300) })),
  );
  const hit = whoIsHit([change, ...followers]);
  const facts = [
    ...(hit.length === 0 && basis ? [`Unused in ${basis}.`] : hit),
    ...(accepted ? [`**${acceptanceLabel(accepted)}:** ${escapeText(shorten(accepted.reason, 500))}`] : []),
    ...(objection ? [escapeText(objection)] : []),
  ];
  const variables =
    witness?.variables && `With the variables ${codeSpan(shorten(JSON.stringify(witness.variables), LONGEST_QUERY))}`;
  const proof = witness
    ? ['', ...codeBlock('graphql', shorten(witness.operation, LONGEST_QUERY)), ...(variables ? ['', variables] : [])]
    : [];
  return [
    `- ${fails ? '❌' : '⚠️'} ${[message, ...facts].join(' ')}`,
    ...proof.map((line) => line && `  ${line}`),
  ].join('\n');
}

function howToApprove(reviewed: ReviewedChangelog): string[] {
  const failing = failingIn(reviewed);
  if (!failing[0]) return [];
  const introduction = reviewed.approveFlags
    ? `To accept ${failing.length > 1 ? 'them' : 'it'}, run this with your reason, and commit what it writes:`
    : `To accept ${failing.length > 1 ? 'one' : 'it'}, give ${codeSpan('diff')} ${failing.length > 1 ? 'a flag such as' : 'the flag'} ${codeSpan(allowFlag(failing[0]))}. Under ${codeSpan('check')}, run this with your reason:`;
  return [`${introduction}\n\n${codeBlock('sh', approveCommand(failing, reviewed.approveFlags ?? [])).join('\n')}`];
}

/** A part of the comment that stands above the entry: a list, and the paragraphs that must follow it whole. */
interface Notice {
  readonly title: string;
  readonly blocks: readonly string[];
  readonly closing: readonly string[];
}

function clientNotices(assessment: Assessment): Notice[] {
  const failing = clientFindings(assessment).filter(({ change }) => change.fails);
  const blocks = failing.map((finding) => {
    const message = markdownPhrase(
      finding.message.map((segment) => ({ ...segment, text: shorten(segment.text, 300) })),
    );
    return [`- ❌ ${message}`, ...placeLines(finding).map((line) => `  - ${codeSpan(shorten(line, 300))}`)].join('\n');
  });
  return [{ title: 'Breaks', blocks, closing: [clientRemedy(failing)] }];
}

function ownerNotices(reviewed: ReviewedChangelog, assessment: Assessment): Notice[] {
  const breaks = worstFirst(assessment).filter(([{ level, fails }]) => fails || level === 'breaking');
  const blocks = breaks.map(([change, followers]) => breakBlock(change, followers, assessment.trafficBasis));
  const stillUsed = stillUsedDeprecations(assessment).map((phrase) => `- ${markdownPhrase(phrase)}`);
  return [
    { title: 'Breaks', blocks, closing: howToApprove(reviewed) },
    { title: 'Still in use', blocks: stillUsed, closing: [] },
  ];
}

/** As many blocks as fit into `room` bytes, then the line that `rest` makes for the number left out. */
function blocksThatFit(blocks: readonly string[], room: number, rest: (amount: number) => string): string[] {
  let used = 100;
  const fits = blocks.findIndex((block) => (used += Buffer.byteLength(block) + 2) > room);
  return fits < 0 ? [...blocks] : [...blocks.slice(0, fits), rest(blocks.length - fits)];
}

/** The verdict, then the breaks, then the entries, in at most `maxBytes`. What comes first gets its room first. */
export function renderComment(all: readonly ReviewedChangelog[], maxBytes: number): string {
  const isFaulty = (reviewed: ReviewedChangelog): number =>
    Number(!reviewed.assessment || !passes(reviewed.assessment));
  const reportable = all.filter(hasSomethingToReport).sort((a, b) => isFaulty(b) - isFaulty(a));
  const named = (title: string, { label }: ReviewedChangelog): string =>
    all.length > 1 ? `${title}: ${codeSpan(shorten(label, 100))}` : title;
  // With a single changelog, no status line is needed: its entry starts with the same counts.
  const withStatus = reportable.filter(({ assessment, stale }) => all.length > 1 || !assessment || stale);
  const statuses = withStatus
    .slice(0, MOST_PROJECTS_LISTED)
    .map((reviewed) => (all.length > 1 ? `- ${codeSpan(shorten(reviewed.label, 100))}: ` : '') + statusOf(reviewed));
  const listed = blocksThatFit(statuses, maxBytes / 4, () => '');
  const unlisted = withStatus.length - listed.filter(Boolean).length;
  const parts = [
    `${COMMENT_MARKER}\n\n## ${verdictOf(all)}`,
    [...listed, unlisted > 0 && `- And ${unlisted} more.`].filter(Boolean).join('\n'),
  ].filter(Boolean);
  const room = (): number => maxBytes - parts.reduce((sum, part) => sum + Buffer.byteLength(part) + 2, 1);
  /**
   * The bytes for the next of `waiting` sections: an equal share, but at least 4000 while they last. Later sections may
   * get none.
   */
  const shareOf = (total: number, waiting: number): number => Math.min(total, Math.max(total / waiting, 4000));

  const notices = reportable.flatMap((reviewed) => {
    const { assessment } = reviewed;
    const own = !assessment
      ? []
      : assessment.role === 'client'
        ? clientNotices(assessment)
        : ownerNotices(reviewed, assessment);
    return own
      .filter(({ blocks }) => blocks.length > 0)
      .map((notice) => ({ ...notice, heading: `### ${named(notice.title, reviewed)}` }));
  });
  for (const [index, { heading, blocks, closing }] of notices.entries()) {
    const share =
      shareOf(room() - maxBytes / 8, notices.length - index) - Buffer.byteLength(heading + closing.join()) - 4;
    if (share < 200) continue;
    parts.push(
      heading,
      ...blocksThatFit(blocks, share, (amount) => `- And ${amount} more, which the job's log lists.`),
      ...closing,
    );
  }

  const changed = reportable.filter(({ assessment }) => assessment?.changes.length);
  for (const [index, reviewed] of changed.entries()) {
    const heading = `### ${named(reviewed.assessment?.role === 'client' ? 'What changes for this project' : 'What clients will read', reviewed)}`;
    const share = shareOf(room(), changed.length - index) - Buffer.byteLength(heading) - 4;
    const entry =
      reviewed.assessment && share > 500
        ? truncateEntry(renderMarkdownBody(reviewed.assessment).replace(/^### /gm, '#### '), share)
        : '';
    if (entry) parts.push(heading, entry.trimEnd());
  }
  return `${parts.join('\n\n')}\n`;
}
