import type { Definition } from './schema';

export type Definitions = Pick<ReadonlyMap<string, Definition>, 'get'>;

interface Consulted {
  readonly name: string;
  readonly definition: Definition | undefined;
}

interface Known<Made> {
  readonly made: Made;
  readonly consulted: readonly Consulted[];
}

/**
 * Remembers a text that depends on an element and on the definitions that its values were read against.
 * The text holds in any schema that has the same ones, so the sides of a diff and later revisions share it.
 */
export function rememberAgainst<T extends object, Made>(
  make: (definitions: Definitions, element: T) => Made,
): (definitions: Definitions, element: T) => Made {
  const byElement = new WeakMap<T, Known<Made>>();
  return (definitions, element) => {
    const known = byElement.get(element);
    if (known?.consulted.every((used) => definitions.get(used.name) === used.definition)) return known.made;

    const consulted: Consulted[] = [];
    const get = (name: string): Definition | undefined => {
      const definition = definitions.get(name);
      // Repeats do no harm, and to look for them all would cost the square.
      if (consulted.at(-1)?.name !== name) consulted.push({ name, definition });
      return definition;
    };
    const made = make({ get }, element);
    byElement.set(element, { made, consulted });
    return made;
  };
}
