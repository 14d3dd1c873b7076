import type { Phrase } from '../../support/phrase';
import { escapeForTerminal } from '../../support/strings';

export function escapeHtml(text: string): string {
  return escapeForTerminal(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function htmlPhrase(phrase: Phrase): string {
  return phrase
    .map(({ kind, text }) => (kind === 'code' ? `<code>${escapeHtml(text)}</code>` : escapeHtml(text)))
    .join('');
}
