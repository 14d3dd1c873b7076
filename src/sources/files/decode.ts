import { isUtf8 } from 'node:buffer';
import { InputError, UnavailableError } from '../../support/errors';

/** The size limit for a file or an HTTP reply: fifty times the largest public schemas. */
export const MAX_BYTES = 64 * 1024 * 1024;

export function assertWithinSizeLimit(bytes: number, name: string): void {
  if (bytes <= MAX_BYTES) return;
  throw new InputError(
    `${name} is larger than the limit of ${MAX_BYTES / 1024 / 1024} MB.`,
    'Check that it is the file you meant.',
  );
}

/** Whether this is the short text that Git LFS keeps in place of a file. */
export const isLfsPointer = (bytes: Buffer): boolean =>
  bytes.length < 1024 && /^version https:\/\/\S+\r?\n(ext-.*\r?\n)*oid sha256:/.test(bytes.toString('latin1'));

export function assertNotLfsPointer(bytes: Buffer, name: string): void {
  if (!isLfsPointer(bytes)) return;
  throw new UnavailableError(
    `${name} is a Git LFS pointer, not the file itself.`,
    'Run `git lfs pull` in a clone; in GitHub Actions, give actions/checkout `lfs: true`.',
  );
}

export function utf16Order(bytes: Buffer): 'le' | 'be' | undefined {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'le';
  return (first === 0xfe && second === 0xff) || (first === 0 && second) ? 'be' : undefined;
}

const recentlyDecoded: { readonly bytes: Buffer; readonly text: string }[] = [];

/**
 * Decodes UTF-8, and remembers the last few large texts. A run reads the same schema from disk and from git, and
 * comparing bytes is far quicker than decoding them again.
 */
export function fromUtf8(bytes: Buffer): string {
  if (bytes.length < 100_000 || bytes.length > 10_000_000) return bytes.toString('utf8');
  const index = recentlyDecoded.findIndex((earlier) => earlier.bytes.equals(bytes));
  const [entry = { bytes, text: bytes.toString('utf8') }] = index < 0 ? [] : recentlyDecoded.splice(index, 1);
  if (recentlyDecoded.push(entry) > 4) recentlyDecoded.shift();
  return entry.text;
}

/** The text of a file as editors and shells save it: UTF-8 or UTF-16, with or without a byte-order mark. */
export function decode(bytes: Buffer, name: string, warn: (message: string) => void): string {
  assertNotLfsPointer(bytes, name);
  const order = utf16Order(bytes);
  if (order && bytes.length % 2 === 1)
    throw new InputError(`${name} is cut short in the middle of a UTF-16 character.`, 'Restore the rest of it.');
  const text = order ? (order === 'be' ? Buffer.from(bytes).swap16() : bytes).toString('utf16le') : fromUtf8(bytes);
  if (text.slice(0, 1000).includes('\0'))
    throw new InputError(`${name} is not text in UTF-8 or UTF-16.`, 'Save it as UTF-8.');
  if (!order && !isUtf8(bytes)) {
    // Codegen accepts such a file, and an old revision cannot be mended, so this is no error.
    const line = text.slice(0, text.indexOf('\uFFFD')).split('\n').length;
    warn(`${name}:${line} is not valid UTF-8, so some of its letters are read as "\uFFFD". Save it as UTF-8.`);
  }
  return text.startsWith('\uFEFF') ? text.slice(1) : text;
}
