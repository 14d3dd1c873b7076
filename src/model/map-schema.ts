import type { Definition, Schema } from './schema';

/** A schema with each definition replaced by what `change` returns, or left out where it returns nothing. */
export function mapDefinitions(schema: Schema, change: (definition: Definition) => Definition | undefined): Schema {
  const definitions = new Map<string, Definition>();
  for (const [name, definition] of schema.definitions) {
    const changed = change(definition);
    if (changed) definitions.set(name, changed);
  }
  return { ...schema, root: change(schema.root) ?? schema.root, definitions };
}
