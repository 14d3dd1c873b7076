import { collapseWhitespace } from '../../support/strings';
import type { AppliedDirective, Member } from './schema';
import type { Fields, Value } from './value';

// Quick checks for whether two things are written identically. If so, they mean the same, and the slower comparison of
// normalized values can be skipped.

function sameLists<T>(a: readonly T[], b: readonly T[], same: (x: T, y: T) => boolean): boolean {
  if (a.length !== b.length) return false;
  for (let index = 0; index < a.length; index++) if (!same(a[index] as T, b[index] as T)) return false;
  return true;
}

const sameField = (a: Fields[number], b: Fields[number]): boolean => a[0] === b[0] && sameValue(a[1], b[1]);

export function sameValue(a: Value | undefined, b: Value | undefined): boolean {
  if (!a || !b) return a === b;
  if (a.kind === 'list') return b.kind === 'list' && sameLists(a.items, b.items, sameValue);
  if (a.kind === 'object') return b.kind === 'object' && sameLists(a.fields, b.fields, sameField);
  return a.kind === b.kind && a.text === b.text;
}

const sameDirective = (a: AppliedDirective, b: AppliedDirective): boolean =>
  a.name === b.name && sameLists(a.args, b.args, sameField);

export function sameDirectives(a: readonly AppliedDirective[], b: readonly AppliedDirective[]): boolean {
  return sameLists(a, b, sameDirective);
}

export function sameMember(a: Member, b: Member): boolean {
  return (
    a.name === b.name &&
    a.type === b.type &&
    (a.description === b.description ||
      collapseWhitespace(a.description ?? '') === collapseWhitespace(b.description ?? '')) &&
    a.deprecation === b.deprecation &&
    sameValue(a.defaultValue, b.defaultValue) &&
    sameDirectives(a.directives, b.directives) &&
    sameLists(a.args, b.args, sameMember)
  );
}
