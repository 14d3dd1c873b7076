import type { Definition } from '../model/schema';
import { remember } from '../support/collections';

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

  /** Whether to keep copies of what is new in this text, since a slice of a string holds on to the whole. */
  needsCopiesFrom(text: string): boolean {
    const needsCopies = this.outlivesTexts && this.charactersSeen > CHARACTERS_TO_HOLD;
    this.charactersSeen += text.length;
    return needsCopies;
  }

  find(name: string, body: string, start: number): Written | undefined {
    return this.byName.get(name)?.findLast(({ text }) => body.slice(start, start + text.length) === text);
  }

  add(written: Written): void {
    // Only a closing brace ends a definition for certain. Any other text might go on in the next file.
    if (!written.text.endsWith('}')) return;
    const versions = remember(this.byName, written.definition.name, () => []);
    if (versions.push(written) > VERSIONS_PER_NAME) versions.shift();
  }
}
