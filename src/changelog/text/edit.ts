import { type Block, hasMarker, prose } from './blocks';
import { offsetForNewEntry } from './placement';

// Inserts, removes and replaces the blocks of a changelog. `removeBlock` undoes `insertAtTop` to the byte, so a draft
// that goes away leaves no trace.

const LAST_LINE_END = /\r?\n$/;

function withLineEnd(block: Block, eol: string): Block {
  return block.text.endsWith('\n') ? block : { ...block, text: block.text + eol };
}

export function insertBefore(blocks: readonly Block[], index: number, block: Block, eol: string): Block[] {
  if (index < blocks.length) return blocks.toSpliced(index, 0, withLineEnd(block, eol), prose(eol));
  const text = blocks.map((other) => other.text).join('');
  if (text === '') return [withLineEnd(block, eol)];
  if (text.endsWith('\n')) return [...blocks, prose(eol), withLineEnd(block, eol)];
  return [...blocks, prose(eol + eol), { ...block, text: block.text.replace(LAST_LINE_END, '') }];
}

/** Inserts the block above the newest entry or release, or else at the end. */
export function insertAtTop(blocks: readonly Block[], block: Block, eol: string): Block[] {
  for (const [index, other] of blocks.entries()) {
    const offset = hasMarker(other) ? 0 : offsetForNewEntry(other.text, !blocks.some(hasMarker));
    if (offset === 0) return insertBefore(blocks, index, block, eol);
    if (offset === undefined) continue;
    const split = blocks.toSpliced(index, 1, prose(other.text.slice(0, offset)), prose(other.text.slice(offset)));
    return insertBefore(split, index + 1, block, eol);
  }
  return insertBefore(blocks, blocks.length, block, eol);
}

export function insertAfter(blocks: readonly Block[], index: number, block: Block, eol: string): Block[] {
  return index === blocks.length - 1
    ? insertBefore(blocks, blocks.length, block, eol)
    : blocks.toSpliced(index + 1, 0, prose(eol), withLineEnd(block, eol));
}

/** Inserts the block below the last entry or start marker. If there is none, it goes where a new entry would. */
export function insertAtBottom(blocks: readonly Block[], block: Block, eol: string): Block[] {
  const index = blocks.findLastIndex(hasMarker);
  return index < 0 ? insertAtTop(blocks, block, eol) : insertAfter(blocks, index, block, eol);
}

/** Removes the block, and the blank line that separates it from its neighbour. */
export function removeBlock(blocks: readonly Block[], block: Block): Block[] {
  const index = blocks.indexOf(block);
  const [previous, next] = [blocks[index - 1], blocks[index + 1]];
  if (next) {
    const rest = hasMarker(next) ? next : prose(next.text.replace(/^\r?\n/, ''));
    return blocks.toSpliced(index, 2, ...(rest.text === '' ? [] : [rest]));
  }
  if (!previous || hasMarker(previous)) return blocks.slice(0, index);
  const gap = block.text.endsWith('\n') ? /(?<=^|\n)\r?\n$/ : /(\r?\n){1,2}$/;
  const rest = previous.text.replace(gap, '');
  return [...blocks.slice(0, index - 1), ...(rest === '' ? [] : [prose(rest)])];
}

export function replaceBlock(blocks: readonly Block[], old: Block, block: Block, eol: string): Block[] {
  const text = old.text.endsWith('\n') ? withLineEnd(block, eol).text : block.text.replace(LAST_LINE_END, '');
  return blocks.with(blocks.indexOf(old), { ...block, text });
}
