import { createDefinition, createMember } from '../../schema/model/create';
import type { Definition, Member, ParsedSource, SourceDefinition, SourceText } from '../../schema/model/schema';
import { getOrCreate } from '../../support/collections';

/**
 * What was parsed from one file or URL. Sources are merged in order of name, as in codegen, and the last description
 * wins.
 */
export interface NamedSource<Part = SourceDefinition> {
  readonly name: string;
  readonly parts: readonly (Omit<ParsedSource, 'parts'> & { readonly parts: readonly Part[] })[];
}

export interface CacheEntry {
  readonly storedAt: number;
  readonly pieces: readonly NamedSource[];
  /** The warnings from loading, which a cache hit repeats. */
  readonly warnings: readonly string[];
}

/** An entry as JSON. Many definitions share one source text, so each names it by its position in `sources`. */
export interface StoredEntry extends Omit<CacheEntry, 'pieces'> {
  readonly pieces: readonly NamedSource<Omit<SourceDefinition, 'source'> & { readonly source?: number }>[];
  readonly sources: readonly SourceText[];
}

function mapDefinitions<From, To>(pieces: readonly NamedSource<From>[], map: (part: From) => To): NamedSource<To>[] {
  return pieces.map(({ name, parts }) => ({
    name,
    parts: parts.map((parsed) => ({ ...parsed, parts: parsed.parts.map(map) })),
  }));
}

export function encodeEntry(entry: CacheEntry): StoredEntry {
  const sources = new Map<SourceText, number>();
  const pieces = mapDefinitions(entry.pieces, (part) => ({
    ...part,
    source: part.source && getOrCreate(sources, part.source, () => sources.size),
  }));
  return { ...entry, pieces, sources: [...sources.keys()] };
}

/** JSON leaves out what is `undefined`, and a definition must have the same shape wherever it came from. */
function revive(stored: Definition): Definition {
  const member = (given: Member): Member => createMember(given.name, { ...given, args: given.args.map(member) });
  return createDefinition(stored.kind, stored.name, { ...stored, members: stored.members.map(member) });
}

export function decodeEntry({ sources, ...stored }: StoredEntry): CacheEntry {
  const pieces = mapDefinitions(stored.pieces, (part) => ({
    ...part,
    definition: revive(part.definition),
    source: sources[part.source ?? -1],
  }));
  return { ...stored, pieces };
}
