import { resolve } from 'node:path';
import type { ParsedSource } from '../../schema/model/schema';
import { hasMergeOptions, mergeOptionsApplier } from '../../schema/parse/merge-options';
import { compareText } from '../../support/collections';
import type { NamedSource } from '../cache/entry';
import { hasScheme } from '../network/address';
import type { PointerOptions } from './pointers';

/**
 * The sources in the order of their names, with codegen's merge options applied. Those see them in codegen's order,
 * which goes by absolute path, or under `sort: false` is the order of loading.
 */
export function sourcesToMerge(base: string, pieces: readonly NamedSource[], options: PointerOptions): ParsedSource[] {
  const sortedBy = (keyOf: (name: string) => string): ParsedSource[] =>
    pieces.toSorted((a, b) => compareText(keyOf(a.name), keyOf(b.name))).flatMap(({ parts }) => parts);
  const sources = sortedBy((name) => name);
  // Codegen takes a lone introspection result as it is.
  const isMerged = sources.length > 1 || sources[0]?.missingFeatures.length === 0;
  if (!isMerged || !hasMergeOptions(options)) return sources;
  const asCodegen = sortedBy((name) => (options.sort === false ? '' : hasScheme(name) ? name : resolve(base, name)));
  const apply = mergeOptionsApplier(
    asCodegen.flatMap(({ parts }) => parts),
    options,
  );
  return sources.map((source) => ({ ...source, parts: source.parts.flatMap(apply) }));
}
