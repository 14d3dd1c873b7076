import { describeChange } from '../diff/compare/rules';
import { OMITTED_WITNESS, OMITTED_WITNESS_TEXT } from '../diff/evidence/witness';
import type { Impact } from '../diff/operations/impact';
import { describeClient } from '../diff/usage/traffic';
import type { Assessment } from '../gate/assess';
import { hitsOf } from '../gate/affected-clients';
import type { GatedChange } from '../gate/gate';
import { printLocation } from '../schema/model/locate';
import { groupBy, memoized } from '../support/collections';
import { plainText } from '../support/phrase';
import { describeIfAny, listFirstFew, listWords, pluralize, shorten } from '../support/strings';
import { clientReport } from './client/text';
import { locateChange } from './report';
import { acceptanceLabel, countsLine, groupByCause, inSections, type Section, sectionOf } from './sections';
import { inOneLine, type Palette, type TerminalReport, withNotes } from './terminal-text';
import { sayStillUsed } from './users';

const LONGEST_MESSAGE = 240;

const listOperations = memoized((hits: readonly Impact[]) =>
  listFirstFew(
    hits.map(({ operation: { name, location } }) => (location ? `${name} (${printLocation(location)})` : name)),
  ),
);

/**
 * Describes the clients that use any of the changes. A change and its followers mostly count the same requests, so
 * each client gets its largest count, not the sum.
 */
export function clientsOf(changes: readonly GatedChange[]): string[] {
  const uses = changes.flatMap(({ clients }) => clients).sort((a, b) => b.requests - a.requests);
  const byClient = groupBy(uses, ({ name, version }) => `${name}\0${version}`);
  return [...byClient.values()].flatMap(([busiest]) => (busiest ? describeClient(busiest) : []));
}

export function evidenceLines(change: GatedChange, followers: readonly GatedChange[]): string[] {
  const { witness, breaks } = change;
  const types = followers.filter(({ rule }) => rule === 'type-removed').map(({ coordinate }) => coordinate);
  const changes = [change, ...followers];
  const label = breaks === 'response' ? 'Answered differently' : 'Now refused';
  return [
    ...(types.length > 0 ? [shorten(`Gone with it: ${listWords(types)}`, LONGEST_MESSAGE)] : []),
    ...(witness ? [witness === OMITTED_WITNESS ? OMITTED_WITNESS_TEXT : `${label}: ${witness.operation}`] : []),
    ...(witness?.variables ? [`With variables: ${JSON.stringify(witness.variables)}`] : []),
    ...(breaks === 'generated-code'
      ? ['No operation fails, but generated code can; `compatibility: wire` lets this pass.']
      : []),
    ...hitsOf(changes).map(({ isBroken, hits }) => `${isBroken ? 'Breaks' : 'Affects'}: ${listOperations(hits)}`),
    ...describeIfAny(clientsOf(changes), (clients) => `Sent by: ${clients}`),
  ];
}

export function headline(assessment: Assessment, change: GatedChange, { dim }: Palette): string {
  const location = locateChange(assessment, change);
  const message = shorten(plainText(describeChange(change)), LONGEST_MESSAGE);
  const subject = message.includes(change.coordinate) ? '' : `${change.coordinate}: `;
  return subject + message + (location ? ` ${dim(`(${inOneLine(printLocation(location))})`)}` : '');
}

function notesOn(assessment: Assessment, change: GatedChange, followers: readonly GatedChange[]): string[] {
  const { level, accepted, objection, fails, id } = change;
  const verdict = accepted ? `${acceptanceLabel(accepted)}: ${accepted.reason}` : objection;
  const risk = level === 'safe' ? [] : [...evidenceLines(change, followers), verdict, fails && `Id: ${id}`];
  return [plainText(sayStillUsed(assessment, change)).trim(), ...risk].flatMap((note) => note || []);
}

function ownerReport(assessment: Assessment, palette: Palette): TerminalReport {
  const { impacts } = assessment;
  const leads = groupByCause(assessment.changes);
  const items = [...leads].map(([change, followers]) => {
    const section = sectionOf(change);
    const line = `${colourOf(section, palette)('-')} ${headline(assessment, change, palette)}`;
    return { section, text: withNotes(line, notesOn(assessment, change, followers), palette) };
  });
  const closing = [countsLine(leads.keys())];
  const broken = impacts.filter(({ isBroken }) => isBroken).length;
  if (impacts.length > 0)
    closing.push(`${pluralize(broken, 'known operation')} broken, ${impacts.length - broken} affected.`);
  const failing = [...leads.keys()].filter(({ fails }) => fails).length;
  const failure = `${pluralize(failing, 'change fails', 'changes fail')} the gate. To accept one: --allow "<id>=<reason>"`;
  return { items, closing: failing > 0 ? [...closing, palette.red(failure)] : closing };
}

const colourOf = (section: Section, { red, yellow, green }: Palette): Palette['red'] =>
  section === 'Breaking' ? red : section === 'Dangerous' ? yellow : green;

/** The report for a terminal: every lead change, by section. */
export function renderText(assessment: Assessment, palette: Palette): string {
  const { items, closing } = (assessment.role === 'client' ? clientReport : ownerReport)(assessment, palette);
  const sections = inSections(items, ({ section }) => section).flatMap(([section, own]) => [
    palette.bold(colourOf(section, palette)(section)),
    ...own.map(({ text }) => text),
    '',
  ]);
  return `${[...sections, ...closing].join('\n')}\n`;
}
