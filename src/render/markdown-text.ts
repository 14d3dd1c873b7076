import type { Phrase } from '../support/phrase';
import { printable } from '../support/words';

const oneLine = (text: string): string => printable(text.replaceAll('\n', ' '));

function longestRun(text: string): number {
  return (text.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length), 0);
}

export function codeSpan(text: string): string {
  const fence = '`'.repeat(longestRun(text) + 1);
  const padding = /^[` ]|[` ]$/.test(text) ? ' ' : '';
  return fence + padding + oneLine(text) + padding + fence;
}

export function codeBlock(language: string, text: string): string[] {
  const fence = '`'.repeat(Math.max(longestRun(text) + 1, 3));
  return [fence + language, oneLine(text), fence];
}

const ENTITIES: Partial<Record<string, string>> = { '<': '&lt;', '>': '&gt;', '&': '&amp;' };

function escape(text: string): string {
  return text.replace(
    /[\\`*[\]~${<>|]|&(?=#?\w+;)|(?<![A-Za-z\d])_|_(?![A-Za-z\d])|#(?=#*$)/g,
    (character) => ENTITIES[character] ?? `\\${character}`,
  );
}

/** Mentions, references, links and emoji, which GitHub acts on even in escaped text, but not in code. */
const ACTS_ON_GITHUB = /@[\w-]|#\d|GH-\d|:\/\/|www\.|:[\w+-]+:/i;
const QUOTED_NAME = /`([\w.@!:()[\] ,-]*[\w)\]!])`(?![\w`])/g;

function escapeWords(text: string): string {
  return text.replace(/\S+/g, (word) => {
    if (!ACTS_ON_GITHUB.test(word)) return escape(word);
    const around = word.includes('](') ? /^()(.*?)([.,;!?]*)$/ : /^([("']*)(.*?)([)"'.,;!?]*)$/;
    const [, opening = '', core = '', closing = ''] = around.exec(word) ?? [];
    return opening + codeSpan(core) + closing;
  });
}

/** Text from a schema, as text. Only a name in backticks, the usual way to mention a field, is kept as code. */
export function escapeText(raw: string): string {
  const text = oneLine(raw);
  const pieces = text.split(QUOTED_NAME);
  const isPlain = pieces.every((piece, index) => {
    // Code that touches other code would run together with it.
    const edges = [index > 0 ? piece.split(' ')[0] : '', index < pieces.length - 1 ? piece.split(' ').at(-1) : ''];
    return index % 2 === 1 || !(piece.includes('`') || edges.some((word) => ACTS_ON_GITHUB.test(word ?? '')));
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
