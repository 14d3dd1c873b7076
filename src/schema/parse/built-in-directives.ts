import { collapseWhitespace } from '../../support/strings';
import { createDefinition, createMember } from '../model/create';
import { DEFAULT_DEPRECATION_REASON, type Definition, type ElementBase, type Kind, type Member } from '../model/schema';
import { fieldText } from '../model/value';

export function deprecationReason(reason: string | null | undefined): string | undefined {
  return reason === null || reason === undefined ? undefined : collapseWhitespace(reason);
}

/** Moves `@deprecated` from an element's directives to `deprecation`. */
function withDeprecation<T extends Partial<ElementBase>>(given: T): T {
  const deprecated = given.directives?.findLast(({ name }) => name === '@deprecated');
  if (!deprecated) return given;
  const reason = collapseWhitespace(fieldText(deprecated.args, 'reason') ?? DEFAULT_DEPRECATION_REASON);
  const others = given.directives?.filter(({ name }) => name !== '@deprecated') ?? [];
  const dates = deprecated.args.filter(([name, value]) => name === 'deletionDate' && value);
  const directives = [...others, ...dates.map((date) => ({ name: '@deprecated', args: [date] }))];
  return { ...given, deprecation: given.deprecation ?? reason, directives };
}

/** Creates a member from what SDL says. */
export function memberFromSdl(name: string, given: Partial<Member>): Member {
  return createMember(name, withDeprecation(given));
}

/** Creates a definition from what SDL says, and moves `@deprecated`, `@oneOf` and `@specifiedBy` to their own properties. */
export function definitionFromSdl(kind: Kind, name: string, given: Partial<Definition>): Definition {
  if (kind === 'object' || kind === 'directive') return createDefinition(kind, name, withDeprecation(given));
  const builtIn = kind === 'input' ? '@oneOf' : kind === 'scalar' ? '@specifiedBy' : undefined;
  const applied = given.directives?.findLast((directive) => directive.name === builtIn);
  if (!applied) return createDefinition(kind, name, given);
  return createDefinition(kind, name, {
    ...given,
    oneOf: kind === 'input',
    specifiedBy: given.specifiedBy ?? (kind === 'scalar' ? fieldText(applied.args, 'url') : undefined),
    directives: given.directives?.filter((directive) => directive.name !== builtIn),
  });
}
