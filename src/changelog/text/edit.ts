import { type Block, isMarked, prose } from './blocks';
import { placeForEntry } from './placement';

// `remove` undoes `insertAtTop` to the byte, so a draft that goes away leaves no trace.

const LAST_LINE_END = /\r?\n$/;

function terminated(block: Block, eol: string): Block {
  return block.text.endsWith('\n') ? block : { ...block, text: block.text + eol };
}

export function insertBefore(blocks: readonly Block[], index: number, block: Block, eol: string): Block[] {
  if (index < blocks.length) return blocks.toSpliced(index, 0, terminated(block, eol), prose(eol));
  const text = blocks.map((other) => other.text).join('');
  if (text === '') return [terminated(block, eol)];
  if (text.endsWith('\n')) return [...blocks, prose(eol), terminated(block, eol)];
  return [...blocks, prose(eol + eol), { ...block, text: block.text.replace(LAST_LINE_END, '') }];
}

/** Above the newest entry or release, or else at the end. */
export function insertAtTop(blocks: readonly Block[], block: Block, eol: string): Block[] {
  for (const [index, other] of blocks.entries()) {
    const offset = isMarked(other) ? 0 : placeForEntry(other.text, !blocks.some(isMarked));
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
    : blocks.toSpliced(index + 1, 0, prose(eol), terminated(block, eol));
}

/** After the last entry. */
export function insertAtBottom(blocks: readonly Block[], block: Block, eol: string): Block[] {
  const index = blocks.findLastIndex(isMarked);
  return index < 0 ? insertAtTop(blocks, block, eol) : insertAfter(blocks, index, block, eol);
}

/** Takes the blank line that sets the block off with it. */
export function remove(blocks: readonly Block[], block: Block): Block[] {
  const index = blocks.indexOf(block);
  const [previous, next] = [blocks[index - 1], blocks[index + 1]];
  if (next) {
    const rest = isMarked(next) ? next : prose(next.text.replace(/^\r?\n/, ''));
    return blocks.toSpliced(index, 2, ...(rest.text === '' ? [] : [rest]));
  }
  if (!previous || isMarked(previous)) return blocks.slice(0, index);
  const gap = block.text.endsWith('\n') ? /(?<=^|\n)\r?\n$/ : /(\r?\n){1,2}$/;
  const rest = previous.text.replace(gap, '');
  return [...blocks.slice(0, index - 1), ...(rest === '' ? [] : [prose(rest)])];
}

export function replace(blocks: readonly Block[], old: Block, block: Block, eol: string): Block[] {
  const text = old.text.endsWith('\n') ? terminated(block, eol).text : block.text.replace(LAST_LINE_END, '');
  return blocks.with(blocks.indexOf(old), { ...block, text });
}
