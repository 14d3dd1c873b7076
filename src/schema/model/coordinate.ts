import { type Definition, findNamed, type Member, type Schema } from './schema';

/**
 * What a schema coordinate points to: a definition, one of its members, or an argument of that member. It holds the
 * whole path down to the element: for `Query.user(id:)`, the type, the field and the argument.
 */
export interface Path {
  readonly definition: Definition;
  readonly member?: Member;
  readonly argument?: Member;
}

export function coordinateOf({ definition, member, argument }: Path): string {
  if (!member) return definition.name;
  if (definition.kind === 'directive') return `${definition.name}(${member.name}:)`;
  const field = `${definition.name}.${member.name}`;
  return argument ? `${field}(${argument.name}:)` : field;
}

export function elementAt(path: Path): Definition | Member {
  return path.argument ?? path.member ?? path.definition;
}

export function memberAt(path: Path | undefined): Member | undefined {
  return path?.argument ?? path?.member;
}

export function parentOf({ definition, member, argument }: Path): Path | undefined {
  if (argument) return { definition, member };
  return member ? { definition } : undefined;
}

/** The element and those that contain it, innermost first: `Query.user(id:)`, `Query.user`, `Query`. */
export function lineage(path: Path): Path[] {
  const parent = parentOf(path);
  return parent ? [path, ...lineage(parent)] : [path];
}

/** A definition's members, or a member's arguments. */
export function membersIn(path: Path): readonly Member[] {
  return memberAt(path)?.args ?? path.definition.members;
}

export function pathTo({ definition, member }: Path, child: Member): Path {
  return member ? { definition, member, argument: child } : { definition, member: child };
}

export function childrenOf(path: Path): Path[] {
  return membersIn(path).map((child) => pathTo(path, child));
}

/** Calls `visit` for the definition, each member and each argument. */
export function forEachPath(definition: Definition, visit: (path: Path) => void): void {
  visit({ definition });
  for (const member of definition.members) {
    visit({ definition, member });
    for (const argument of member.args) visit({ definition, member, argument });
  }
}

export function lookUp(schema: Schema, coordinate: string): Path | undefined {
  const [name = '', memberName, argumentName] = coordinate.split(/[.(:)]+/).filter(Boolean);
  const definition = schema.definitions.get(name) ?? (name === 'schema' ? schema.root : undefined);
  if (!definition || memberName === undefined) return definition && { definition };
  const member = findNamed(definition.members, memberName);
  if (!member || argumentName === undefined) return member && { definition, member };
  const argument = findNamed(member.args, argumentName);
  return argument && { definition, member, argument };
}
