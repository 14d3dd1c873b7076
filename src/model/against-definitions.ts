import type { Definition } from './schema';

export type Definitions = Pick<ReadonlyMap<string, Definition>, 'get'>;

interface Known {
  readonly text: string;
  readonly consulted: readonly { readonly name: string; readonly definition: Definition | undefined }[];
}

/**
 * Remembers a text that depends on an element and on the definitions that its values were read against.
 * The text holds in any schema that has the same ones, so the sides of a diff and later revisions share it.
 */
export function rememberAgainst<T extends object>(
  make: (definitions: Definitions, element: T) => string,
): (definitions: Definitions, element: T) => string {
  const byElement = new WeakMap<T, Known>();
  return (definitions, element) => {
    const known = byElement.get(element);
    if (known?.consulted.every((used) => definitions.get(used.name) === used.definition)) return known.text;

    const consulted: Known['consulted'][number][] = [];
    const get = (name: string): Definition | undefined => {
      const definition = definitions.get(name);
      if (!consulted.some((used) => used.name === name)) consulted.push({ name, definition });
      return definition;
    };
    const text = make({ get }, element);
    byElement.set(element, { text, consulted });
    return text;
  };
}
