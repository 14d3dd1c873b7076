import type { Definition } from './schema';

export type DefinitionLookup = Pick<ReadonlyMap<string, Definition>, 'get'>;

/** The names that were looked up, each with what was found. */
type Consulted = { readonly name: string; readonly definition: Definition | undefined }[];

/**
 * Memoizes a function of an element that also looks up definitions, as printing a default value looks up its input
 * type. A result is reused while every definition that it looked up is still the same object, so the two sides of a
 * diff, and later revisions, share it.
 */
export function memoizeByDefinitions<T extends object, Result>(
  make: (definitions: DefinitionLookup, element: T) => Result,
): (definitions: DefinitionLookup, element: T) => Result {
  const byElement = new WeakMap<T, { made: Result; consulted: Consulted }>();
  return (definitions, element) => {
    const cached = byElement.get(element);
    if (cached?.consulted.every((used) => definitions.get(used.name) === used.definition)) return cached.made;

    const consulted: Consulted = [];
    const get = (name: string): Definition | undefined => {
      const definition = definitions.get(name);
      // Only a direct repeat is skipped. Other repeats do no harm, and searching for them would take quadratic time.
      if (consulted.at(-1)?.name !== name) consulted.push({ name, definition });
      return definition;
    };
    const made = make({ get }, element);
    byElement.set(element, { made, consulted });
    return made;
  };
}
