import { remember } from '../support/collections';
import type { Definition } from './schema';

/** A definition, with the text that it was read from. Its offsets count from the start of that text. */
export interface Written {
  readonly text: string;
  readonly definition: Definition;
  readonly isExtension: boolean;
}

/** A type may be extended in several files, and has a version on each side. */
const VERSIONS_PER_NAME = 6;

/**
 * Definitions that have been read already. Text that is the same on both sides of a diff, or in the next revision,
 * becomes the same object, which is then also sorted, hashed and compared at most once.
 */
export class DefinitionStore {
  private readonly byName = new Map<string, Written[]>();

  /** One that outlives its texts keeps copies, since a slice of a string holds on to the whole. */
  constructor(readonly outlivesTexts = false) {}

  get isEmpty(): boolean {
    return this.byName.size === 0;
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
