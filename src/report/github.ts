import { describeChange } from '../diff/compare/rules';
import type { Assessment } from '../gate/assess';
import type { GatedChange } from '../gate/gate';
import { SEVERITY } from '../gate/levels';
import { coordinateOf, resolveCoordinate, selfAndAncestors } from '../schema/model/coordinate';
import { locate, type Location } from '../schema/model/locate';
import { plainText } from '../support/phrase';
import { escapeForTerminal, shellQuote, shorten } from '../support/strings';
import { approveCommand } from './abort';
import { DETAILS_START } from './markdown-text';
import { locateChange } from './report';
import { groupByCause } from './sections';
import { evidenceLines } from './text';

const LONGEST_EVIDENCE = 3000;
const LONGEST_REASON = 500;

const escapeData = (text: string): string => escapeForTerminal(text).replaceAll('%', '%25').replaceAll('\n', '%0A');
const escapeProperty = (text: string): string => escapeData(text).replaceAll(':', '%3A').replaceAll(',', '%2C');

/** A file, and the position in it if that is known. */
export type Place = Pick<Location, 'file'> & Partial<Location>;

/**
 * Where to annotate a change in a pull request. Annotations go on the new files, where a removed element has no line,
 * so its nearest remaining parent is used. Without one, only the file that held it is known.
 */
export function annotationLocation(assessment: Assessment, change: GatedChange): Place | undefined {
  const { after } = assessment;
  const [holder] = selfAndAncestors(change.path).flatMap((path) => resolveCoordinate(after, coordinateOf(path)) ?? []);
  const location = holder && locate(after, holder);
  if (location) return location;
  const fallback = locateChange(assessment, change);
  return fallback && (change.after ? fallback : { file: fallback.file });
}

/** The breaking and dangerous changes with those that follow from them. What fails comes first. */
export function worstFirst({ changes }: Assessment): [GatedChange, GatedChange[]][] {
  const leads = [...groupByCause(changes)].filter(([{ level }]) => level !== 'safe');
  return leads.sort(([a], [b]) => Number(b.fails) - Number(a.fails) || SEVERITY[b.level] - SEVERITY[a.level]);
}

/** The flag that accepts a change under `diff`, which reads no approval files. */
export const allowFlag = ({ id }: GatedChange): string => `--allow ${shellQuote(`${id}=REASON`)}`;

/**
 * Why a change was accepted, or how to accept a failing one. `approveFlags` make `approve` reproduce the failure, and
 * are undefined under `diff`.
 */
export function acceptanceHint(change: GatedChange, approveFlags: readonly string[] | undefined): string | undefined {
  if (change.accepted) return `Accepted: ${shorten(change.accepted.reason, LONGEST_REASON)}`;
  if (!change.fails) return undefined;
  const command = approveCommand([change], approveFlags ?? []);
  return approveFlags
    ? `To accept it, run: ${command}`
    : `To accept it, give diff ${allowFlag(change)}. Under check, run: ${command}`;
}

/**
 * A workflow command for each breaking or dangerous change. GitHub shows ten of a kind for each step and logs the
 * rest. `inRepository` turns a report's place into the one that GitHub shows.
 */
export function renderAnnotations(
  assessment: Assessment,
  inRepository: (place: Place) => Place | undefined,
  approveFlags?: readonly string[],
): string {
  const commands = worstFirst(assessment).map(([change, followers]) => {
    const { level, coordinate, fails, accepted, objection } = change;
    const location = annotationLocation(assessment, change);
    const place = location && inRepository(location);
    const properties = {
      ...(place && { file: place.file }),
      ...(place?.line && { line: place.line, col: place.column ?? 1 }),
      title: `${level === 'breaking' ? 'Breaking' : 'Dangerous'} change to ${coordinate}`,
    };
    const evidence = [plainText(describeChange(change)), ...evidenceLines(change, followers)].join('\n');
    // Only the evidence is cut, so that the command is always whole.
    const message = [shorten(evidence, LONGEST_EVIDENCE), objection, acceptanceHint(change, approveFlags)]
      .filter(Boolean)
      .join('\n');
    const printed = Object.entries(properties).map(([name, value]) => `${name}=${escapeProperty(String(value))}`);
    return `::${fails ? 'error' : accepted ? 'notice' : 'warning'} ${printed.join(',')}::${escapeData(message)}\n`;
  });
  return commands.join('');
}

const CUT_NOTE = '\nThe rest is too long to show here. `graphql-changelog diff --format html` shows it all.\n';

/**
 * Cuts an entry's Markdown to `maxBytes`, between two bullets or sections, and closes a `<details>` that is left open.
 */
export function truncateEntry(markdown: string, maxBytes: number): string {
  if (Buffer.byteLength(markdown) <= maxBytes) return markdown;
  const closing = '\n</details>\n';
  let room = maxBytes - CUT_NOTE.length - closing.length;
  let kept = '';
  for (const piece of markdown.split(/^(?=- |#|<details)/m)) {
    if ((room -= Buffer.byteLength(piece)) < 0) break;
    kept += piece;
  }
  const isInFold = kept.lastIndexOf(`\n${DETAILS_START}`) > kept.lastIndexOf('\n</details>');
  return kept === '' ? '' : kept + (isInFold ? closing : '') + CUT_NOTE;
}
