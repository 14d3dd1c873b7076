import { describe, expect, test } from 'vitest';
import { generateIn } from '../support/generate';
import { editSchema, generateSchema, toSdl } from '../support/generate-schema';
import { build, witnessFlaw } from '../support/oracle';
import { diffSchemas, fullIntrospection, internal, summarize } from '../support/product';
import { createProject, query, SNAPSHOT } from '../support/project';
import { seeded, seeds } from '../support/random';

const { schemaFromInput } = internal('schema/parse/from-input');
const { printSnapshot } = internal('schema/model/snapshot');
const { viewOf } = internal('schema/audience/view');

const INTERNAL = '@tag(name: "internal")';
const PUBLIC = '@tag(name: "public")';
const OUTSIDERS = { excludeTags: ['internal'] };
const view = (sdl, audience) => viewOf(schemaFromInput(sdl, 'schema'), audience, 'schema');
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

test('each audience has its own gate, changelog and snapshot', async () => {
  const project = createProject();
  const everyone = { preset: 'graphql-codegen-changelog', presetConfig: { failOn: 'never' } };
  project.configure('preset', { audience: { includeTags: ['public'] } }, { generates: { 'ALL.md': everyone } });
  for (const fields of [
    [`a: Int ${PUBLIC}`, 'secret'],
    [`a: Int ${PUBLIC}`, `b: Int ${PUBLIC}`],
  ]) {
    project.schema(...fields);
    expect(await generateIn(project)).toEqual({ code: 0, output: '' });
  }
  expect(project.read('ALL.md')).toContain('Field `Query.secret` was removed.');
  expect(project.read()).toContain('\n1 addition.\n');
  expect(project.read() + project.read(SNAPSHOT)).not.toContain('secret');
  project.schema(`a: Int ${PUBLIC}`, 'b');
  expect((await generateIn(project)).output).toContain('Field `Query.b` was removed.');
});

/** Adds hidden elements of every kind, and things that only they reach. Each has `ecret` in its name. */
function withSecrets(random, schema) {
  const copy = structuredClone(schema);
  const mark = () => random.pick([INTERNAL, '@inaccessible']);
  const n = random.below(1000);
  for (const definition of copy.types.filter(() => random.chance(0.6))) {
    const { kind, members } = definition;
    const field = kind === 'type' && definition.links.length === 0 && random.pick(members);
    if (kind === 'type')
      members.unshift(
        { name: `secret${n}`, type: `ReachedSecret${n}`, applied: mark() },
        { name: `secretDangling${n}`, type: `Secret${n}` },
      );
    if (kind === 'enum') members.push({ name: `SECRET_${n}`, applied: mark() });
    if (kind === 'input') members.push({ name: `secret${n}`, type: `SecretInput${n}`, applied: mark() });
    if (kind === 'union') definition.links.push(`Secret${n}`);
    if (field) field.args.push({ name: `secret${n}`, type: 'Int', applied: mark() });
  }
  const hidden = `type Secret${n} ${mark()} { x: Int }\ntype ReachedSecret${n} { x: ${random.pick(['Int', 'ID!'])} @secretRule }\ninput SecretInput${n} { x: Int }`;
  return `${'\n'.repeat(random.below(5))}${hidden}\ndirective @secretRule on FIELD_DEFINITION\n${toSdl(copy)}`;
}

test('no hidden name is in any output, and a change to hidden elements moves no byte of one', () => {
  const { assess, diff } = internal('gate/assess');
  const { createEntry, markerFor } = internal('changelog/drafts/entry');
  const heading = { date: '2030-01-01' };
  function outputs(before, after) {
    const assessment = assess(diff(view(before, OUTSIDERS), view(after, OUTSIDERS)), {
      options: {},
      documents: [],
      today: heading.date,
    });
    return [
      createEntry(markerFor(assessment, heading), assessment, heading).text,
      JSON.stringify(diffSchemas(before, after, { audience: OUTSIDERS })),
      internal('report/html/page').renderHtml(assessment, {}),
      internal('report/changeset').renderChangeset(assessment, 'api'),
      printSnapshot(assessment.after),
    ].join('\n');
  }
  let witnesses = 0;
  for (const seed of seeds(80)) {
    const random = seeded(seed);
    const original = generateSchema(random);
    const edited = editSchema(random, original, 3);
    const [before, after] = [withSecrets(random, original), withSecrets(random, edited)];
    const text = outputs(before, after);
    expect(text, `seed ${seed}`).not.toMatch(/secret|internal|inaccessible/i);
    expect(outputs(withSecrets(random, original), withSecrets(random, edited)), `seed ${seed}`).toBe(text);
    for (const change of diffSchemas(before, after, { audience: OUTSIDERS }).changes.filter(({ witness }) => witness)) {
      witnesses++;
      expect(
        witnessFlaw(
          build(printSnapshot(view(before, OUTSIDERS))),
          build(printSnapshot(view(after, OUTSIDERS))),
          change,
        ),
        `seed ${seed}`,
      ).toBeUndefined();
    }
  }
  expect(witnesses).toBeGreaterThan(100);
});
