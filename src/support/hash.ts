import { createHash } from 'node:crypto';

/** The first `length` hex digits of SHA-256. Markers and approval ids store these, so the algorithm is fixed. */
export function hash(content: string | Uint8Array, length: number): string {
  return createHash('sha256').update(content).digest('hex').slice(0, length);
}
