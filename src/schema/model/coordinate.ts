import { type Definition, findNamed, type Member, type Schema } from './schema';

/**
 * What a schema coordinate points to: a definition, one of its members, or an argument of that member. It holds the
 * whole path down to the element: for `Query.user(id:)`, the type, the field and the argument.
 */
export interface SchemaElement {
  readonly definition: Definition;
  readonly member?: Member;
  readonly argument?: Member;
}

export function coordinateOf({ definition, member, argument }: SchemaElement): string {
  if (!member) return definition.name;
  if (definition.kind === 'directive') return `${definition.name}(${member.name}:)`;
  const field = `${definition.name}.${member.name}`;
  return argument ? `${field}(${argument.name}:)` : field;
}

export function elementAt(path: SchemaElement): Definition | Member;
export function elementAt(path: SchemaElement | undefined): Definition | Member | undefined;
export function elementAt(path: SchemaElement | undefined): Definition | Member | undefined {
  return path?.argument ?? path?.member ?? path?.definition;
}

export function memberAt(path: SchemaElement | undefined): Member | undefined {
  return path?.argument ?? path?.member;
}

export function parentOf({ definition, member, argument }: SchemaElement): SchemaElement | undefined {
  if (argument) return { definition, member };
  return member ? { definition } : undefined;
}

/** The element and those that contain it, innermost first: `Query.user(id:)`, `Query.user`, `Query`. */
export function selfAndAncestors(path: SchemaElement): SchemaElement[] {
  const parent = parentOf(path);
  return parent ? [path, ...selfAndAncestors(parent)] : [path];
}

/** A definition's members, or a member's arguments. */
export function membersIn(path: SchemaElement): readonly Member[] {
  return memberAt(path)?.args ?? path.definition.members;
}

export function childElement({ definition, member }: SchemaElement, child: Member): SchemaElement {
  return member ? { definition, member, argument: child } : { definition, member: child };
}

export function childrenOf(path: SchemaElement): SchemaElement[] {
  return membersIn(path).map((child) => childElement(path, child));
}

/** The definition, each member and each argument. */
export function elementsOf(definition: Definition): SchemaElement[] {
  const paths: SchemaElement[] = [{ definition }];
  for (const member of definition.members) {
    paths.push({ definition, member });
    for (const argument of member.args) paths.push({ definition, member, argument });
  }
  return paths;
}

export function resolveCoordinate(schema: Schema, coordinate: string): SchemaElement | undefined {
  const [name = '', memberName, argumentName] = coordinate.split(/[.(:)]+/).filter(Boolean);
  const definition = schema.definitions.get(name) ?? (name === 'schema' ? schema.root : undefined);
  if (!definition || memberName === undefined) return definition && { definition };
  const member = findNamed(definition.members, memberName);
  if (!member || argumentName === undefined) return member && { definition, member };
  const argument = findNamed(member.args, argumentName);
  return argument && { definition, member, argument };
}
