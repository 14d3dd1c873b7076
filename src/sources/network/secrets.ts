import { collapseWhitespace } from '../../support/strings';
import { showAddress } from './address';

const HARMLESS_HEADER = /^(accept|content-type|user-agent|x-github-api-version)$/;
const PLAIN_WORD = /^[("'`]*([A-Z]?[a-z]{1,15}|[A-Z]{2,8}|GraphQL|\d{1,3}|__[a-z]{4,8})(?:'[a-z]{1,2})?[)"'`.,:;!?]*$/;
/** A single letter or character code. One is harmless, but several in a row could spell out a secret. */
const LETTER_OR_CODE = /^([a-z]|[\da-f]{2}|\d{1,3})$/;
const LONGEST_QUOTE = 300;

const lettersOf = (text: string): string => text.toLowerCase().replace(/[^a-z\d]/g, '');

export function safelyDecoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/**
 * Keeps the credentials of a URL and its headers out of messages. A server can echo them in any encoding, so searching
 * for them is not enough: only plain words are let through.
 */
export class Secrets {
  private readonly letters: string[];

  constructor(address: string, headers: Record<string, string>) {
    const shown = showAddress(address);
    const inAddress = address.split(/[/:@?&#]/).filter((piece) => !shown.includes(piece));
    const inHeaders = Object.entries(headers).flatMap(([name, value]) => (HARMLESS_HEADER.test(name) ? [] : value));
    this.letters = [...inAddress.map((piece) => safelyDecoded(piece).replace(/^[^=]*=(?!=*$)/, '')), ...inHeaders]
      .map((secret) => lettersOf(secret.replace(/^(bearer|basic|token) /i, '')))
      .filter((secret) => secret !== '' && secret !== 'undefined');
  }

  /**
   * A server's text, made safe to show: each word becomes `***` unless it is a plain word and no part of a credential.
   */
  quote(text: string): string {
    const words = collapseWhitespace(text.slice(0, LONGEST_QUOTE)).split(' ');
    if (this.letters.length === 0) return words.join(' ');
    const letters = words.map(lettersOf);
    const isPartOfSecret = (piece: string): boolean =>
      this.letters.some(
        (secret) =>
          (piece.length >= Math.min(secret.length, 4) && secret.includes(piece)) ||
          (secret.length >= 4 && piece.includes(secret)),
      );
    const isSafe = (word: string, index: number): boolean => {
      const [before = '', own = '', after = ''] = [letters[index - 1], letters[index], letters[index + 1]];
      const isSpelledApart =
        (LETTER_OR_CODE.test(own) && [before, after].some((other) => LETTER_OR_CODE.test(other))) ||
        [before + own, own + after].some(
          (pair) => pair.length >= 4 && this.letters.some((secret) => secret.includes(pair)),
        );
      return (
        PLAIN_WORD.test(word) && !isPartOfSecret(own) && !isSpelledApart && !isPartOfSecret([...own].reverse().join(''))
      );
    };
    return words
      .map((word, index) => (isSafe(word, index) ? word : '***'))
      .join(' ')
      .replace(/\*\*\*( \*\*\*)+/g, '***');
  }

  /** Masks the double-quoted passages of an error message, where a parser may have quoted the server's reply. */
  maskQuotedText(message: string): string {
    return message.replace(/"([^"]{3,})"/g, (_, quoted: string) => `"${this.quote(quoted)}"`);
  }
}
