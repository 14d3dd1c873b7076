import { compareText } from '../../support/collections';
import type { AppliedDirective, Definition, Member, Schema } from './schema';

/** A schema with each definition replaced by what `change` returns, or left out where it returns nothing. */
export function mapDefinitions(schema: Schema, change: (definition: Definition) => Definition | undefined): Schema {
  const definitions = new Map<string, Definition>();
  schema.definitions.forEach((definition, name) => {
    const changed = change(definition);
    if (changed) definitions.set(name, changed);
  });
  return { ...schema, root: change(schema.root) ?? schema.root, definitions };
}

/** The definition with these members too, each in its place. */
export function withMembers(definition: Definition, added: readonly Member[]): Definition {
  return { ...definition, members: [...definition.members, ...added].sort((a, b) => compareText(a.name, b.name)) };
}

/** Maps and filters a list. Returns the same array if no item changes, so unchanged definitions keep their identity. */
function mapList<T>(items: readonly T[], change: (item: T) => T | undefined): readonly T[] {
  if (items.length === 0) return items;
  const changed = items.map(change);
  return changed.every((item, index) => item === items[index]) ? items : changed.filter((item) => item !== undefined);
}

/**
 * Makes a check for whether a directive that passes `test` is applied to a definition, its members or their arguments.
 * The check is far quicker than `mapDirectives`, so callers use it to skip that.
 */
export function hasAppliedDirective(test: (each: AppliedDirective) => boolean): (definition: Definition) => boolean {
  const isOnMember = ({ directives, args }: Member): boolean =>
    (directives.length > 0 && directives.some(test)) || (args.length > 0 && args.some(isOnMember));
  return ({ directives, members }) => directives.some(test) || members.some(isOnMember);
}

/** A definition with each directive on it, its members and their arguments replaced, or left out. */
export function mapDirectives(
  definition: Definition,
  change: (directive: AppliedDirective) => AppliedDirective | undefined,
): Definition {
  const changeMember = (member: Member): Member => {
    const [directives, args] = [mapList(member.directives, change), mapList(member.args, changeMember)];
    return directives === member.directives && args === member.args ? member : { ...member, directives, args };
  };
  const [directives, members] = [mapList(definition.directives, change), mapList(definition.members, changeMember)];
  return directives === definition.directives && members === definition.members
    ? definition
    : { ...definition, directives, members };
}
