import type { Assessment } from '../gate/assess';
import { escapeForTerminal, shorten } from '../support/strings';
import { annotationsOf, type Place } from './annotations';
import { DETAILS_START } from './markdown-text';

const LONGEST_EVIDENCE = 3000;
const TITLES = { breaking: 'Breaking change to', dangerous: 'Dangerous change to', safe: 'Deprecation of' };

const escapeData = (text: string): string => escapeForTerminal(text).replaceAll('%', '%25').replaceAll('\n', '%0A');
const escapeProperty = (text: string): string => escapeData(text).replaceAll(':', '%3A').replaceAll(',', '%2C');

/**
 * A workflow command for each annotation. GitHub shows ten of a kind for each step and logs the
 * rest. `inRepository` turns a report's place into the one that GitHub shows.
 */
export function renderAnnotations(
  assessment: Assessment,
  inRepository: (place: Place) => Place | undefined,
  approveFlags?: readonly string[],
): string {
  const commands = annotationsOf(assessment, approveFlags).map(
    ({ change, place: location, message: text, evidence, advice }) => {
      const { level, coordinate, fails, accepted } = change;
      const place = location && inRepository(location);
      const properties = {
        ...(place && { file: place.file }),
        ...(place?.line && { line: place.line, col: place.column ?? 1 }),
        title: `${TITLES[level]} ${coordinate}`,
      };
      const message = [shorten([text, ...evidence].join('\n'), LONGEST_EVIDENCE), ...advice].join('\n');
      const printed = Object.entries(properties).map(([name, value]) => `${name}=${escapeProperty(String(value))}`);
      return `::${fails ? 'error' : accepted ? 'notice' : 'warning'} ${printed.join(',')}::${escapeData(message)}\n`;
    },
  );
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
