import { type Definition, type Kind, type Member, NONE } from './schema';

// Builds members and definitions from what a source gives, with the empty value for all that it leaves out.

export function createMember(name: string, given: Partial<Member>): Member {
  return {
    name,
    description: given.description,
    directives: given.directives ?? NONE,
    offset: given.offset ?? -1,
    type: given.type ?? '',
    args: given.args ?? NONE,
    defaultValue: given.defaultValue,
    deprecation: given.deprecation,
  };
}

export function createDefinition(kind: Kind, name: string, given: Partial<Definition>): Definition {
  return {
    name,
    description: given.description,
    directives: given.directives ?? NONE,
    offset: given.offset ?? -1,
    kind,
    members: given.members ?? NONE,
    relatedNames: given.relatedNames ?? NONE,
    repeatable: given.repeatable ?? false,
    oneOf: given.oneOf ?? false,
    specifiedBy: given.specifiedBy,
    deprecation: given.deprecation,
  };
}
