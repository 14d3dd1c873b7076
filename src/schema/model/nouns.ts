import type { SchemaElement } from './coordinate';
import type { Kind } from './schema';

// What messages call each kind of schema element.

/** Any other kind goes by its own name. */
const DEFINITION_NOUNS: Partial<Record<Kind, string>> = { object: 'type', input: 'input type' };

export type Role = 'field' | 'argument' | 'input field' | 'enum value' | 'root';

/** The role of a definition's members. A union and a scalar have none. */
export const MEMBER_ROLES: Partial<Record<Kind, Role>> = {
  object: 'field',
  interface: 'field',
  directive: 'argument',
  input: 'input field',
  enum: 'enum value',
  schema: 'root',
};

export function roleOf({ definition, member, argument }: SchemaElement): Role | undefined {
  if (!member) return undefined;
  return argument ? 'argument' : MEMBER_ROLES[definition.kind];
}

export const isInputRole = (role: string | undefined): boolean => role === 'argument' || role === 'input field';

export function nounOf(path: SchemaElement): string {
  return roleOf(path) ?? DEFINITION_NOUNS[path.definition.kind] ?? path.definition.kind;
}

/** A kind with its article, such as `an input type`. */
export function kindWithArticle(kind: string | undefined): string {
  if (kind === 'object' || kind === 'input') return `an ${kind} type`;
  return kind === 'interface' || kind === 'enum' ? `an ${kind}` : `a ${kind}`;
}

export function capitalize(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}
