import { describeChange } from '../diff/compare/rules';
import { OMITTED_WITNESS, OMITTED_WITNESS_TEXT } from '../diff/evidence/witness';
import type { Impact } from '../diff/operations/impact';
import { type ClientUse, describeClient } from '../diff/usage/traffic';
import { REASON_PLACEHOLDER } from '../gate/approvals';
import type { Assessment } from '../gate/assess';
import { hitsOf } from '../gate/affected-clients';
import type { GatedChange } from '../gate/gate';
import { printLocation } from '../schema/model/locate';
import { groupBy } from '../support/collections';
import { plainText } from '../support/phrase';
import { listFirstFew, listWords, pluralize, shorten } from '../support/strings';
import { renderClientText } from './client/text';
import { locateChange } from './report';
import { acceptanceLabel, countsLine, groupByCause, SECTION_TITLES, sectionOf } from './sections';
import { inOneLine, type Palette } from './terminal-text';
import { sayStillUsed } from './users';

const LONGEST_MESSAGE = 240;
const MOST_OPERATIONS = 5;

function describeOperation({ operation: { name, location } }: Impact): string {
  return location ? `${name} (${printLocation(location)})` : name;
}

function hitLines(changes: readonly GatedChange[]): string[] {
  const { broken, affected } = hitsOf(changes);
  return [true, false].flatMap((isBroken) => {
    const group = isBroken ? broken : affected;
    const more = group.length > MOST_OPERATIONS ? [`${group.length - MOST_OPERATIONS} more`] : [];
    const names = [...group.slice(0, MOST_OPERATIONS).map(describeOperation), ...more];
    return group.length === 0 ? [] : `${isBroken ? 'Breaks' : 'Affects'}: ${listWords(names)}`;
  });
}

/**
 * The clients that use any of the changes. A change and its followers mostly count the same requests, so each client
 * gets its largest count, not the sum.
 */
export function clientsOf(changes: readonly GatedChange[]): ClientUse[] {
  const uses = changes.flatMap(({ clients }) => clients).sort((a, b) => b.requests - a.requests);
  return [...groupBy(uses, ({ name, version }) => `${name}\0${version}`).values()].flatMap((group) => group[0] ?? []);
}

export function evidenceLines(change: GatedChange, followers: readonly GatedChange[]): string[] {
  const { witness, breaks } = change;
  const types = followers.filter(({ rule }) => rule === 'type-removed').map(({ coordinate }) => coordinate);
  const clients = clientsOf([change, ...followers]);
  const label = breaks === 'response' ? 'Answered differently' : 'Now refused';
  return [
    ...(types.length > 0 ? [shorten(`Gone with it: ${listWords(types)}`, LONGEST_MESSAGE)] : []),
    ...(witness ? [witness === OMITTED_WITNESS ? OMITTED_WITNESS_TEXT : `${label}: ${witness.operation}`] : []),
    ...(witness?.variables ? [`With variables: ${JSON.stringify(witness.variables)}`] : []),
    ...(breaks === 'generated-code'
      ? ['No operation fails, but generated code can; `compatibility: wire` lets this pass.']
      : []),
    ...hitLines([change, ...followers]),
    ...(clients.length > 0 ? [`Sent by: ${listFirstFew(clients.map(describeClient))}`] : []),
  ];
}

export function headline(assessment: Assessment, change: GatedChange, { dim }: Palette): string {
  const location = locateChange(assessment, change);
  const message = shorten(plainText(describeChange(change)), LONGEST_MESSAGE);
  const subject = message.includes(change.coordinate) ? '' : `${change.coordinate}: `;
  return subject + message + (location ? ` ${dim(`(${inOneLine(printLocation(location))})`)}` : '');
}

/** The lines to paste into a config. They are YAML; in JavaScript, the same keys go into an object. */
export function approvalLines(changes: readonly GatedChange[]): string[] {
  return ['allow:', ...changes.flatMap(({ id }) => [`  - change: "${id}"`, `    reason: "${REASON_PLACEHOLDER}"`])];
}

/** The report for a terminal: every lead change, by section. */
export function renderText(assessment: Assessment, palette: Palette): string {
  if (assessment.role === 'client') return renderClientText(assessment, palette);
  const { bold, dim, red, yellow, green } = palette;
  const leads = groupByCause(assessment.changes);
  const bySection = groupBy(leads.keys(), sectionOf);
  const lines: string[] = [];
  for (const section of SECTION_TITLES.filter((title) => bySection.has(title))) {
    const paint = section === 'Breaking' ? red : section === 'Dangerous' ? yellow : green;
    lines.push(bold(paint(section)));
    for (const change of bySection.get(section) ?? []) {
      lines.push(`  ${paint('-')} ${headline(assessment, change, palette)}`);
      const stillUsed = plainText(sayStillUsed(assessment, change)).trim();
      if (stillUsed) lines.push(`      ${dim(inOneLine(stillUsed))}`);
      if (change.level === 'safe') continue;
      const { accepted, objection, fails, id } = change;
      const verdict = accepted ? `${acceptanceLabel(accepted)}: ${accepted.reason}` : objection;
      const notes = [
        ...evidenceLines(change, leads.get(change) ?? []),
        ...(verdict ? [verdict] : []),
        ...(fails ? [`Id: ${id}`] : []),
      ];
      lines.push(...notes.map((note) => `      ${dim(inOneLine(note))}`));
    }
    lines.push('');
  }
  lines.push(countsLine(leads.keys()));
  const broken = assessment.impacts.filter(({ isBroken }) => isBroken).length;
  if (assessment.impacts.length > 0)
    lines.push(`${pluralize(broken, 'known operation')} broken, ${assessment.impacts.length - broken} affected.`);
  const failing = [...leads.keys()].filter(({ fails }) => fails).length;
  if (failing > 0)
    lines.push(
      red(`${pluralize(failing, 'change fails', 'changes fail')} the gate. To accept one: --allow "<id>=<reason>"`),
    );
  return `${lines.join('\n')}\n`;
}
