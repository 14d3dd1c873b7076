import { collapseWhitespace } from '../../support/strings';
import { isDeletionDate } from '../model/deletion-date';
import {
  type AppliedDirective,
  createDefinition,
  createMember,
  DEFAULT_DEPRECATION_REASON,
  type Definition,
  type ElementBase,
  type Kind,
  type Member,
} from '../model/schema';
import { fieldText } from '../model/value';

export const BUILT_IN_DIRECTIVES: ReadonlySet<string> = new Set([
  '@deprecated',
  '@include',
  '@oneOf',
  '@skip',
  '@specifiedBy',
]);

function lastApplied(directives: readonly AppliedDirective[], name: string): AppliedDirective | undefined {
  return directives.findLast((directive) => directive.name === name);
}

export function deprecationReason(reason: string | null | undefined): string | undefined {
  return reason === null || reason === undefined ? undefined : collapseWhitespace(reason);
}

/** Moves `@deprecated` from an element's directives to `deprecation`. */
function withDeprecation<T extends Partial<ElementBase>>(given: T): T {
  const deprecated = given.directives?.length ? lastApplied(given.directives, '@deprecated') : undefined;
  if (!deprecated) return given;
  return {
    ...given,
    deprecation:
      given.deprecation ?? collapseWhitespace(fieldText(deprecated.args, 'reason') ?? DEFAULT_DEPRECATION_REASON),
    directives: [
      ...(given.directives ?? []).filter((directive) => !isDeletionDate(directive)),
      ...deprecated.args.flatMap((argument) =>
        argument[0] === 'deletionDate' && argument[1] ? { name: '@deprecated', args: [argument] } : [],
      ),
    ],
  };
}

/** Creates a member from what SDL says. */
export function memberFromSdl(name: string, given: Partial<Member>): Member {
  return createMember(name, withDeprecation(given));
}

/** Creates a definition from what SDL says, and moves `@deprecated`, `@oneOf` and `@specifiedBy` to their own properties. */
export function definitionFromSdl(kind: Kind, name: string, given: Partial<Definition>): Definition {
  if (kind === 'object' || kind === 'directive') return createDefinition(kind, name, withDeprecation(given));
  const builtIn = kind === 'input' ? '@oneOf' : kind === 'scalar' ? '@specifiedBy' : undefined;
  const applied = builtIn && given.directives ? lastApplied(given.directives, builtIn) : undefined;
  if (!applied) return createDefinition(kind, name, given);
  return createDefinition(kind, name, {
    ...given,
    oneOf: kind === 'input',
    specifiedBy: given.specifiedBy ?? (kind === 'scalar' ? fieldText(applied.args, 'url') : undefined),
    directives: given.directives?.filter((directive) => directive.name !== builtIn),
  });
}
