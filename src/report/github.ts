import { escapeForTerminal, shorten } from '../support/strings';
import type { Annotation } from './annotations';
import { DETAILS_START } from './markdown-text';

const LONGEST_EVIDENCE = 3000;
const TITLES = { breaking: 'Breaking change to', dangerous: 'Dangerous change to', safe: 'Deprecation of' };

const escapeData = (text: string): string => escapeForTerminal(text).replaceAll('%', '%25').replaceAll('\n', '%0A');
const escapeProperty = (text: string): string => escapeData(text).replaceAll(':', '%3A').replaceAll(',', '%2C');

/** The workflow command for an annotation. GitHub shows ten of a kind for each step and logs the rest. */
export function renderAnnotation({ change, place, message, evidence, advice }: Annotation): string {
  const { level, coordinate, fails, accepted } = change;
  const properties = {
    ...(place && { file: place.file }),
    ...(place?.line && { line: place.line, col: place.column ?? 1 }),
    title: `${TITLES[level]} ${coordinate}`,
  };
  const text = [shorten([message, ...evidence].join('\n'), LONGEST_EVIDENCE), ...advice].join('\n');
  const printed = Object.entries(properties).map(([name, value]) => `${name}=${escapeProperty(String(value))}`);
  return `::${fails ? 'error' : accepted ? 'notice' : 'warning'} ${printed.join(',')}::${escapeData(text)}\n`;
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
