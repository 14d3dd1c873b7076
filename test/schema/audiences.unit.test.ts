import { describe, expect, test } from 'vitest';
import { diffSchemas } from '../../src/library';
import { visibleSchema } from '../../src/schema/audience/visible-schema';
import { printSnapshot } from '../../src/schema/model/snapshot';
import { schemaFromInput } from '../../src/schema/parse/from-input';
import { fullIntrospection, summarize } from '../helpers/product';
import { query } from '../helpers/text';

const INTERNAL = '@tag(name: "internal")';
const PUBLIC = '@tag(name: "public")';
const OUTSIDERS = { excludeTags: ['internal'] };
const view = (sdl, audience) => visibleSchema(schemaFromInput(sdl, 'schema'), audience, 'schema');
const seen = (sdl, audience) => printSnapshot(view(sdl, audience)).replace(/^#.*/gm, '').replace(/\s+/g, ' ').trim();

describe('an audience sees', () => {
  test.each([
    [
      'no tagged or inaccessible field',
      `type Query { a: Int b: Int ${INTERNAL} c: Int @inaccessible }`,
      'type Query { a: Int }',
    ],
    [
      'nothing that only hidden elements reach',
      `type Query { a: Int s: S ${INTERNAL} } type S { e: E } enum E { X } scalar Orphan`,
      'type Query { a: Int }',
    ],
    [
      'nothing that a hidden type leaves dangling',
      `type Query { a: Int t: T u: U } type T { s: S } union U = S type S ${INTERNAL} { x: Int }`,
      'type Query { a: Int }',
    ],
    [
      'no field that needs a hidden input',
      `type Query { a(o: I): Int b(r: I!): Int } input I { x: Int y: Int! ${INTERNAL} }`,
      'type Query { a: Int }',
    ],
    [
      'no root whose fields are all hidden',
      `type Query { a: Int } type Mutation { m: Int ${INTERNAL} }`,
      'type Query { a: Int }',
    ],
    [
      'no hidden value in a default or a directive',
      `directive @for(e: [E]) on FIELD_DEFINITION enum E { X Y ${INTERNAL} } type Query { a(e: E! = Y): Int @for(e: [X, Y]) }`,
      'directive @for( e: [E] ) on FIELD_DEFINITION enum E { X } type Query { a( e: E! = _UNDISCLOSED ): Int @for(e: [X]) }',
    ],
    [
      'no hidden value in an undeclared directive',
      `enum E { X Y ${INTERNAL} } type Query { e: E @auth(as: Y, n: 1) }`,
      'enum E { X } type Query { e: E @auth(n: 1) }',
    ],
    [
      'no type that merely shares an interface with a visible one',
      `interface N { id: ID } type Query implements N { id: ID s: S ${INTERNAL} } type S implements N { id: ID }`,
      'interface N { id: ID } type Query implements N { id: ID }',
    ],
    [
      'an entity, but no key that names a hidden field',
      `type Query { a: Int } type E @key(fields: "id") @key(fields: "ssn") { id: ID ssn: ID ${INTERNAL} }`,
      'type E @key(fields: "id") { id: ID } type Query { a: Int }',
    ],
  ])('%s', (_, sdl, expected) => {
    expect(seen(sdl, OUTSIDERS)).toBe(expected);
  });

  test('with includeTags, the fields that are tagged themselves or by their type', () => {
    const sdl = `type Query { a(e: E): T ${PUBLIC} b: Int } type T ${PUBLIC} { x: Int y: Int ${INTERNAL} } enum E { X }`;
    expect(seen(sdl, { includeTags: ['public'], ...OUTSIDERS })).toBe(
      'enum E { X } type Query { a( e: E ): T } type T { x: Int }',
    );
  });

  test('what a function lets it see', () => {
    const visible = ({ coordinate, directives }) =>
      coordinate !== 'Query.b' && !directives.some(({ name, args }) => name === 'auth' && args.role === 'ADMIN');
    expect(seen('type Query { a: Int b: Int c: Int @auth(role: ADMIN) }', { visible })).toBe('type Query { a: Int }');
    expect(() => seen(query('a'), { visible: async () => true })).toThrow('must return true or false');
  });
});

test('hiding is a removal and revealing an addition', () => {
  const [shown, hidden] = [query('a', 'b'), query('a', `b: Int ${INTERNAL}`)];
  expect(summarize(diffSchemas(shown, hidden, { audience: OUTSIDERS }))).toEqual(['breaking field-removed Query.b']);
  expect(summarize(diffSchemas(hidden, shown, { audience: OUTSIDERS }))).toEqual(['safe field-added Query.b']);
});

test('an entity whose key is hidden is still fetched by it', () => {
  const entity = (field) => `${query('a')} type U @key(fields: "id") { id: ID @inaccessible n: Int ${field} }`;
  const snapshot = printSnapshot(view(entity('m: Int'), {}));
  for (const before of [entity('m: Int'), snapshot]) {
    expect(summarize(diffSchemas(before, entity(''), { audience: {}, compatibility: 'wire' }))).toEqual([
      'breaking field-removed U.m',
    ]);
  }
});

test('tags are refused for a side from introspection, and an audience that sees nothing is an error', () => {
  expect(() => diffSchemas(fullIntrospection(query('a')), query('a'), { audience: OUTSIDERS })).toThrow(
    '"before" carries none',
  );
  expect(() => diffSchemas(query('a'), query('a'), { audience: { includeTags: ['pubic'] } })).toThrow('sees nothing');
});
