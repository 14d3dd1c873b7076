import {
  createDefinition,
  createMember,
  type Definition,
  type Member,
  type Part,
  type Parts,
  type SourceText,
} from '../../schema/model/schema';
import type { DefinitionStore } from '../../schema/parse/definition-store';
import { readSdl } from '../../schema/parse/sdl-reader';
import { remember } from '../../support/collections';
import { seal, unseal } from './seal';

/** Parts, with the name by which they are ordered. Codegen orders its sources so, and the last description wins. */
export interface Piece {
  readonly name: string;
  readonly parts: readonly Parts[];
}

export interface CacheEntry {
  readonly storedAt: number;
  readonly pieces: readonly Piece[];
  /** What loading warned of. A hit must say the same. */
  readonly warnings: readonly string[];
}

/** A source whose body is a number has that of the texts in the key, which need no second copy. */
type StoredSource = Omit<SourceText, 'body'> & { readonly body: string | number };
type StoredPart = readonly [
  name: string,
  source: number,
  isExtension: boolean,
  shift: number,
  length: number,
  bytes: number,
];
type StoredParts = Omit<Parts, 'parts'> & { readonly parts: readonly StoredPart[] };

interface Index extends Omit<CacheEntry, 'pieces'> {
  readonly sources: readonly StoredSource[];
  readonly pieces: readonly { readonly name: string; readonly parts: readonly StoredParts[] }[];
}

/** A line of index, and then each definition's JSON, so that a hit decodes only those that it needs. */
export function encodeEntry(key: string, { pieces, ...rest }: CacheEntry, texts: readonly string[]): Buffer {
  const sources = new Map<SourceText, number>();
  const definitions: string[] = [];
  const storePart = ({ definition, source, isExtension, shift, length = 0 }: Part): StoredPart => {
    // Plain SDL is read again as quickly as JSON.
    const json = source && length > 0 ? '' : JSON.stringify(definition);
    definitions.push(json);
    return [
      definition.name,
      source ? remember(sources, source, () => sources.size) : -1,
      isExtension,
      shift,
      length,
      Buffer.byteLength(json),
    ];
  };
  const stored = pieces.map(({ name, parts }) => ({
    name,
    parts: parts.map((group) => ({ ...group, parts: group.parts.map(storePart) })),
  }));
  const positions = new Map(texts.map((text, position) => [text, position]));
  const index: Index = {
    ...rest,
    pieces: stored,
    sources: [...sources.keys()].map((source) => ({ ...source, body: positions.get(source.body) ?? source.body })),
  };
  return seal(key, `${JSON.stringify(index)}\n${definitions.join('')}`);
}

/** JSON leaves out what is `undefined`, and a definition must have the same shape wherever it came from. */
function revive(json: string): Definition {
  const stored = JSON.parse(json) as Definition;
  const member = (given: Member): Member => createMember(given.name, { ...given, args: given.args.map(member) });
  return createDefinition(stored.kind, stored.name, { ...stored, members: stored.members.map(member) });
}

/** Nothing if the bytes are not exactly what was stored under this key. */
export function decodeEntry(
  key: string,
  bytes: Buffer,
  texts: readonly string[],
  store: DefinitionStore,
): CacheEntry | undefined {
  const content = unseal(key, bytes);
  if (!content) return undefined;
  let position = content.indexOf('\n') + 1;
  const index = JSON.parse(content.toString('utf8', 0, position)) as Index;
  const sources = index.sources.map((source) => ({
    ...source,
    body: typeof source.body === 'number' ? (texts[source.body] ?? '') : source.body,
  }));

  const readPart = ([name, sourceIndex, isExtension, shift, length, size]: StoredPart): Part => {
    const source = sources[sourceIndex];
    const start = position;
    position += size;
    const text = source && size === 0 ? source.body.slice(shift, shift + length) : undefined;
    const known =
      text === undefined
        ? undefined
        : (store.find(name, text, 0) ?? readSdl({ file: undefined, body: text }, store)?.[0]);
    const definition = known?.definition ?? revive(content.toString('utf8', start, position));
    return { definition, isExtension, source, shift, length };
  };
  const pieces = index.pieces.map(({ name, parts }) => ({
    name,
    parts: parts.map((group) => ({ ...group, parts: group.parts.map(readPart) })),
  }));
  return { storedAt: index.storedAt, warnings: index.warnings, pieces };
}
