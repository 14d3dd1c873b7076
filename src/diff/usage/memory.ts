import { InputError } from '../../support/errors';

// Callers choose their client names and their operations, so a log may hold any number of them.

const MB = 1024 * 1024;

/** The bytes that a tally may take. The rest of the heap is for a second tally, a parsed line and the schemas. */
export const memoryLimitFor = (heapBytes: number): number => Math.min(Math.floor(heapBytes / 5 / MB), 1024) * MB;

/** The most bytes that a text takes, in memory or escaped in a summary. */
export const weightOfText = (text: string): number => text.length * (/[^ -~]/.test(text) ? 12 : 2);

export function pastMemoryLimit(what: string, limit: number, remedy: string): InputError {
  return new InputError(
    `${what}, which is past the limit of ${Math.round(limit / MB)} MB of memory for traffic. ${remedy} The limit is a fifth of the heap, which NODE_OPTIONS=--max-old-space-size sets, and at most 1 GB.`,
  );
}

/** A cache that starts again when its keys have grown too long. */
export class BoundedCache<Value> {
  private readonly values = new Map<string, Value>();
  private characters = 0;

  constructor(private readonly maxCharacters: number) {}

  /** `make` gives the value of a key that is not cached. */
  get(key: string, make: (key: string) => Value): Value {
    const known = this.values.get(key);
    if (known !== undefined || this.values.has(key)) return known as Value;
    this.grow(key.length);
    const value = make(key);
    this.values.set(key, value);
    return value;
  }

  /** Accounts for one more entry, which may also be one inside a value. */
  grow(characters: number): void {
    if ((this.characters += characters + 200) <= this.maxCharacters) return;
    this.values.clear();
    this.characters = characters;
  }
}
