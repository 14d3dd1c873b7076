import {
  createDefinition,
  createMember,
  type Definition,
  type Member,
  type ParsedSource,
  type SourceDefinition,
  type SourceText,
} from '../../schema/model/schema';
import { getOrCreate } from '../../support/collections';

/**
 * What was parsed from one file or URL. Sources are merged in order of name, as in codegen, and the last description
 * wins.
 */
export interface NamedSource {
  readonly name: string;
  readonly parts: readonly ParsedSource[];
}

export interface CacheEntry {
  readonly storedAt: number;
  readonly pieces: readonly NamedSource[];
  /** The warnings from loading, which a cache hit repeats. */
  readonly warnings: readonly string[];
}

/** An entry as JSON. Many definitions share one source text, so each names it by its position in `sources`. */
export interface StoredEntry extends Omit<CacheEntry, 'pieces'> {
  readonly sources: readonly SourceText[];
  readonly pieces: readonly {
    readonly name: string;
    readonly parts: readonly (Omit<ParsedSource, 'parts'> & {
      readonly parts: readonly (Omit<SourceDefinition, 'source'> & { readonly source?: number })[];
    })[];
  }[];
}

export function encodeEntry(entry: CacheEntry): StoredEntry {
  const sources = new Map<SourceText, number>();
  const positionOf = ({ source }: SourceDefinition): number | undefined =>
    source && getOrCreate(sources, source, () => sources.size);
  const pieces = entry.pieces.map(({ name, parts }) => ({
    name,
    parts: parts.map((parsed) => ({
      ...parsed,
      parts: parsed.parts.map((part) => ({ ...part, source: positionOf(part) })),
    })),
  }));
  return { ...entry, pieces, sources: [...sources.keys()] };
}

/** JSON leaves out what is `undefined`, and a definition must have the same shape wherever it came from. */
function revive(stored: Definition): Definition {
  const member = (given: Member): Member => createMember(given.name, { ...given, args: given.args.map(member) });
  return createDefinition(stored.kind, stored.name, { ...stored, members: stored.members.map(member) });
}

export function decodeEntry({ sources, ...stored }: StoredEntry): CacheEntry {
  const pieces = stored.pieces.map(({ name, parts }) => ({
    name,
    parts: parts.map((parsed) => ({
      ...parsed,
      parts: parsed.parts.map((part) => ({
        ...part,
        definition: revive(part.definition),
        source: sources[part.source ?? -1],
      })),
    })),
  }));
  return { ...stored, pieces };
}
