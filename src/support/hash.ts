import crypto from 'node:crypto';

/** `crypto.hash` is twice as quick on short input, and came with Node.js 20.12. */
const sha256 = (content: string | Uint8Array): string =>
  typeof crypto.hash === 'function'
    ? crypto.hash('sha256', content)
    : crypto.createHash('sha256').update(content).digest('hex');

/** The first `length` hex digits of SHA-256. Markers and approval ids store these, so the algorithm is fixed. */
export function hash(content: string | Uint8Array, length: number): string {
  return sha256(content).slice(0, length);
}

/** An id so long that it outweighs the lines which our small files share. git then takes none for a rename of another. */
export const longId = (text: string): string => hash(text, 64) + hash(`${text}\n`, 64) + hash(`${text}\n\n`, 64);
