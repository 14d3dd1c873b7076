import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Placeholder } from '../project/options/row';
import type { FlagOptions } from '../project/options/settings';
import { validateOptions } from '../project/options/validate';
import { isInline, type ParsedPointer, type PointerOptions } from '../sources/load/pointers';
import { isUrl } from '../sources/network/address';
import { InputError } from '../support/errors';
import { type FlagName, FLAGS, type Flags, OPTION_FLAGS } from './flags';

/** A value that is still wrong, such as a share that is no number, is left for the option's validator to word. */
function readFlag(flags: Flags, name: FlagName, placeholder: Placeholder | undefined): unknown {
  const text = flags.one(name) ?? '';
  if (placeholder === undefined) return true;
  if (['COUNT', 'DAYS', 'SECONDS'].includes(placeholder)) return flags.number(name);
  if (placeholder === 'SHARE') return /^[\d.]+$/.test(text) ? Number(text) : text;
  if (placeholder === 'PACKAGE') return { package: text };
  if (placeholder === 'KIND=FILE') return Object.fromEntries(flags.pairs(name));
  if (placeholder === 'RULE=LEVEL') return Object.fromEntries(flags.pairs(name, flags.names(name)));
  if (placeholder === 'ID=REASON') return flags.pairs(name).map(([change, reason]) => ({ change, reason }));
  const pointersIn = (given: string): ParsedPointer[] => splitPointers(given, flags.one('root-dir') ?? '.');
  if (placeholder === 'POINTER') return flags.all(name)?.flatMap((given) => pointersIn(given).map(({ text }) => text));
  return FLAGS[name].multiple ? flags.names(name) : text;
}

export function optionsFromFlags(flags: Flags): FlagOptions {
  // `--min-days` is a condition on a removal that passes, so it stands for `--allow-removal` too.
  const given: Record<string, unknown> = flags.has('min-days') ? { deprecation: { allowRemoval: true } } : {};
  for (const { name, option, key, value: placeholder } of OPTION_FLAGS.filter((flag) => flags.has(flag.name))) {
    const value = readFlag(flags, name, placeholder);
    given[option] = key === undefined ? value : { ...(given[option] as object | undefined), [key]: value };
  }
  return {
    ...validateOptions(given, 'flags', 'the flags'),
    request: requestOptions(flags),
    skipsCache: flags.has('no-cache'),
  };
}

export function requestOptions(flags: Flags, side?: 'before' | 'after'): PointerOptions {
  const lines = [...(flags.all('header') ?? []), ...((side && flags.all(`${side}-header`)) ?? [])];
  const headers = lines.map((line) => {
    const [, name, value] = /^\s*([\w-]+)\s*:\s*(.*)$/s.exec(line) ?? [];
    // The line is not shown: it may be a bare token.
    if (name === undefined || value === undefined) throw new InputError('A header must be written as "NAME: VALUE".');
    return [name, value] as const;
  });
  const timeout = flags.number('timeout');
  return {
    ...(headers.length > 0 && { headers: Object.fromEntries(headers) }),
    ...(timeout !== undefined && { timeout }),
  };
}

/** A comma separates pointers, except in a glob's braces, in a URL, or in the name of a file that exists. */
export function splitPointers(argument: string, base: string, options: PointerOptions = {}): ParsedPointer[] {
  if (isInline(argument) || existsSync(resolve(base, argument))) return [{ text: argument, options }];
  const separator = isUrl(argument) ? /,(?=https?:\/\/)/ : /,(?![^{]*\})/;
  return argument.split(separator).flatMap((text) => (text.trim() === '' ? [] : { text: text.trim(), options }));
}
