import { hash } from '../../support/hash';

const CHECKSUM_LENGTH = 32;

/** The bytes of a cache file: a checksum, then the key, then the text. */
export function addChecksum(key: string, text: string): Buffer {
  const content = Buffer.from(key + text);
  return Buffer.concat([Buffer.from(hash(content, CHECKSUM_LENGTH)), content]);
}

/** The text's bytes from a file that `addChecksum` made. Undefined if the checksum or the key does not match. */
export function verifyChecksum(key: string, bytes: Buffer): Buffer | undefined {
  const start = CHECKSUM_LENGTH + key.length;
  const isWhole = bytes.toString('latin1', 0, start) === hash(bytes.subarray(CHECKSUM_LENGTH), CHECKSUM_LENGTH) + key;
  return isWhole ? bytes.subarray(start) : undefined;
}
