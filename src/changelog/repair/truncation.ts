// Detects a changelog whose last write may have been cut off.

/** A full disk or a file size limit cuts a file at a multiple of this many bytes. */
const DISK_BLOCK_BYTES = 512;

export const endsAtDiskBlock = (bytes: number): boolean => bytes % DISK_BLOCK_BYTES === 0;

/** Endings of `text` to look for in the intact file: from its last marker on, and from the line after that marker. */
function tailsOf(text: string): string[] {
  const marker = text.lastIndexOf('<!-- graphql-changelog:', text.lastIndexOf('\n'));
  return marker < 0 ? [text] : [text.slice(marker), text.slice(text.indexOf('\n', marker)).trimStart()];
}

/** Whether `whole`, an earlier version of the file, goes on where `text` stops. */
export function stopsShortOf(text: string, whole: string): boolean {
  if (text === '') return whole !== '';
  return tailsOf(text).some((tail) => {
    const start = tail === '' || (tail === text && !whole.startsWith(tail)) ? -1 : whole.indexOf(tail);
    return start >= 0 && /\S/.test(whole.slice(start + tail.length));
  });
}
