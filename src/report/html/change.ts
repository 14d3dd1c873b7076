import { describeChange } from '../../diff/compare/rules';
import { OMITTED_WITNESS, OMITTED_WITNESS_TEXT } from '../../diff/evidence/witness';
import type { Assessment } from '../../gate/assess';
import { hitsOf } from '../../gate/affected-clients';
import type { GatedChange } from '../../gate/gate';
import { memberAt, type SchemaElement } from '../../schema/model/coordinate';
import { printLocation } from '../../schema/model/locate';
import { asWritten } from '../../schema/model/normalize-value';
import { printDefinition, printMember } from '../../schema/model/print';
import type { Member, Schema } from '../../schema/model/schema';
import { listPhrases, type Phrase, say, words } from '../../support/phrase';
import { listFirstFew, pluralize } from '../../support/strings';
import { reportedLocation } from '../report';
import { acceptanceLabel, isDescriptionEdit } from '../sections';
import { clientsOf } from '../text';
import { sayTypeDifferences, sayUsers, usersOf } from '../users';
import { escapeHtml, htmlPhrase } from './escape';

const withoutDescriptions = (member: Member): Member => ({
  ...member,
  description: undefined,
  args: member.args.map(withoutDescriptions),
});

/** The element as SDL. A type that both sides have is shown without its members, which have changes of their own. */
function sdlLines(schema: Schema, path: SchemaElement | undefined, isWhole: boolean): string[] {
  if (!path) return [];
  const member = memberAt(path);
  const { definition } = path;
  const context = asWritten(schema);
  if (member) return printMember(context, { ...member, args: member.args.map(withoutDescriptions) }).split('\n');
  const members = isWhole || definition.kind === 'schema' ? definition.members.map(withoutDescriptions) : [];
  return printDefinition(context, { ...definition, members }).split('\n');
}

function renderBeforeAndAfter({ before, after }: Assessment, change: GatedChange): string {
  const isWhole = !change.before || !change.after || change.rule === 'type-kind-changed';
  const was = sdlLines(change.parent ?? before, change.before, isWhole);
  const now = sdlLines(after, change.after, isWhole);
  const side = (title: string, lines: readonly string[], others: ReadonlySet<string>, tag: string): string => {
    const marked = lines.map((line) =>
      others.has(line) ? `<span>${escapeHtml(line)}</span>` : `<${tag}>${escapeHtml(line)}</${tag}>`,
    );
    return `<div><h3>${title}</h3><pre>${marked.join('') || '<span class="quiet">Not there.</span>'}</pre></div>`;
  };
  return `<div class="sides">${side('Before', was, new Set(now), 'del')}${side('After', now, new Set(was), 'ins')}</div>`;
}

function copyable(title: string, text: string): string {
  return `<div><h3>${title}</h3><div class="witness"><pre><code>${escapeHtml(text)}</code></pre><button type="button" aria-live="polite">Copy</button></div></div>`;
}

const MOST_CLIENTS = 20;

function renderUsage(change: GatedChange, followers: readonly GatedChange[], basis: string | undefined): string {
  if (basis === undefined || change.level === 'safe') return '';
  const clients = clientsOf([change, ...followers]);
  return `<p>${clients.length === 0 ? `Unused in ${basis}` : `Sent by ${escapeHtml(listFirstFew(clients, MOST_CLIENTS))}`}.</p>`;
}

const MOST_OPERATIONS = 200;

function renderEvidence(change: GatedChange, followers: readonly GatedChange[]): string {
  const { witness, breaks, accepted, objection } = change;
  const operations = hitsOf([change, ...followers]).map(({ isBroken, hits }) => {
    const names = hits.slice(0, MOST_OPERATIONS).map(({ operation }) => `<code>${escapeHtml(operation.name)}</code>`);
    if (hits.length > names.length) names.push(`and ${hits.length - names.length} more`);
    return `<p>${isBroken ? 'Breaks' : 'Affects'} ${pluralize(hits.length, 'known operation')}: ${names.join(', ')}</p>`;
  });
  const title = breaks === 'response' ? 'This is answered differently' : 'This is now refused';
  return [
    accepted ? `<p><span class="verdict">${acceptanceLabel(accepted)}:</span> ${escapeHtml(accepted.reason)}</p>` : '',
    objection ? `<p>${escapeHtml(objection)}</p>` : '',
    breaks === 'generated-code' ? '<p>No operation fails, but generated code that names it can.</p>' : '',
    witness === OMITTED_WITNESS ? `<p>${OMITTED_WITNESS_TEXT}</p>` : witness && copyable(title, witness.operation),
    witness?.variables ? copyable('With these variables', JSON.stringify(witness.variables)) : '',
    ...operations,
  ].join('');
}

function renderUsers({ uses }: Assessment, changes: readonly GatedChange[]): string {
  const list = (names: string[]): Phrase =>
    listPhrases(names.length > MOST_OPERATIONS ? [...names.slice(0, MOST_OPERATIONS), words('more')] : names);
  return `<p>${htmlPhrase([...sayTypeDifferences(uses, changes), ...sayUsers(usersOf(uses, changes), list)]).trim()}</p>`;
}

const link = ({ id, coordinate }: GatedChange): string =>
  `<a href="#${escapeHtml(id)}" aria-label="Link to the change of ${escapeHtml(coordinate)}">#</a>`;

/** Renders one lead change, with the changes that follow from it. */
export function renderChange(assessment: Assessment, change: GatedChange, followers: readonly GatedChange[]): string {
  const { id, level, coordinate, was, now } = change;
  // The two descriptions stand side by side below.
  const message = isDescriptionEdit(change)
    ? say`The description of ${coordinate} was ${words(was === undefined ? 'added' : now === undefined ? 'removed' : 'changed')}.`
    : describeChange(change);
  // A client's page may be stored, and must not change when only lines move.
  const isForClient = assessment.role === 'client';
  const location = isForClient ? undefined : reportedLocation(assessment, change);
  const consequences = followers.map(
    (follower) => `<li id="${escapeHtml(follower.id)}">${htmlPhrase(describeChange(follower))} ${link(follower)}</li>`,
  );
  return [
    `<article class="${level}" id="${escapeHtml(id)}"><details${level === 'breaking' ? ' open' : ''}><summary>${htmlPhrase(message)}</summary>`,
    renderBeforeAndAfter(assessment, change),
    isForClient ? renderUsers(assessment, [change, ...followers]) : renderEvidence(change, followers),
    renderUsage(change, followers, assessment.trafficBasis),
    consequences.length === 0 ? '' : `<div><h3>With it</h3><ul>${consequences.join('')}</ul></div>`,
    `<p class="quiet">${escapeHtml([id, location && printLocation(location)].filter(Boolean).join(' · '))}</p>`,
    `</details>${link(change)}</article>`,
  ].join('');
}
