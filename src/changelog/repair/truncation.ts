// Detects a changelog whose last write was cut off.

/** A full disk or a file size limit cuts a file at a multiple of this many bytes. */
const DISK_BLOCK_BYTES = 512;

export const endsAtDiskBlock = (bytes: number): boolean => bytes % DISK_BLOCK_BYTES === 0;

/** Endings of `text` to look for in the intact file: from its last marker on, and from the line after that marker. */
function tailsOf(text: string): string[] {
  const marker = text.lastIndexOf('<!-- graphql-changelog:', text.lastIndexOf('\n'));
  return marker < 0 ? [text] : [text.slice(marker), text.slice(text.indexOf('\n', marker)).trimStart()];
}

/**
 * The text that an interrupted write has lost from the end of a file, given `whole`, the file before that write. People
 * prune whole lines, so the file counts as truncated only if it stops inside a line or at a disk block.
 */
export function findTruncatedEnd(text: string, bytes: number, whole: string): string | undefined {
  if (bytes === 0) return whole || undefined;
  for (const tail of tailsOf(text).filter(Boolean)) {
    const start = tail === text && !whole.startsWith(tail) ? -1 : whole.indexOf(tail);
    const rest = start < 0 ? '' : whole.slice(start + tail.length);
    const isInsideLine = !text.endsWith('\n') && !/^\r?\n/.test(rest) && tail.includes('\n');
    if (/\S/.test(rest) && (isInsideLine || endsAtDiskBlock(bytes))) return rest;
  }
  return undefined;
}
