import { type AppliedDirective, findNamed, type Member, type Schema } from './schema';
import { isList, isNonNull, itemType } from './type-ref';
import { fieldValue } from './value';

// `@semanticNonNull` promises that a field is null only beside an error. Level 0 is the field, and 1 its items.

export const SEMANTIC_NON_NULL = '@semanticNonNull';

function levelsOf(schema: Schema, { args }: AppliedDirective): number[] {
  const declared = findNamed(schema.definitions.get(SEMANTIC_NON_NULL)?.members, 'levels')?.defaultValue;
  const levels = fieldValue(args, 'levels') ?? declared;
  if (!levels) return [0];
  return (levels.kind === 'list' ? levels.items : [levels]).flatMap((item) =>
    item?.kind === 'number' ? Number(item.text) : [],
  );
}

/** How each level of a field's type rules out null, if it does. */
export function nullPromises(schema: Schema, field: Member): ('strict' | 'semantic' | undefined)[] {
  const semantic = field.directives.flatMap((each) => (each.name === SEMANTIC_NON_NULL ? levelsOf(schema, each) : []));
  const types = [field.type];
  for (const type of types) if (isList(type)) types.push(itemType(type));
  return types.map((type, level) => (isNonNull(type) ? 'strict' : semantic.includes(level) ? 'semantic' : undefined));
}
