import { getOrCreate } from '../../support/collections';
import { snapshotText } from '../model/print';
import { DEFAULT_ROOT_NAMES, type Definition, findNamed, type Schema } from '../model/schema';

/** A definition, with the text that it was read from. Its offsets count from the start of that text. */
export interface ParsedDefinition {
  readonly text: string;
  readonly definition: Definition;
  readonly isExtension: boolean;
}

/** How many texts to keep for one name: a type may be extended in several files, and differ between the two schemas. */
const VERSIONS_PER_NAME = 6;
/**
 * A long-lived store starts to copy definitions out of their source texts after this many characters. A copy has to be
 * parsed again, so the limit is high enough for a usual single run to make none.
 */
const CHARACTERS_BEFORE_COPYING = 3_000_000;

/**
 * Definitions that have been read already. Text that is the same on both sides of a diff, or in the next revision,
 * becomes the same object, which is then also sorted, hashed and compared at most once.
 */
export class DefinitionStore {
  private readonly byName = new Map<string, ParsedDefinition[]>();

  private charactersSeen = 0;

  /** `isLongLived`: the store serves many runs or revisions, so it must not keep all their source texts in memory. */
  constructor(private readonly isLongLived = false) {}

  /**
   * A store for reading a snapshot, filled with this schema's definitions as a snapshot prints them. An unchanged
   * definition is then not parsed, but shared with this schema. Its offsets belong to another text, which does no harm:
   * only removed elements are located in a snapshot.
   */
  static printedFrom({ definitions, root }: Schema): DefinitionStore {
    const store = new DefinitionStore();
    // A removed root operation is located at its type in the snapshot, so that type must be parsed for its true
    // offsets.
    const formerRoots: string[] = Object.entries(DEFAULT_ROOT_NAMES).flatMap(([operation, name]) =>
      findNamed(root.members, operation)?.type === name ? [] : name,
    );
    for (const definition of definitions.values())
      if (!formerRoots.includes(definition.name))
        store.add({ text: snapshotText(definitions, definition), definition, isExtension: false });
    return store;
  }

  /**
   * Counts this text, and says whether to copy new definitions out of it. In V8 a slice keeps its whole string alive.
   */
  needsCopiesFrom(text: string): boolean {
    const needsCopies = this.isLongLived && this.charactersSeen > CHARACTERS_BEFORE_COPYING;
    this.charactersSeen += text.length;
    return needsCopies;
  }

  find(name: string, body: string, start: number): ParsedDefinition | undefined {
    // Only a closing brace ends a definition for certain: a stored `union A = B` might go on with `| C` in this file.
    return this.byName
      .get(name)
      ?.findLast(({ text }) => text.endsWith('}') && body.slice(start, start + text.length) === text);
  }

  /** Stores a definition and returns it, or returns the stored one that has the same text. */
  add(parsed: ParsedDefinition): ParsedDefinition {
    const versions = getOrCreate(this.byName, parsed.definition.name, () => []);
    const stored = versions.find(({ text }) => text === parsed.text);
    if (!stored && versions.push(parsed) > VERSIONS_PER_NAME) versions.shift();
    return stored ?? parsed;
  }
}
