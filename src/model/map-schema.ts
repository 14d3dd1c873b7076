import type { AppliedDirective, Definition, Element, Member, Schema } from './schema';

/** A schema with each definition replaced by what `change` returns, or left out where it returns nothing. */
export function mapDefinitions(schema: Schema, change: (definition: Definition) => Definition | undefined): Schema {
  const definitions = new Map<string, Definition>();
  for (const [name, definition] of schema.definitions) {
    const changed = change(definition);
    if (changed) definitions.set(name, changed);
  }
  return { ...schema, root: change(schema.root) ?? schema.root, definitions };
}

/** A definition with each directive on it, its members and their arguments replaced, or left out. */
export function mapDirectives(
  definition: Definition,
  change: (directive: AppliedDirective) => AppliedDirective | undefined,
): Definition {
  const changed = ({ directives }: Element): readonly AppliedDirective[] =>
    directives.length === 0 ? directives : directives.flatMap((directive) => change(directive) ?? []);
  const changeMember = (member: Member): Member =>
    member.directives.length === 0 && member.args.length === 0
      ? member
      : { ...member, directives: changed(member), args: member.args.map(changeMember) };
  return { ...definition, directives: changed(definition), members: definition.members.map(changeMember) };
}
