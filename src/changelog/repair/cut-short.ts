/** A limit on a file's size, or a full disk, cuts at a whole number of blocks. */
const BLOCK = 512;

export const endsAtBlock = (bytes: number): boolean => bytes % BLOCK === 0;

/** The end of `text`, from the last place that `whole` can be lined up with. */
function tailsOf(text: string): string[] {
  const marker = text.lastIndexOf('<!-- graphql-changelog:', text.lastIndexOf('\n'));
  return marker < 0 ? [text] : [text.slice(marker), text.slice(text.indexOf('\n', marker)).trimStart()];
}

/**
 * What a write that was cut off has lost, if `whole` is the file from before it. A person prunes whole lines, so only a
 * text that stops inside a line or at a block counts as cut.
 */
export function lostEnd(text: string, bytes: number, whole: string): string | undefined {
  if (bytes === 0) return whole || undefined;
  for (const tail of tailsOf(text).filter(Boolean)) {
    const start = tail === text && !whole.startsWith(tail) ? -1 : whole.indexOf(tail);
    const rest = start < 0 ? '' : whole.slice(start + tail.length);
    const isInsideLine = !text.endsWith('\n') && !/^\r?\n/.test(rest) && tail.includes('\n');
    if (/\S/.test(rest) && (isInsideLine || endsAtBlock(bytes))) return rest;
  }
  return undefined;
}
