import { remember } from '../../support/collections';
import { snapshotText } from '../model/print';
import { DEFAULT_ROOT_NAMES, type Definition, findNamed, type Schema } from '../model/schema';

/** A definition, with the text that it was read from. Its offsets count from the start of that text. */
export interface Written {
  readonly text: string;
  readonly definition: Definition;
  readonly isExtension: boolean;
}

/** A type may be extended in several files, and has a version on each side. */
const VERSIONS_PER_NAME = 6;
/** A copy costs a second reading, so the texts of a single run are held whole. */
const CHARACTERS_TO_HOLD = 3_000_000;

/**
 * Definitions that have been read already. Text that is the same on both sides of a diff, or in the next revision,
 * becomes the same object, which is then also sorted, hashed and compared at most once.
 */
export class DefinitionStore {
  private readonly byName = new Map<string, Written[]>();

  private charactersSeen = 0;

  /** `outlivesTexts`: it serves many runs or revisions. */
  constructor(private readonly outlivesTexts = false) {}

  /**
   * For reading a snapshot. What it holds just as this schema would be printed is not read, but is this schema's own
   * definition. That has the offsets of another text, and a snapshot is asked only for the place of what is removed.
   */
  static printedFrom({ definitions, root }: Schema): DefinitionStore {
    const store = new DefinitionStore();
    // A root that is gone has the place of its type.
    const formerRoots: string[] = Object.entries(DEFAULT_ROOT_NAMES).flatMap(([operation, name]) =>
      findNamed(root.members, operation)?.type === name ? [] : name,
    );
    for (const definition of definitions.values())
      if (!formerRoots.includes(definition.name))
        store.add({ text: snapshotText(definitions, definition), definition, isExtension: false });
    return store;
  }

  /** Whether to keep copies of what is new in this text, since a slice of a string holds on to the whole. */
  needsCopiesFrom(text: string): boolean {
    const needsCopies = this.outlivesTexts && this.charactersSeen > CHARACTERS_TO_HOLD;
    this.charactersSeen += text.length;
    return needsCopies;
  }

  find(name: string, body: string, start: number): Written | undefined {
    // Only a closing brace ends a definition for certain. Any other text might go on in this file.
    return this.byName
      .get(name)
      ?.findLast(({ text }) => text.endsWith('}') && body.slice(start, start + text.length) === text);
  }

  /** Gives the one that it has already, if the text is the same. */
  add(written: Written): Written {
    const versions = remember(this.byName, written.definition.name, () => []);
    const known = versions.find(({ text }) => text === written.text);
    if (!known && versions.push(written) > VERSIONS_PER_NAME) versions.shift();
    return known ?? written;
  }
}
