import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { isInline, type ParsedPointer, type PointerOptions } from '../sources/load/pointers';
import { isUrl } from '../sources/network/address';

/** A comma separates pointers, except in a glob's braces, in a URL, or in the name of a file that exists. */
export function splitPointers(argument: string, base: string, options: PointerOptions = {}): ParsedPointer[] {
  const isOne = isInline(argument) || existsSync(resolve(base, argument));
  const separator = isUrl(argument) ? /,(?=https?:\/\/)/ : /,(?![^{]*\})/;
  return (isOne ? [argument] : argument.split(separator).filter((text) => text.trim() !== '')).map((text) => ({
    text: isOne ? text : text.trim(),
    options,
  }));
}
