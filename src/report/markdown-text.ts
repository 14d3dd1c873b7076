import type { Phrase } from '../support/phrase';
import { escapeForTerminal } from '../support/strings';

// Escapes text from a schema, so that it stays plain text in the Markdown of GitHub, GitLab and documentation site
// generators.

export const DETAILS_START = '<details markdown="1">';

export const PRETTIER_IGNORE_START = '<!-- prettier-ignore-start -->';
export const PRETTIER_IGNORE_END = '<!-- prettier-ignore-end -->';

/** Markdown that passes Prettier's check in any style, which no one way of writing it does. */
export const ignoredByPrettier = (markdown: string, eol = '\n'): string =>
  [PRETTIER_IGNORE_START, markdown, PRETTIER_IGNORE_END].join(eol + eol);

const oneLine = (text: string): string => escapeForTerminal(text.replaceAll('\n', ' '));

function longestBacktickRun(text: string): number {
  return (text.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length), 0);
}

const entity = (character: string): string => `&#${character.codePointAt(0)};`;

/**
 * Even in backticks, VitePress and Jekyll run `{{` and `{%`, Docusaurus rewrites `{#`, VitePress includes the file
 * that a comment names, and kramdown may take a `|` for a table.
 */
const UNSAFE_IN_BACKTICKS = /\{[{%#]|<!--|\|/;
/**
 * Docusaurus finds links and emoji even among entities, and fails on a link that is no URL. A `<wbr />` at these
 * positions breaks them up.
 */
const INSIDE_LINK_OR_EMOJI = /(?<=:)(?=\/\/|[\w+-]{1,40}:)|(?<=www)(?=\.)|(?<=[\w.+-])(?=@)/i;

/** Text as a `<code>` element. Markdown is still parsed inside that tag, so all punctuation becomes entities. */
export function codeTag(text: string): string {
  const pieces = oneLine(text).split(INSIDE_LINK_OR_EMOJI);
  return `<code>${pieces.map((piece) => piece.replace(/[!-/:-@[-`{-~]/g, entity)).join('<wbr />')}</code>`;
}

export function codeSpan(text: string): string {
  if (UNSAFE_IN_BACKTICKS.test(text)) return codeTag(text);
  const fence = '`'.repeat(longestBacktickRun(text) + 1);
  const padding = /^[` ]|[` ]$/.test(text) ? ' ' : '';
  return fence + padding + oneLine(text) + padding + fence;
}

export function codeBlock(language: string, text: string): string {
  const fence = '`'.repeat(Math.max(longestBacktickRun(text) + 1, 3));
  // `{{`, `{%` and `<!--` can occur only inside a GraphQL string, where a Unicode escape means the same.
  const escaped = oneLine(text).replace(/\{(?=[{%])/g, '\\u007b');
  return [fence + language, escaped.replaceAll('<!--', '\\u003c!--'), fence].join('\n');
}

const ENTITIES: Partial<Record<string, string>> = {
  '<': '&lt;',
  '>': '&gt;',
  '&': '&amp;',
  '{': '&#123;',
  '~': '&#126;',
};

function escape(text: string): string {
  return text.replace(
    /[\\`*[\]~${<>|]|&(?=#?\w+;)|(?<![A-Za-z\d])_|_(?![A-Za-z\d])|#(?=#|$)/g,
    (character) => ENTITIES[character] ?? `\\${character}`,
  );
}

/** Mentions, references, links and emoji, which GitHub and GitLab act on even in escaped text, but not in code. */
const AUTOLINKED = /@[\w-]|#\d|GH-\d|[!&]\d|^[("']?[~%]["a-z]|:\/\/|www\.|:[\w+-]{1,40}:/i;
const QUOTED_NAME = /`([\w.@!:()[\] ,-]{0,200}[\w)\]!])`(?![\w`])/g;

/** The length of the run of these characters with which the word ends. */
function trailing(word: string, characters: string): number {
  let length = 0;
  while (length < word.length && characters.includes(word.at(-1 - length) ?? '')) length++;
  return length;
}

function escapeWords(text: string): string {
  return text.replace(/\S+/g, (word) => {
    if (!AUTOLINKED.test(word)) return escape(word);
    const isLink = word.includes('](');
    const start = isLink ? 0 : (/^[("']*/.exec(word)?.[0].length ?? 0);
    const end = word.length - trailing(word, isLink ? '.,;!?' : `)"'.,;!?`);
    return word.slice(0, start) + codeSpan(word.slice(start, end)) + word.slice(end);
  });
}

/**
 * Escapes text from a schema for Markdown. Only a name in backticks, the usual way to mention a field, is kept as code.
 */
export function escapeText(raw: string): string {
  const text = oneLine(raw);
  const pieces = text.split(QUOTED_NAME);
  const isPlain = pieces.every((piece, index) => {
    // Code that touches other code would run together with it.
    const edges = [index > 0 ? piece.split(' ')[0] : '', index < pieces.length - 1 ? piece.split(' ').at(-1) : ''];
    return index % 2 === 1 || !(piece.includes('`') || edges.some((word) => AUTOLINKED.test(word ?? '')));
  });
  return isPlain
    ? pieces.map((piece, index) => (index % 2 === 1 ? codeSpan(piece) : escapeWords(piece))).join('')
    : escapeWords(text);
}

export function markdownPhrase(phrase: Phrase): string {
  return phrase
    .map(({ kind, text }) => (kind === 'code' ? codeSpan(text) : kind === 'quote' ? escapeText(text) : text))
    .join('');
}

/**
 * A collapsed `<details>` block, in the one form that GitHub, GitLab, MDX, VitePress and kramdown all read. `summary`
 * is HTML already.
 */
export const detailsBlock = (summary: string, paragraphs: readonly string[]): string =>
  joinParagraphs([`${DETAILS_START}\n<summary>${summary}</summary>`, ...paragraphs, '</details>']);

/** Empty paragraphs are left out. */
export const joinParagraphs = (paragraphs: readonly string[]): string => paragraphs.filter(Boolean).join('\n\n');

/** An item of a list, with further paragraphs inside it. */
export const bullet = (...paragraphs: readonly string[]): string =>
  `- ${joinParagraphs(paragraphs).replace(/\n(?!\n)/g, '\n  ')}`;
